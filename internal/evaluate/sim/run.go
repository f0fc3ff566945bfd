package sim

import (
	"fmt"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/pipeline"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
)

// State is where a run stands at the start of a day. With the world, it is all that the run needs to go on.
type State struct {
	Day   civil.Date
	Sites []Site // for each customer
	// Sent are the stops of the run's plans so far, as they would have been published.
	Sent []pipeline.PublishedStop
	// Intended are the last plan's trips for its coming days.
	Intended []plan.IntendedTrip
	// Foretold is what it told the filling plant of them.
	Foretold []plan.Foretold
}

// Site is one customer's true gas, and what the office has been told of it since the period began.
type Site struct {
	Gas    Gas
	Swaps  []retailer.Swap
	Missed []civil.Date
	Calls  []civil.Date
}

// Run is one policy's way through a world.
type Run struct {
	State State
	// Visits and Days are the rows of what this Run has done since it was made.
	Visits []Visit
	Days   []Day

	world *World
	index map[string]int // of each customer
}

// Start returns a run that stands on the period's first morning.
func (w *World) Start() (*Run, error) {
	if len(w.Truths) != len(w.Records.Customers) {
		return nil, fmt.Errorf("the true use is of %d customers, the records of %d", len(w.Truths), len(w.Records.Customers))
	}
	r := &Run{State: State{Day: w.From}, world: w, index: map[string]int{}}
	for i, t := range w.Truths {
		id := w.Records.Customers[i].ID
		if t.CustomerID != id || t.First != w.From || len(t.UseKg) != w.To.Sub(w.From)+1 {
			return nil, fmt.Errorf("the true use of customer %q is missing or of another period", id)
		}
		r.State.Sites = append(r.State.Sites, Site{Gas: Gas{t.StartKg, t.StartDrawnKg, t.StartDrySince}})
		r.index[id] = i
	}
	return r, nil
}

// Play carries out plans that stand in order of date, and returns the run at the period's end.
func (w *World) Play(plans []plan.Plan) (*Run, error) {
	r, err := w.Start()
	if err != nil {
		return nil, err
	}
	if err := r.CarryOut(plans...); err != nil {
		return nil, err
	}
	r.Finish()
	return r, nil
}

// Dates returns the days for which a policy makes a plan. Recorded visits may fall on any day.
func Dates(calendar retailer.Calendar, from, to civil.Date, policyName string) []civil.Date {
	var dates []civil.Date
	for day := from; day <= to; day++ {
		if policyName == policy.Recorded || calendar.Working(day) {
			dates = append(dates, day)
		}
	}
	return dates
}

// CarryOut takes plans in order of date. For each it lets the days up to its
// date pass, drives it and burns that day's gas. Other depots' trips and solves are passed over.
func (r *Run) CarryOut(plans ...plan.Plan) error {
	for i := range plans {
		if err := r.carryOut(&plans[i]); err != nil {
			return err
		}
	}
	return nil
}

func (r *Run) carryOut(p *plan.Plan) error {
	if p.Date < r.State.Day || p.Date > r.world.To {
		return fmt.Errorf("the plan of %s is out of turn: the days left are %s to %s", p.Date, r.State.Day, r.world.To)
	}
	r.idleUntil(p.Date)
	day := r.beginDay()
	day.countSolves(p)
	tours, err := r.tours(p, &day)
	if err != nil {
		return err
	}
	for _, t := range tours {
		r.State.Sent = append(r.State.Sent, t.published(p.Date)...)
		for _, stop := range r.world.drive(t, &day) {
			r.makeStop(stop, p.Policy == policy.Recorded, &day)
		}
	}
	if p.Policy == policy.Recorded {
		r.makeUnrouted(p.Unplanned, &day)
	}
	r.State.Intended, r.State.Foretold = p.Intended(day.Depot), p.Foretold(day.Depot)
	r.endDay(day)
	return nil
}

// Finish lets the period's last days pass.
func (r *Run) Finish() { r.idleUntil(r.world.To + 1) }

func (r *Run) idleUntil(date civil.Date) {
	for r.State.Day < date {
		r.endDay(r.beginDay())
	}
}

func (r *Run) beginDay() Day {
	depot := &r.world.Records.Depot
	return Day{Date: r.State.Day, Depot: depot.ID, Working: depot.Calendar.Working(r.State.Day)}
}

// endDay burns the day's gas at every site, and counts who is left without.
func (r *Run) endDay(day Day) {
	for i := range r.State.Sites {
		c, site := &r.world.Records.Customers[i], &r.State.Sites[i]
		useKg := r.world.Truths[i].UseKg[day.Date.Sub(r.world.From)]
		hadStock := site.Gas.StockKg >= -roundingKg
		burntKg, wentDry := site.Gas.burn(c, day.Date, useKg)
		day.BurntKg += burntKg
		day.UnmetKg += useKg - burntKg
		day.HeldKg += max(site.Gas.heldKg(c), 0)
		if !c.Active(day.Date) {
			continue
		}
		if site.Gas.StockKg < -roundingKg {
			day.RunOut++
			if hadStock {
				day.RunOutEvents++
			}
		}
		if site.Gas.heldKg(c) < -roundingKg {
			day.Dry++
		}
		if wentDry {
			day.Calls++
			site.Calls = append(site.Calls, day.Date+1)
		}
	}
	r.Days = append(r.Days, day)
	r.State.Day++
}
