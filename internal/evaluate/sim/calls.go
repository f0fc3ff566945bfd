package sim

import (
	"cmp"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
)

// callHours are when a customer who woke with no gas phones, at any minute alike.
var callHours = civil.Window{Start: civil.NewClock(7, 0), End: civil.NewClock(17, 0)}

// Call is a customer's phone call with no gas.
type Call struct {
	CustomerID string
	Date       civil.Date
	At         civil.Clock
}

// CallsBy lets the days before a delivery date pass, and returns in order of time the
// calls that its plan knows nothing of: those of the date itself, and of any days off before it.
func (r *Run) CallsBy(date civil.Date) (calls []Call) {
	r.idleUntil(date)
	asOf := r.world.Records.Depot.Calendar.Previous(date)
	for i, site := range r.State.Sites {
		c, since := &r.world.Records.Customers[i], site.Gas.DrySince
		if since <= asOf || !c.Active(date) {
			continue
		}
		minute := r.world.luck().of("call", c.ID, since).IntN(int(callHours.End-callHours.Start) / 60)
		calls = append(calls, Call{c.ID, since, callHours.Start + civil.Clock(60*minute)})
	}
	slices.SortStableFunc(calls, func(a, b Call) int { return cmp.Or(cmp.Compare(a.Date, b.Date), cmp.Compare(a.At, b.At)) })
	return calls
}

// HoursWaited returns how long a caller waited for the visit that really was made, and false if
// none was by the end of the run so far. It is not above zero if a truck came before the call.
func (r *Run) HoursWaited(call Call) (float64, bool) {
	for _, v := range r.Visits {
		if v.CustomerID == call.CustomerID && v.Date >= call.Date {
			arrival, _ := civil.ParseClock(v.Arrival) // a visit that fitted no route counts from the day's start
			return 24*float64(v.Date.Sub(call.Date)) + (arrival-call.At).Minutes()/60, true
		}
	}
	return 0, false
}
