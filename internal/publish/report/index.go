package report

import (
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

// DepotLink leads to a depot's own report, or says why it has none.
type DepotLink struct {
	ID      string
	Href    string // empty if it has no plan
	Failure string // with an Href, its earlier plan stands
	// Unplanned is its part of the company's, so that the page can say whose customer each is.
	Unplanned []plan.Unplanned
}

// company is the view of a plan that covers several depots.
type company struct {
	*view
	Rows   []depotRow
	Failed []DepotLink
}

type depotRow struct {
	DepotLink
	Totals totals
	Urgent int
}

// Index returns the page of a company with several depots: failed depots and
// urgent customers first, then a link to each depot's report.
func Index(p plan.Plan, depots []DepotLink, language string) ([]byte, error) {
	l, err := words.Parse(language)
	if err != nil {
		return nil, err
	}
	c := company{view: newView(Day{Plan: p})}
	for _, depot := range depots {
		row := depotRow{DepotLink: depot}
		for _, trip := range p.Trips {
			if trip.Depot == depot.ID {
				row.Totals.add(trip)
			}
		}
		for _, u := range depot.Unplanned {
			c.site(u.CustomerID).Elsewhere = &depot
			if u.Urgent {
				row.Urgent++
			}
		}
		c.Rows = append(c.Rows, row)
		if depot.Failure != "" {
			c.Failed = append(c.Failed, depot)
		}
	}
	body, err := render(l, "index", c)
	if err != nil {
		return nil, err
	}
	return document(c.view, l, body, "").Bytes()
}
