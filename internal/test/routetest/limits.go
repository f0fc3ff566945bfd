package routetest

import (
	"math/rand/v2"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/routing"
)

// Off returns a closure on Monday between two whole hours.
func Off(from, to int) []retailer.PartClosure {
	return []retailer.PartClosure{{Date: Monday, Hours: Hours(from, to)}}
}

// Limit gives some trucks and customers each kind of limit, on Monday and the days after.
func Limit(r *rand.Rand, depot *retailer.Depot, customers []*retailer.Customer, days int) {
	const halfHour = 1800
	part := func() civil.Window {
		at := civil.NewClock(9, 0) + halfHour*civil.Clock(r.IntN(8))
		gap := civil.Window{Start: at, End: at + halfHour*civil.Clock(1+r.IntN(3))}
		return []civil.Window{{End: at}, {Start: gap.End, End: civil.EndOfDay}, gap, gap}[r.IntN(4)]
	}
	closures := func(oneIn int) (closed []retailer.PartClosure) {
		for day := range 2 * days {
			if r.IntN(oneIn) == 0 {
				closed = append(closed, retailer.PartClosure{Date: Monday.Add(day / 2), Hours: part()})
			}
		}
		return closed
	}
	someTruck := func() string { return depot.Trucks[r.IntN(len(depot.Trucks))].ID }
	depot.UsualTruckPriceMin = 15
	for k := range depot.Trucks {
		depot.Trucks[k].PartClosures = closures(3)
	}
	for _, c := range customers {
		if windows := c.Windows().Without(part(), part()); r.IntN(2) == 0 && len(windows) > 0 {
			c.SetWindows(windows)
		}
		c.PartClosures = closures(8)
		if r.IntN(4) == 0 {
			c.Trucks = []string{someTruck()}
		}
		if r.IntN(3) == 0 {
			c.UsualTruck = someTruck()
		}
		if day := Monday.Add(r.IntN(days)); r.IntN(6) == 0 {
			c.Forced, c.Pins = []civil.Date{day}, []retailer.Pin{{Date: day, TruckID: someTruck()}}
		}
	}
}

// Limited returns the problem of Hard with every kind of limit on top.
func Limited(seed uint64, trucks, visits int) *routing.Input {
	in := Hard(seed, trucks, visits)
	var customers []*retailer.Customer
	for _, v := range in.Visits {
		customers = append(customers, v.Customer)
	}
	Limit(rand.New(rand.NewPCG(seed, 1)), &in.Depot, customers, 1)
	return in
}
