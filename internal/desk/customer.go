package desk

import (
	"net/http"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/entry"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/publish/daybook"
)

// site is a customer of the request's depot.
type site struct {
	retailer.Customer
	Meters []string
	// Status and Flags are what the plan in force says of it, if that knows it.
	Status *plan.Status
	Flags  []plan.Flag
}

// findSite looks in the plan in force, which is at hand, and only then in the input.
func (d *Desk) findSite(r *request, id string) (*site, error) {
	part, err := d.partInForce(r.Context(), r.Date, r.Depot)
	if err != nil {
		return nil, err
	}
	known, err := d.dayIn(r, part)
	if err != nil {
		return nil, err
	}
	if at, found := known.find(id); found {
		day := &known.day
		s := &site{Customer: day.Customers[at], Status: &day.Statuses[at]}
		for _, m := range day.Meters {
			if m.CustomerID == id {
				s.Meters = append(s.Meters, m.ID)
			}
		}
		s.Flags = slices.DeleteFunc(slices.Clone(day.Plan.Flags), func(f plan.Flag) bool { return f.CustomerID != id })
		return s, nil
	}
	all, err := d.recordsOf(r.Context(), r, "")
	if err != nil {
		return nil, err
	}
	if own := oneCustomer(all, id); len(own.Customers) > 0 {
		return &site{Customer: own.Customers[0], Meters: meterIDs(all, id)}, nil
	}
	return nil, refuse(http.StatusNotFound, "desk.no_customer", clip(id), r.Depot)
}

// clip shortens what a user typed, for quoting.
func clip(text string) string {
	const longest = 60
	runes := []rune(text)
	return string(runes[:min(len(runes), longest)])
}

type customerView struct {
	*request
	Site *site
	Stop *stopProgress // nil if it has none on the page's day
	// Entries are those of today and of the page's day.
	Entries []entry.Entry
	// Unmet says that the plan in force does not allow for one of them.
	Unmet bool
	Saved bool
}

// OtherTrucks returns the trucks that the customer's stop could be given to.
func (v customerView) OtherTrucks() []string {
	return slices.DeleteFunc(v.Trucks(), func(id string) bool {
		return v.Stop != nil && v.Stop.Truck == id || len(v.Site.Trucks) > 0 && !slices.Contains(v.Site.Trucks, id)
	})
}

func (d *Desk) customer(w http.ResponseWriter, r *request) error {
	s, err := d.findSite(r, r.Form.Get("id"))
	if err != nil {
		return err
	}
	return d.sendCustomer(w, r, s, false)
}

func (d *Desk) sendCustomer(w http.ResponseWriter, r *request, s *site, saved bool) error {
	day, err := d.readProgress(r.Context(), r.Date, r.Depot)
	if err != nil {
		return err
	}
	entries := day.Entries
	if r.Date != r.Today {
		today, err := daybook.Read(r.Context(), d.data, r.Depot, r.Today)
		if err != nil {
			return err
		}
		entries = append(today, entries...)
	}
	return sendFragment(w, r, "customer", customerView{
		request: r, Site: s, Stop: day.stops[s.ID], Entries: entriesOn(entries, s.ID, s.Meters), Saved: saved,
		Unmet: day.Folder != "" && slices.ContainsFunc(day.Alarms(), func(a alarm) bool { return a.Unmet && a.CustomerID == s.ID }),
	})
}
