package repair

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/routing"
)

// fleet states a problem in the terms of package routing, whose tours all begin
// at the depot. A truck under way begins with a visit of its own that stands for
// its start: no drive from the depot, no cylinders, and one second that ends when it is free.
type fleet struct {
	*Problem
	in *routing.Input
	// visits counts the real ones. The start of truck k is visit visits+k.
	visits int
	trucks []retailer.Truck
	lots   []retailer.Bank // of each real visit
}

func newFleet(p *Problem) *fleet {
	n := len(p.Day.Visits)
	in := *p.Day
	in.Visits = slices.Clone(in.Visits)
	in.Roads = geo.NewMatrix(1 + n + len(p.Trucks))
	for from := range n + 1 {
		for to := range n + 1 {
			in.Roads.Set(from, to, float64(p.Day.Roads.Time(from, to)), float64(p.Day.Roads.Distance(from, to)))
		}
	}
	f := &fleet{Problem: p, in: &in, visits: n, trucks: make([]retailer.Truck, len(p.Trucks))}
	for _, v := range in.Visits {
		f.lots = append(f.lots, v.Customer.Bank())
	}
	for k := range p.Trucks {
		in.Visits = append(in.Visits, routing.Visit{Customer: &retailer.Customer{ServiceMin: 1.0 / 60}})
		f.place(k, p.Trucks[k])
	}
	return f
}

// place says where truck k starts from.
func (f *fleet) place(k int, t Truck) {
	f.trucks[k] = t.Truck
	if t.Start == nil {
		return
	}
	start := f.in.Visits[f.visits+k].Customer
	if site := t.Start.Site; site != nil {
		start.At, start.Placing = site.At, site.Placing
	}
	start.Window = civil.Window{Start: t.Start.Free - 1, End: t.Start.Free}
	f.trucks[k].Shift.Start = start.Window.Start
	for to, seconds := range t.Start.LegSec {
		f.in.Roads.Set(1+f.visits+k, to, float64(seconds), 0)
	}
}

func (f *fleet) isStart(visit int) bool { return visit >= f.visits }

// closed reports whether a visit's customer takes none on the day, which package routing leaves to its callers.
func (f *fleet) closed(visit int) bool {
	return !f.isStart(visit) && !f.in.Visits[visit].Customer.Open(f.in.Date)
}

func (f *fleet) underWay(k int) bool { return f.Trucks[k].Start != nil }

// inForce returns the tour of truck k in the plan in force, with its start.
func (f *fleet) inForce(k int) routing.Tour {
	tour := f.Trucks[k].Tour.Clone()
	if f.underWay(k) {
		tour[0] = slices.Insert(tour[0], 0, f.visits+k)
	}
	return tour
}

// lacking returns a size of which a tour's first trip needs more than the truck has on board.
func (f *fleet) lacking(k int, tour routing.Tour) (kg float64, lacks bool) {
	board := f.Trucks[k].OnBoard
	if board == nil || len(tour) == 0 {
		return 0, false
	}
	needed := make(plan.Board, len(board))
	for _, v := range tour[0] {
		if f.isStart(v) {
			continue
		}
		for _, lot := range f.lots[v] {
			if needed[lot.Kg] += lot.Count; needed[lot.Kg] > board[lot.Kg] {
				return lot.Kg, true
			}
		}
	}
	return 0, false
}

func (f *fleet) fits(k int, tour routing.Tour) bool {
	_, lacks := f.lacking(k, tour)
	return !lacks && (f.idle(k, tour) || f.in.Fits(&f.trucks[k], tour))
}

// idle reports whether a tour has no visit. That is always allowed: the truck just goes home.
func (f *fleet) idle(k int, tour routing.Tour) bool {
	return len(tour) == 0 || f.underWay(k) && len(tour) == 1 && len(tour[0]) == 1
}

// cost is the price of a tour, in minutes of work.
type cost struct{ total, ofWaiting float64 }

// price returns the cost of a tour, and whether truck k can drive it.
func (f *fleet) price(k int, tour routing.Tour) (cost, bool) {
	if _, lacks := f.lacking(k, tour); lacks {
		return cost{}, false
	}
	truck := &f.trucks[k]
	timing, ok := f.in.Time(truck, tour)
	if !ok {
		return cost{}, f.idle(k, tour)
	}
	c := cost{total: float64(timing.WorkSec) / 60}
	origins := make([][]plan.Slot, len(tour))
	var anyWaiting bool
	for t, trip := range tour {
		origins[t] = make([]plan.Slot, len(trip))
		for n, v := range trip {
			if f.isStart(v) {
				origins[t][n] = plan.Slot{Truck: truck.ID, Trip: f.Trucks[k].Start.Trip}
				continue
			}
			origins[t][n] = f.Stakes[v].Was
			anyWaiting = anyWaiting || f.Stakes[v].Waiting
			c.total += float64(f.in.UsualTruckSec(truck, v)) / 60
		}
	}
	visits := slices.Concat(tour...)
	for n, stayed := range plan.StayedPut(truck.ID, origins) {
		if !stayed {
			c.total += f.changeMin(visits[n])
		}
	}
	if anyWaiting {
		_, waitMin, _ := f.schedule(k, tour)
		c.ofWaiting = waitMin * f.CallWaitPriceMin
		c.total += c.ofWaiting
	}
	return c, true
}

// An urgent stop costs more to move, so that it is the least urgent one that gives
// way: the price of a change once more for each stakePerChangeMin, and at most mostChanges times.
const stakePerChangeMin, mostChanges = 1500, 5

func (f *fleet) changeMin(visit int) float64 {
	if f.isStart(visit) || f.Stakes[visit].Waiting {
		return f.ChangePriceMin
	}
	return f.ChangePriceMin * min(1+f.Stakes[visit].LeftOutMin/stakePerChangeMin, mostChanges)
}
