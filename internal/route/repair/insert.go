package repair

import (
	"cmp"
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/routing"
)

// placesToClear is at how many places of each trip a visit may push others out.
const placesToClear = 2

// gap is a place for a visit: before the stop of a trip, or on a new trip before that trip.
type gap struct {
	truck, trip, stop int
	newTrip           bool
	// leastMin is the least that a visit there can add to the cost.
	leastMin float64
}

// move gives one truck a new tour.
type move struct {
	truck    int
	tour     routing.Tour
	cost     cost
	pushed   []int // the visits that it pushes out
	addedMin float64
}

// gaps returns every place for a visit, the cheapest first.
func (f *fleet) gaps(s *solution, v int) (all []gap) {
	drive := func(from, to int) float64 { return float64(f.in.Drive(from, to)) / 60 }
	for k, tour := range s.tours {
		if f.closed(v) || !f.in.Visits[v].Customer.Admits(f.trucks[k].ID, f.in.Date) {
			continue
		}
		var changeMin float64
		if f.Stakes[v].Was.Truck != f.trucks[k].ID {
			changeMin = f.ChangePriceMin
		}
		for t := range len(tour) + 1 {
			if t > 0 || !f.underWay(k) {
				all = append(all, gap{k, t, 0, true, changeMin + drive(routing.Yard, v) + drive(v, routing.Yard)})
			}
			if t == len(tour) {
				break
			}
			previous := routing.Yard
			for n, next := range append(slices.Clip(tour[t]), routing.Yard) {
				if !f.isStart(next) {
					all = append(all, gap{k, t, n, false, changeMin + drive(previous, v) + drive(v, next) - drive(previous, next)})
				}
				previous = next
			}
		}
	}
	slices.SortStableFunc(all, func(a, b gap) int { return cmp.Compare(a.leastMin, b.leastMin) })
	return all
}

// with returns a tour with a visit in the gap. It shares the trips that it leaves alone.
func (g gap) with(tour routing.Tour, v int) routing.Tour {
	if g.newTrip {
		return slices.Insert(slices.Clip(tour), g.trip, []int{v})
	}
	longer := slices.Clone(tour)
	longer[g.trip] = slices.Insert(slices.Clip(tour[g.trip]), g.stop, v)
	return longer
}

// insert puts a visit where it costs least, and returns those that it pushes
// out. Their stakes count by the given share: below 1 it hopes to place them again.
// A visit that fits is left out only if it would keep callers waiting for more than its stake.
func (f *fleet) insert(s *solution, v int, mayPush bool, pushedShare float64) (pushed []int, placed bool) {
	stake := f.Stakes[v]
	best := move{addedMin: math.Inf(1)}
	consider := func(k int, tour routing.Tour, out []int) {
		c, ok := f.price(k, tour)
		if !ok {
			return
		}
		lostMin := f.leftOutMin(out)
		harmMin := lostMin * pushedShare
		if !stake.Waiting {
			harmMin += c.ofWaiting - s.costs[k].ofWaiting
		}
		if added := c.total - s.costs[k].total + lostMin*pushedShare; added < best.addedMin && harmMin < stake.LeftOutMin {
			best = move{k, tour, c, out, added}
		}
	}
	gaps := f.gaps(s, v)
	for _, g := range gaps {
		if g.leastMin >= best.addedMin {
			break
		}
		consider(g.truck, g.with(s.tours[g.truck], v), nil)
	}
	if mayPush && (best.tour == nil || stake.Waiting) {
		for _, g := range worthClearing(gaps, stake.Waiting) {
			if tour, out, ok := f.shed(g.truck, g.with(s.tours[g.truck], v), stake.LeftOutMin); ok && len(out) > 0 {
				consider(g.truck, tour, out)
			}
		}
	}
	if best.tour == nil {
		return nil, false
	}
	s.tours[best.truck], s.costs[best.truck] = best.tour, best.cost
	return best.pushed, true
}

// worthClearing returns each new trip, the cheapest gaps of each trip and, for a caller, its first gaps too.
func worthClearing(gaps []gap, waiting bool) (worth []gap) {
	taken := map[[2]int]int{}
	for _, g := range gaps {
		trip := [2]int{g.truck, g.trip}
		switch {
		case g.newTrip, waiting && g.stop <= placesToClear:
			worth = append(worth, g)
		case taken[trip] < placesToClear:
			taken[trip]++
			worth = append(worth, g)
		}
	}
	return worth
}

// shed takes visits whose stakes are below a limit off a tour, the least urgent
// first, until its truck can drive it. Then it puts back those that were not in the way.
func (f *fleet) shed(k int, whole routing.Tour, belowMin float64) (tour routing.Tour, out []int, ok bool) {
	without := func(visits []int) routing.Tour {
		return whole.Without(func(v int) bool { return slices.Contains(visits, v) })
	}
	for tour = whole; !f.fits(k, tour); tour = without(out) {
		suspects := slices.DeleteFunc(f.inTheWay(k, tour), func(v int) bool { return f.isStart(v) || f.Stakes[v].LeftOutMin >= belowMin })
		if len(suspects) == 0 {
			return nil, nil, false
		}
		out = append(out, slices.MaxFunc(suspects, f.byStake))
	}
	for _, v := range slices.SortedFunc(slices.Values(out), f.byStake) {
		fewer := slices.DeleteFunc(slices.Clone(out), func(other int) bool { return other == v })
		if longer := without(fewer); f.fits(k, longer) {
			tour, out = longer, fewer
		}
	}
	return tour, out, true
}

// inTheWay returns the visits of a tour that does not fit whose removal may help.
func (f *fleet) inTheWay(k int, tour routing.Tour) []int {
	if kg, lacks := f.lacking(k, tour); lacks {
		return slices.DeleteFunc(slices.Clone(tour[0]), func(v int) bool {
			return f.isStart(v) || !slices.ContainsFunc(f.lots[v], func(lot retailer.Lot) bool { return lot.Kg == kg })
		})
	}
	for _, trip := range tour {
		if !f.trucks[k].Holds(f.in.Load(trip)) {
			return slices.Clone(trip)
		}
	}
	return slices.Concat(tour...)
}

// byStake orders visits from the highest stake to the lowest.
func (f *fleet) byStake(a, b int) int {
	return cmp.Or(cmp.Compare(f.Stakes[b].LeftOutMin, f.Stakes[a].LeftOutMin), cmp.Compare(a, b))
}

func (f *fleet) leftOutMin(visits []int) (total float64) {
	for _, v := range visits {
		total += f.Stakes[v].LeftOutMin
	}
	return total
}
