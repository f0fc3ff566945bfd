package main

import (
	"context"
	"fmt"
	"io"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/pipeline"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
	"github.com/lpgplan/lpgplan/internal/pipeline/replan"
	"github.com/lpgplan/lpgplan/internal/pipeline/roads"
)

// drillAt is when the drill's truck breaks down, and drillCalls how many customers have called by then.
var drillAt = civil.NewClock(9, 30)

const drillCalls = 3

// callLog is what the calls of a run came to.
type callLog struct {
	waitedHours []float64
	// sameDay counts the callers served on the day of their call, and unserved those still waiting at the end.
	sameDay, unserved int
	changes           plan.ChangeCounts
	// solveSec has each replan's seconds of solving, and drillSec those of the drills.
	solveSec, drillSec []float64
	metrics            []sim.Metrics
}

// compareReplanning plays each policy with calls during the day, without replanning and with a replan at each call.
func (b *benchmark) compareReplanning(ctx context.Context, out io.Writer) error {
	b.settings.Frictions.Calls = true
	fmt.Fprintln(out, " calls same_day unserved  mean_h median_h   p90_h replans   added dropped   moved     dry paid_min/t solve_s   max_s drill_s   max_s  policy")
	for _, p := range b.resolved {
		for _, replanning := range []bool{false, true} {
			var log callLog
			for _, w := range b.worlds() {
				if err := b.playCalls(ctx, w, p, replanning, &log); err != nil {
					return err
				}
			}
			log.print(out, fmt.Sprintf("%s, replanning %t", p.Name, replanning))
		}
	}
	return nil
}

func (l *callLog) print(out io.Writer, name string) {
	// The figures of a list that may be empty: its mean, then some quantiles.
	figures := func(values []float64, quantiles ...float64) (text string) {
		if len(values) == 0 {
			values = []float64{0}
		}
		slices.Sort(values)
		text = fmt.Sprintf("%7.2f", stat.Mean(values, nil))
		for _, q := range quantiles {
			text += fmt.Sprintf(" %7.2f", stat.Quantile(q, stat.Empirical, values, nil))
		}
		return text
	}
	mean := sim.SpreadOf(l.metrics).Mean
	fmt.Fprintf(out, "%6d %8d %8d %s  %7d %7d %7d %7d %7.2f %10.1f %s %s  %s\n",
		len(l.waitedHours)+l.unserved, l.sameDay, l.unserved, figures(l.waitedHours, 0.5, 0.9),
		len(l.solveSec), l.changes.Added, l.changes.Dropped, l.changes.Moved, mean.Dry, mean.PaidMinutesPerTonne,
		figures(l.solveSec, 1), figures(l.drillSec, 1), name)
}

func (b *benchmark) playCalls(ctx context.Context, w *sim.World, p policy.Policy, replanning bool, log *callLog) error {
	run, err := w.Start()
	if err != nil {
		return err
	}
	var (
		calls   []sim.Call
		dropped []pipeline.DroppedStop
	)
	for _, date := range sim.Dates(w.Records.Depot.Calendar, w.From, w.To, p.Name) {
		snap := run.Known(date, p.Forecast)
		pipeline.CarryOver(&snap, dropped, date)
		day, planned, err := b.planKnown(ctx, w, run, &snap, p, date)
		if err != nil {
			return fmt.Errorf("%s on %s: %w", p.Name, date, err)
		}
		planned.Flags = callFlags(day)
		news := run.CallsBy(date)
		calls = append(calls, news...)
		if replanning && w.Seed == b.seed {
			drilled, err := b.replanAt(ctx, withDrill(day), &planned, drillAt)
			if err != nil {
				return fmt.Errorf("the drill of %s on %s: %w", p.Name, date, err)
			}
			log.drillSec = append(log.drillSec, drilled.Solves[0].Seconds)
		}
		if replanning {
			if planned, err = b.workDay(ctx, day, planned, news, log); err != nil {
				return fmt.Errorf("replanning %s on %s: %w", p.Name, date, err)
			}
		}
		for _, left := range planned.Unplanned {
			if left.Dropped {
				dropped = append(dropped, pipeline.DroppedStop{Date: date, CustomerID: left.CustomerID})
			}
		}
		if err := run.CarryOut(planned); err != nil {
			return err
		}
	}
	run.Finish()
	for _, call := range calls {
		if hours, served := run.HoursWaited(call); !served {
			log.unserved++
		} else if hours > 0 {
			log.waitedHours = append(log.waitedHours, hours)
			if hours*60 < (civil.EndOfDay - call.At).Minutes() {
				log.sameDay++
			}
		}
	}
	log.metrics = append(log.metrics, sim.Summarise(run.Visits, run.Days))
	return nil
}

// workDay replans at each call, and returns the day's last plan. The forecast stays that of the evening before.
func (b *benchmark) workDay(ctx context.Context, day *pipeline.Day, inForce plan.Plan, calls []sim.Call, log *callLog) (_ plan.Plan, err error) {
	for _, call := range calls {
		at := call.At
		if call.Date < day.Date {
			at = 0
		}
		if slot, listed := inForce.Slots()[call.CustomerID]; listed && slot.Arrival <= at {
			continue // the truck has come first
		}
		day = withCall(day, call.CustomerID)
		if inForce, err = b.replanAt(ctx, day, &inForce, at); err != nil {
			return inForce, err
		}
		log.changes = log.changes.Plus(plan.CountChanges(inForce.Changes()))
		log.solveSec = append(log.solveSec, inForce.Solves[0].Seconds)
	}
	return inForce, nil
}

func (b *benchmark) replanAt(ctx context.Context, now *pipeline.Day, inForce *plan.Plan, at civil.Clock) (plan.Plan, error) {
	day := replan.New(now, inForce, replan.Order{At: at})
	among, err := roads.ForReplan(ctx, b.travel, now, day.Places())
	if err != nil {
		return plan.Plan{}, err
	}
	return day.Check(pipeline.Findings{Flags: callFlags(now)}, among, day.Repair(ctx, among, plan.Budget{Time: time.Minute}))
}

// callFlags returns the flags by which a plan shows the calls that it knew of.
func callFlags(day *pipeline.Day) (flags []plan.Flag) {
	for i := range day.Customers {
		if c := &day.Customers[i]; c.Owed(day.Date) {
			flags = append(flags, plan.Flag{Kind: plan.FlagNoGas, CustomerID: c.ID})
		}
	}
	return flags
}

func withCall(day *pipeline.Day, customerID string) *pipeline.Day {
	now := *day
	now.Customers = slices.Clone(day.Customers)
	caller, _ := now.Candidate(customerID)
	caller.Customer.Sightings = append(slices.Clip(caller.Customer.Sightings), retailer.Sighting{Date: day.Date, Seen: retailer.NoGas})
	return &now
}

// withDrill returns a hard day, which is only timed: the first truck breaks down, and several customers call.
func withDrill(day *pipeline.Day) *pipeline.Day {
	now := day
	for n := range drillCalls {
		now = withCall(now, day.Customers[(int(day.Date)+n*len(day.Customers)/drillCalls)%len(day.Customers)].ID)
	}
	now.Depot.Trucks = slices.Clone(now.Depot.Trucks)
	broken := &now.Depot.Trucks[0]
	broken.PartClosures = append(slices.Clip(broken.PartClosures), retailer.PartClosure{Date: day.Date, Hours: civil.Window{Start: drillAt, End: civil.EndOfDay}})
	return now
}
