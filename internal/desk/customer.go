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
	depot  *retailer.Depot // as that plan knew it
}

// Dry reports whether the forecast has the reserve spent too.
func (s *site) Dry() bool { return s.Status.RemainingKg <= -s.Status.StandbyKg }

// ReserveLeftKg returns the gas in the reserve, once the bank in use is empty.
func (s *site) ReserveLeftKg() float64 { return s.Status.StandbyKg + s.Status.RemainingKg }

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
		s := &site{Customer: day.Customers[at], Status: &day.Statuses[at], depot: &day.Depots[0]}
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
	// OtherTrucks are those that its visit could be given to.
	OtherTrucks []string
	// Entries are those of today and of the page's day.
	Entries []entry.Entry
	// Unmet says that the plan in force does not allow for one of them.
	Unmet bool
	Saved bool
}

// trucksFor returns the trucks that may come to a site, and that still work on the page's day.
func (r *request) trucksFor(s *site, day *progress) []string {
	return slices.DeleteFunc(r.Trucks(), func(id string) bool {
		works := s.depot == nil || slices.ContainsFunc(s.depot.TrucksOn(r.Date), func(t retailer.Truck) bool {
			return t.ID == id && (r.Date > r.Today || t.Shift.End > r.Clock())
		})
		mayCome := len(s.Trucks) == 0 || slices.Contains(s.Trucks, id)
		return !mayCome || !works || day.truck(id).OffRoad != nil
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
	stop := day.stops[s.ID]
	return sendFragment(w, r, "customer", customerView{
		OtherTrucks: slices.DeleteFunc(r.trucksFor(s, day), func(id string) bool { return stop != nil && stop.Truck == id }),
		request:     r, Site: s, Stop: stop, Entries: entriesOn(entries, s.ID, s.Meters), Saved: saved,
		Unmet: day.Folder != "" && slices.ContainsFunc(day.Alarms(), func(a alarm) bool { return a.Unmet && a.CustomerID == s.ID }),
	})
}
