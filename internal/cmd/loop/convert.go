package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"

	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/evaluate/siting"
	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/list/priced"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// sitings are the ways of choosing meters that are compared with converting none.
var sitings = [...]string{"ranked", "largest", "random"}

// compareSitings plays the first policy as things are, and then with each choice of meters made smart.
//
// A hundred meters move a depot's totals by less than its runs differ. So each
// row also gives the minutes that the converted customers themselves saved
// against the unconverted run of the same seed, and the last lines say whether
// the ranking's saving differs from the others' by more than the seeds do.
func (b *benchmark) compareSitings(ctx context.Context, out io.Writer) error {
	if b.table == nil {
		return errors.New("--convert needs a truth table to take daily readings from")
	}
	printHeader(out, "converted")
	var savedMin [len(sitings)][]float64
	for _, w := range b.worlds() {
		choices, tariff, err := b.choose(ctx, w)
		if err != nil {
			return err
		}
		run, before, err := b.play(ctx, w, b.resolved[0])
		if err != nil {
			return err
		}
		printRow(out, sim.Summarise(run.Visits, run.Days), fmt.Sprint(w.Seed), "none")
		for k, rows := range choices {
			run, after, err := b.play(ctx, b.withSmart(w, rows), b.resolved[0])
			if err != nil {
				return err
			}
			wasMin, errBefore := b.ownCost(w, rows, tariff, before)
			isMin, errAfter := b.ownCost(w, rows, tariff, after)
			if err := errors.Join(errBefore, errAfter); err != nil {
				return err
			}
			savedMin[k] = append(savedMin[k], wasMin-isMin)
			printRow(out, sim.Summarise(run.Visits, run.Days), fmt.Sprint(w.Seed), fmt.Sprintf("%s, which saved %.0f min", sitings[k], wasMin-isMin))
		}
	}
	for k := 1; k < len(sitings) && b.seeds > 1; k++ {
		ranked, other := sim.RangeOf(savedMin[0]), sim.RangeOf(savedMin[k])
		verdict := "the ranges are apart"
		if ranked.Overlaps(other) {
			verdict = "the difference is within the ranges"
		}
		fmt.Fprintf(out, "ranked saved %.0f to %.0f min, %s %.0f to %.0f: %s\n", ranked.Least, ranked.Most, sitings[k], other.Least, other.Most, verdict)
	}
	return nil
}

// choose returns the meters of each of the sitings, from what was known before the period.
func (b *benchmark) choose(ctx context.Context, w *sim.World) (choices [][]siting.Row, tariff *priced.Tariff, err error) {
	run, err := w.Start()
	if err != nil {
		return nil, nil, err
	}
	p, date := b.resolved[0], w.Records.Depot.Calendar.Next(w.From-1)
	snap := run.Known(date, p.Forecast)
	outlooks, err := b.fits.outlooks(ctx, &snap, w.From, date, p.Forecast)
	if err != nil {
		return nil, nil, err
	}
	ranked := siting.Rank(&snap, outlooks, p.Priced)
	largest, random := slices.Clone(ranked), slices.Clone(ranked)
	slices.SortStableFunc(largest, func(a, b siting.Row) int { return cmp.Compare(b.UseKg, a.UseKg) })
	slices.SortFunc(random, func(a, b siting.Row) int { return cmp.Compare(a.MeterID, b.MeterID) })
	rand.New(rand.NewPCG(w.Seed, 0)).Shuffle(len(random), func(i, j int) { random[i], random[j] = random[j], random[i] })

	in := list.Input{Depot: snap.Depot, Date: date}
	for i := range snap.Customers {
		in.All = append(in.All, list.Candidate{Customer: &snap.Customers[i], Outlook: &outlooks[i]})
	}
	count := min(len(ranked), b.convert)
	return [][]siting.Row{ranked[:count], largest[:count], random[:count]}, priced.NewTariff(&in, p.Priced), nil
}

// withSmart returns the world in which the given meters have always reported their true daily use.
func (b *benchmark) withSmart(w *sim.World, rows []siting.Row) *sim.World {
	smart := *w
	smart.Records.Meters = slices.Clone(w.Records.Meters)
	for _, row := range rows {
		named := func(m retailer.Meter) bool { return m.ID == row.MeterID }
		if daily := slices.IndexFunc(b.table, named); daily >= 0 {
			m := &smart.Records.Meters[slices.IndexFunc(smart.Records.Meters, named)]
			m.Smart, m.Readings = true, b.table[daily].Readings
		}
	}
	return &smart
}

// ownCost returns what the meters' customers cost under some plans: the price
// of their days without gas, and the share of their visits spent on gas sent back.
func (b *benchmark) ownCost(w *sim.World, rows []siting.Row, tariff *priced.Tariff, plans []plan.Plan) (costMin float64, err error) {
	for i, c := range w.Records.Customers {
		if !slices.ContainsFunc(rows, func(r siting.Row) bool { return r.CustomerID == c.ID }) {
			continue
		}
		alone := *w
		alone.Records.Customers, alone.Truths = w.Records.Customers[i:i+1], w.Truths[i:i+1]
		run, err := alone.Play(stopsOf(c.ID, plans))
		if err != nil {
			return 0, err
		}
		m := sim.Summarise(run.Visits, run.Days)
		visitMin, _ := tariff.Visit(&c)
		costMin += m.Dry * float64(m.Days) * cmp.Or(c.DryDayPriceMin, b.resolved[0].Priced.DryDayPriceMin)
		costMin += m.SentBack * float64(m.Visits) * visitMin
	}
	return costMin, nil
}

// stopsOf returns the plans cut down to one customer's stops.
func stopsOf(customerID string, plans []plan.Plan) (own []plan.Plan) {
	for _, p := range plans {
		for _, trip := range p.Trips {
			if k := slices.IndexFunc(trip.Stops, func(s plan.Stop) bool { return s.CustomerID == customerID }); k >= 0 {
				own = append(own, plan.Plan{Date: p.Date, Trips: []plan.Trip{{Stops: trip.Stops[k : k+1]}}})
			}
		}
	}
	return own
}
