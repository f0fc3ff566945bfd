package desk

import (
	"github.com/lpgplan/lpgplan/internal/model/entry"
	"github.com/lpgplan/lpgplan/internal/publish/report"
)

// reported is what a report was made from, with its customers indexed. Nil stands for a day with no plan.
type reported struct {
	day     report.Day
	places  map[string]int    // of the customers
	ownerOf map[string]string // by meter
}

func newReported(day report.Day) *reported {
	r := &reported{day, make(map[string]int, len(day.Customers)), make(map[string]string, len(day.Meters))}
	for i := range day.Customers {
		r.places[day.Customers[i].ID] = i
	}
	for _, m := range day.Meters {
		r.ownerOf[m.ID] = m.CustomerID
	}
	return r
}

func (r *reported) find(customerID string) (place int, found bool) {
	if r != nil {
		place, found = r.places[customerID]
	}
	return place, found
}

// mention is a customer as a page names it.
type mention struct{ ID, Name string }

// Customer returns the name that goes with an ID.
func (r *reported) Customer(id string) mention {
	if at, found := r.find(id); found {
		return mention{id, r.day.Customers[at].Name}
	}
	return mention{ID: id}
}

// About returns the ID of the customer that an entry is about, if any. A reading names only its meter.
func (r *reported) About(e entry.Entry) string {
	if e.CustomerID == "" && len(e.Indexes) > 0 && r != nil {
		return r.ownerOf[e.Indexes[0].MeterID]
	}
	return e.CustomerID
}
