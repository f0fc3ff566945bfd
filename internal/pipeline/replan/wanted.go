package replan

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/pipeline"
	"github.com/lpgplan/lpgplan/internal/route/repair"
)

// The price of leaving a visit out, in minutes of work. Any stop is worth more than a trip of its own,
// and each kind of visit more than several of the kind below it.
const (
	anyStopMin = 240
	// byRankMin is spread over the stops by their order of urgency, and byRiskMin is for a certain run-out.
	byRankMin, byRiskMin = 300, 2000
	dueMin               = 3000
	askedMin             = 50_000
	noGasMin             = 50_000_000
)

// mostStandby bounds the customers with no stop who are tried, when far more is due than the fleet holds.
const mostStandby = 100

// wanted is a customer to visit in the rest of the day.
type wanted struct {
	list.Candidate
	// stop is the one that the plan in force has, and left its entry among those left out. Either may be zero.
	stop plan.Stop
	left plan.Unplanned
	// bothBanks says that its stop replaces the standby bank too, or did before it was dropped.
	bothBanks bool
}

// choose lists who is wanted, and notes whether that is news.
func (d *Day) choose() {
	behind, ahead := map[string]bool{}, map[string]bool{}
	for _, truck := range d.trucks {
		for _, trip := range truck.trips {
			for _, stop := range trip.made() {
				behind[stop.CustomerID] = true
			}
			for _, stop := range trip.ahead {
				ahead[stop.CustomerID] = true
			}
		}
	}
	stops, left := map[string]plan.Stop{}, map[string]plan.Unplanned{}
	for _, trip := range d.before.Trips {
		for _, stop := range trip.Stops {
			stops[stop.CustomerID] = stop
		}
	}
	for _, u := range d.before.Unplanned {
		left[u.CustomerID] = u
	}
	var standby []wanted
	for i := range d.now.Customers {
		c := &d.now.Customers[i]
		if behind[c.ID] || d.recorded(c) {
			continue
		}
		w := wanted{stop: stops[c.ID], left: left[c.ID]}
		w.Candidate, _ = d.now.Candidate(c.ID)
		w.bothBanks = w.stop.BothBanks || slices.Contains(d.earlier.BothBanks, c.ID)
		asksAnew := d.newCall(c) || d.newOverride(w)
		switch hadStop := w.stop.CustomerID != ""; {
		case slices.Contains(c.Missed, d.now.Date) && !ahead[c.ID] && !asksAnew && !w.left.Dropped:
			d.news = d.news || hadStop // it is not tried again, and its cylinders are free
		case hadStop:
			d.wanted = append(d.wanted, w)
			d.news = d.news || d.newCall(c)
		case asksAnew || d.newlyDue(w):
			d.wanted, d.news = append(d.wanted, w), true
		case w.left.Dropped || c.MustVisit(d.now.Date):
			d.wanted = append(d.wanted, w)
		case w.left.Urgent && w.left.Cause != plan.CauseDeferred && d.now.Due(c.ID):
			standby = append(standby, w)
		}
	}
	slices.SortStableFunc(standby, d.byUrgency)
	d.wanted = append(d.wanted, standby[:min(len(standby), mostStandby)]...)
}

func (d *Day) byUrgency(a, b wanted) int {
	return cmp.Compare(b.Urgency(d.now.Date), a.Urgency(d.now.Date))
}

// newCall reports whether a customer has called with no gas since the plan in force was made.
func (d *Day) newCall(c *retailer.Customer) bool {
	return c.Owed(d.now.Date) && !slices.ContainsFunc(d.before.Flags, func(f plan.Flag) bool { return f.Kind == plan.FlagNoGas && f.CustomerID == c.ID })
}

func (d *Day) servesNewCall(day repair.TruckDay) bool {
	return slices.ContainsFunc(day.Trips, func(trip plan.Trip) bool {
		return slices.ContainsFunc(trip.Stops, func(stop plan.Stop) bool { return d.newCall(d.customer(stop.CustomerID)) })
	})
}

// newOverride reports whether an override asks for a visit, and the plan in force does not show that it knew.
func (d *Day) newOverride(w wanted) bool {
	switch {
	case !slices.Contains(w.Customer.Forced, d.now.Date):
		return false
	case d.earlier.Replanned:
		return !slices.Contains(d.earlier.Forced, w.Customer.ID)
	}
	return w.stop.Reason != w.WhyForced(d.now.Date)
}

// newlyDue reports whether new records have put at risk a customer whom the plan in force did not count as due.
// A day's passing alone tips some over the line, and that is no reason to change a driver's day.
func (d *Day) newlyDue(w wanted) bool {
	risk, _ := w.Rating.On(d.now.Date)
	least := d.now.Policy.Repair.AddRisk
	wasWeighed := w.left.CustomerID != "" && w.left.Why.Kind != becameDue
	return d.now.Due(w.Customer.ID) && risk >= least && (!wasWeighed || risk > w.left.Risk+least)
}

// routing returns the wanted visits as a routing problem. The first places of roads are theirs.
func (d *Day) routing(roads pipeline.Roads) *routing.Input {
	in := &routing.Input{Depot: d.now.Depot, Date: d.now.Date}
	places := []int{0}
	for _, w := range d.wanted {
		pick := plan.Pick{CustomerID: w.Customer.ID, Date: in.Date, Urgent: d.now.Due(w.Customer.ID), BothBanks: w.bothBanks, Reason: d.reason(w)}
		in.Visits = append(in.Visits, routing.NewVisit(w.Customer, pick))
		places = append(places, len(places))
	}
	in.Roads = roads.Matrix.Select(places)
	return in
}

func (d *Day) reason(w wanted) string {
	switch risk, _ := w.Rating.On(d.now.Date); {
	case w.ForcedOn(d.now.Date):
		return w.WhyForced(d.now.Date)
	case w.stop.Reason != "":
		return w.stop.Reason
	case w.left.Dropped:
		return "Given up earlier in the day, and there is room again."
	default:
		return fmt.Sprintf("Added during the day; %.0f%% chance of running out before the next possible visit.", 100*risk)
	}
}

func (d *Day) stakes() []repair.Stake {
	date := d.now.Date
	ranked := slices.SortedStableFunc(slices.Values(d.wanted), d.byUrgency)
	rank := map[string]float64{}
	for i, w := range ranked {
		rank[w.Customer.ID] = 1 - float64(i)/float64(len(ranked))
	}
	stakes := make([]repair.Stake, len(d.wanted))
	for i, w := range d.wanted {
		c := w.Customer
		risk, _ := w.Rating.On(date)
		stake := repair.Stake{Waiting: c.Owed(date), Postponed: w.left.Dropped, Was: d.slots[c.ID]}
		stake.LeftOutMin = anyStopMin + byRankMin*rank[c.ID] + byRiskMin*risk
		switch {
		case stake.Waiting:
			stake.LeftOutMin += noGasMin
		case c.MustVisit(date):
			stake.LeftOutMin += askedMin
		case d.now.Due(c.ID):
			stake.LeftOutMin += dueMin
		}
		stakes[i] = stake
	}
	return stakes
}

// limitLifted reports whether what kept a due customer out of the plan in force, such as a hold, is gone.
func (d *Day) limitLifted(in *routing.Input) bool {
	for v, w := range d.wanted {
		keptOut := w.left.CustomerID != "" && w.left.Cause != plan.CauseFleetFull && w.left.Cause != plan.CauseDeferred
		if keptOut && !w.left.Dropped && d.obstacle(in, v).Cause == plan.CauseFleetFull {
			return true
		}
	}
	return false
}
