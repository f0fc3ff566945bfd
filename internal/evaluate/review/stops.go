package review

import (
	"cmp"
	"maps"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// outcome returns what the records say of a stop. The customer is nil if the input no longer lists it.
func outcome(c *retailer.Customer, day civil.Date) Outcome {
	switch {
	case c == nil:
		return Unreported
	case c.LastReplaced(day) == day:
		return Done
	case slices.Contains(c.Missed, day):
		return NotMade
	}
	return Unreported
}

// nextReplaced returns the first replacement from day on, or the zero Date.
func nextReplaced(c *retailer.Customer, day civil.Date) civil.Date {
	if at, _ := slices.BinarySearch(c.Replaced, day); at < len(c.Replaced) {
		return c.Replaced[at]
	}
	return 0
}

// countDays sets each date's records against its plan.
func (r *Review) countDays(f *facts) {
	trucks := map[string]*Truck{}
	for date := f.from; date <= f.to; date++ {
		day, planned := Day{Date: date}, f.days[date]
		if planned != nil {
			r.DaysPlanned++
			r.countPlanned(f, &day, planned, trucks)
		} else if f.calendar.Working(date) {
			r.DaysWithoutPlan = append(r.DaysWithoutPlan, date)
		}
		r.countUnplanned(f, &day)
		for _, call := range r.Calls {
			if call.Date == date {
				day.NoGas++
			}
		}
		if planned != nil || day.Counts != (Counts{}) {
			r.Days = append(r.Days, day)
			r.add(day.Counts)
			r.Work.add(day.Work, f.costs)
		}
	}
	for _, id := range slices.Sorted(maps.Keys(trucks)) {
		r.Trucks = append(r.Trucks, *trucks[id])
	}
	slices.SortStableFunc(r.Exceptions, func(a, b Exception) int {
		return cmp.Or(cmp.Compare(a.Date, b.Date), cmp.Compare(a.CustomerID, b.CustomerID))
	})
}

func (r *Review) countPlanned(f *facts, day *Day, planned *plannedDay, trucks map[string]*Truck) {
	day.Revisions, day.Replans = planned.revisions, planned.replans
	byTruck := map[string][]plannedStop{}
	for _, id := range slices.Sorted(maps.Keys(planned.stops)) {
		stop := planned.stops[id]
		if outcome(f.byID[id], day.Date) == NotMade { // the record is of the first try, and says nothing of a second
			stop.truck = cmp.Or(stop.triedBy, stop.truck)
		}
		byTruck[stop.truck] = append(byTruck[stop.truck], stop)
	}
	for _, id := range slices.Sorted(maps.Keys(byTruck)) {
		truck := cmp.Or(trucks[id], &Truck{Truck: id})
		trucks[id] = truck
		counts, exceptions := r.countStops(f, day.Date, byTruck[id])
		day.add(counts)
		truck.Planned += counts.Planned
		truck.Done += counts.Done
		truck.NotMade += counts.NotMade
		truck.Unreported += counts.Unreported
		if counts.Unreported == counts.Planned && !f.sheetReturned(id, day.Date) {
			truck.MissingSheets++
			r.MissingSheets = append(r.MissingSheets, MissingSheet{day.Date, id, counts.Planned})
			continue
		}
		r.Exceptions = append(r.Exceptions, exceptions...)
		work := f.workOf(id, day.Date)
		reported := float64(counts.Done+counts.NotMade) / float64(counts.Planned)
		work.Hours, work.Km = reported*work.Hours, reported*work.Km
		day.Work.add(work, f.costs)
		truck.Work.add(work, f.costs)
	}
	for id, truck := range planned.dropped {
		day.Dropped++
		r.Exceptions = append(r.Exceptions, f.exception(day.Date, id, truck, Dropped))
	}
}

func (r *Review) countStops(f *facts, date civil.Date, stops []plannedStop) (counts Counts, exceptions []Exception) {
	counts.Planned = len(stops)
	for _, stop := range stops {
		c := f.byID[stop.CustomerID]
		if c == nil {
			r.UnknownCustomers++
		}
		if stop.added {
			counts.Added++
		}
		became := outcome(c, date)
		switch became {
		case Done:
			counts.Done++
			continue
		case NotMade:
			counts.NotMade++
		default:
			counts.Unreported++
		}
		exceptions = append(exceptions, f.exception(date, stop.CustomerID, stop.truck, became))
	}
	return counts, exceptions
}

// countUnplanned lists a visit only where its day had a plan to depart from.
func (r *Review) countUnplanned(f *facts, day *Day) {
	for _, c := range f.customers {
		if _, planned := f.stopOf(c.ID, day.Date); planned || outcome(c, day.Date) != Done {
			continue
		}
		day.UnplannedVisits++
		if f.days[day.Date] != nil {
			r.Exceptions = append(r.Exceptions, f.exception(day.Date, c.ID, "", Unplanned))
		}
	}
}

func (f *facts) stopOf(customerID string, date civil.Date) (stop plannedStop, found bool) {
	if d := f.days[date]; d != nil {
		stop, found = d.stops[customerID]
	}
	return stop, found
}

// sheetReturned reports whether a truck's sheet came back marked, if only that of another revision.
func (f *facts) sheetReturned(truck string, date civil.Date) bool {
	return slices.ContainsFunc(f.customers, func(c *retailer.Customer) bool {
		return slices.ContainsFunc(c.SheetLines, func(line retailer.SheetLine) bool {
			return line.Date == date && line.TruckID == truck && !line.Ticked
		})
	})
}

func (f *facts) exception(date civil.Date, customerID, truck string, became Outcome) Exception {
	e := Exception{Date: date, CustomerID: customerID, Truck: truck, Outcome: became}
	if c := f.byID[customerID]; c != nil {
		e.Name, e.ReplacedOn = c.Name, nextReplaced(c, date)
	}
	return e
}
