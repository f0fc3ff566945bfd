package report

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

// ownSection has the kinds of notice that only lead to another section of the page.
var ownSection = []notice.Kind{plan.UrgentLeftOut, plan.RowsSetAside, plan.MoreFlags, plan.DepotWithoutPlan, plan.DepotKeepsPlan}

// Alarms returns the warnings that put a whole plan in doubt.
func Alarms(p *plan.Plan, l words.Language) (alarms []string) {
	for _, n := range p.Said() {
		if plan.WithoutDepot(n).Grave {
			alarms = append(alarms, l.Tell(n))
		}
	}
	return alarms
}

// AlarmsIn returns those of the page's plan.
func (v *view) AlarmsIn(l words.Language) []string { return Alarms(&v.Plan, l) }

// WarningsIn returns the plan's warnings, less those that the page shows in a section of their own.
func (v *view) WarningsIn(l words.Language) []string {
	flagged := map[string]bool{}
	for _, flag := range v.Flags {
		flagged[flag.Text] = true
	}
	var shown []string
	for _, n := range v.Said() {
		bare := plan.WithoutDepot(n)
		shownElsewhere := bare.Grave || flagged[bare.String()] || slices.Contains(ownSection, bare.Kind)
		if !shownElsewhere {
			shown = append(shown, l.Tell(n))
		}
	}
	return shown
}

// badRow is a row that was set aside, with the customer whom it touches, if that is known.
type badRow struct {
	plan.SetAside
	Site *site
}

// BadRows returns the rows that were set aside.
func (v *view) BadRows() []badRow {
	rows := make([]badRow, len(v.SetAside))
	for i, row := range v.SetAside {
		rows[i].SetAside = row
		if row.CustomerID != "" {
			rows[i].Site = v.site(row.CustomerID)
		}
	}
	return rows
}

// What says what is wrong with the row, and how to mend it.
func (r badRow) What(l words.Language) string {
	if r.Notice.IsZero() {
		return r.Problem
	}
	return l.Tell(r.Notice)
}

// assumedStop is an earlier stop that counts as made.
type assumedStop struct {
	plan.Assumed
	Site *site
}

// AssumedStops returns the earlier stops that have no record yet.
func (v *view) AssumedStops() []assumedStop {
	stops := make([]assumedStop, len(v.Assumed))
	for i, stop := range v.Assumed {
		stops[i] = assumedStop{stop, v.site(stop.CustomerID)}
	}
	return stops
}
