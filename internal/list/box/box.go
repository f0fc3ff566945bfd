// Package box lists the next days' customers by the paper's problem 4.1: put
// every customer who turns high risk on a trip in time, give each trip at
// least a lower bound of stops, and make the largest of the rectangles around
// the trips as small as can be.
package box

import (
	"context"
	"slices"
	"time"

	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/plan"
)

// Start returns the first try: the due customers spread evenly over the trips,
// as far as counting allows.
func Start(in *list.Input, p Params) list.Try {
	return list.Try{LowerBound: newHorizon(in, p).lowerBound()}
}

// Solve answers one try. A try with no answer has plan.StatusInfeasible and no
// picks. If HiGHS fails, or finds nothing in time, the result has a Failure and
// the best list known. The error is that of ctx alone.
func Solve(ctx context.Context, in *list.Input, p Params, try list.Try, budget plan.Budget) (list.Result, error) {
	began := time.Now()
	h := newHorizon(in, p)
	s := search{layout: h.firstLayout(try), budget: budget, gap: p.Gap, began: time.Now()}
	heuristicKm := 0.0
	if s.feasible() {
		heuristicKm = s.objective()
	}
	if err := s.run(ctx); err != nil {
		return list.Result{}, err
	}
	var r list.Result
	switch {
	case s.Status == plan.StatusInfeasible:
	case s.feasible():
		r = h.result(s.layout)
	default:
		r = Heuristic(in, p)
	}
	r.Solve, r.Failure = s.Record(plan.StageList, "4.1"), s.Failure
	if s.Improved && s.feasible() {
		r.Solve.Gain = plan.Gain(heuristicKm, s.objective())
	}
	if s.tooLarge && s.Failure == "" {
		r.Solve.Detail = "too large to solve as a whole, so only a few boxes at a time were solved"
	}
	if s.Status == plan.StatusSkipped {
		r.Solve.Detail = "nothing is due"
	}
	r.Solve.Depot, r.Solve.LowerBound, r.Solve.Seconds = in.Depot.ID, &try.LowerBound, time.Since(began).Seconds()
	return r, nil
}

// Heuristic returns a list with no solver. It adds trips as needed, leaves out
// the least urgent when the fleet is full, and meets the lower bound where it can.
func Heuristic(in *list.Input, p Params) list.Result {
	h := newHorizon(in, p)
	r := h.result(h.firstLayout(list.Try{LowerBound: h.lowerBound(), Relaxation: list.LeaveOut}))
	r.Solve = plan.Solve{
		Stage: plan.StageList, Method: plan.MethodHeuristic, Status: plan.StatusSkipped,
		Depot: in.Depot.ID, Problem: "4.1",
	}
	return r
}

// firstLayout sets up a try's problem and lays it out greedily.
func (h *horizon) firstLayout(try list.Try) *layout {
	l := h.fewestTrips(try)
	if !l.packed() && try.Relaxation == list.LeaveOut {
		full := pack(h.problem(slices.Concat(h.fleetTrips((*site).reachedBy)...), try), true)
		eased := *h
		eased.sites = full.sites
		eased.countTrips()
		if l = eased.fewestTrips(try); !l.packed() {
			l = full
		}
	}
	if l.packed() {
		l.descend()
	}
	return l
}

// fewestTrips packs the due sites. A try that may use all trips gets only as
// many as that needs: the boxes would otherwise shrink by sending out every
// truck half empty.
func (h *horizon) fewestTrips(try list.Try) *layout {
	for spare := 0; ; spare++ {
		trips, all := h.trips(spare)
		if l := pack(h.problem(trips, try), false); l.packed() || all || try.Relaxation == list.DerivedTrips {
			return l
		}
	}
}

func (h *horizon) problem(trips []trip, try list.Try) *problem {
	return &problem{slices.Clone(h.sites), h.trucks, trips, try.LowerBound, h.p.DepotInBox}
}
