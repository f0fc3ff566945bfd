package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/evaluate/siting"
	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/list/priced"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// compareSitings plays the first policy as things are, and then with each choice of meters made smart.
//
// A hundred meters move a depot's totals by less than its runs differ. So each
// row also gives what the converted customers themselves saved against the
// unconverted run of the same seed, with its standard error over customers.
func (w *world) compareSitings(ctx context.Context, out io.Writer) error {
	if w.table == nil {
		return errors.New("--convert needs a truth table to take daily readings from")
	}
	w.resolved = w.resolved[:1]
	ranked, tariff, err := w.rank(ctx)
	if err != nil {
		return err
	}
	largest, random := slices.Clone(ranked), slices.Clone(ranked)
	slices.SortStableFunc(largest, func(a, b siting.Row) int { return cmp.Compare(b.UseKg, a.UseKg) })
	slices.SortFunc(random, func(a, b siting.Row) int { return cmp.Compare(a.MeterID, b.MeterID) })
	rand.New(rand.NewPCG(1, 0)).Shuffle(len(random), func(i, j int) { random[i], random[j] = random[j], random[i] })

	fmt.Fprintln(out, "converted\tseed\t"+metricsHeader+"\town_saving_min\tstandard_error")
	var before []trial
	for k, rows := range [][]siting.Row{nil, ranked, largest, random} {
		rows = rows[:min(len(rows), w.convert)]
		trials, err := w.withSmart(rows).play(ctx)
		if err != nil {
			return err
		}
		if k == 0 {
			before = trials
		}
		for i, t := range trials {
			m, err := score(&w.records, w.truths, t.plans)
			if err != nil {
				return err
			}
			savedMin, errorMin, err := w.ownSaving(rows, tariff, before[i].plans, t.plans)
			if err != nil {
				return err
			}
			name := [...]string{"none", "ranked", "largest", "random"}[k]
			fmt.Fprintf(out, "%s\t%d\t%s\t%.0f\t%.0f\n", name, t.seed, metricsRow(m), savedMin, errorMin)
		}
	}
	return nil
}

// rank ranks the meters from what was known before the period.
func (w *world) rank(ctx context.Context) ([]siting.Row, *priced.Tariff, error) {
	p, date := w.resolved[0], w.records.Depot.Calendar.Next(w.from-1)
	snap := w.snapshot(date)
	f, err := w.fit(ctx, &snap, date, p.Forecast)
	if err != nil {
		return nil, nil, err
	}
	outlooks, _ := f.Future.Outlooks(&snap, f.Estimates)
	in := list.Input{Depot: snap.Depot, Date: date}
	for i := range snap.Customers {
		in.All = append(in.All, list.Candidate{Customer: &snap.Customers[i]})
	}
	return siting.Rank(&snap, outlooks, p.Priced), priced.NewTariff(&in, p.Priced), nil
}

// withSmart returns the world in which the given meters have always reported their true daily use.
func (w *world) withSmart(rows []siting.Row) *world {
	smart := *w
	smart.records.Meters = slices.Clone(w.records.Meters)
	for _, row := range rows {
		named := func(m retailer.Meter) bool { return m.ID == row.MeterID }
		if i, k := slices.IndexFunc(smart.records.Meters, named), slices.IndexFunc(w.table, named); k >= 0 {
			smart.records.Meters[i].Smart, smart.records.Meters[i].Readings = true, w.table[k].Readings
			smart.converted = append(smart.converted, row.MeterID)
		}
	}
	return &smart
}

// ownSaving returns how much less the meters' customers cost under one set of plans than under another.
func (w *world) ownSaving(rows []siting.Row, tariff *priced.Tariff, before, after []plan.Plan) (totalMin, errorMin float64, err error) {
	var savings []float64
	for i, c := range w.records.Customers {
		if slices.ContainsFunc(rows, func(r siting.Row) bool { return r.CustomerID == c.ID }) {
			was, errBefore := w.ownCost(i, tariff, before)
			is, errAfter := w.ownCost(i, tariff, after)
			savings, err = append(savings, was-is), errors.Join(err, errBefore, errAfter)
		}
	}
	if len(savings) < 2 {
		return 0, 0, err
	}
	mean, sd := stat.MeanStdDev(savings, nil)
	n := float64(len(savings))
	return n * mean, math.Sqrt(n) * sd, err
}

// ownCost returns the price of one customer's days below zero, plus the share of its visits spent on gas sent back.
func (w *world) ownCost(customer int, tariff *priced.Tariff, plans []plan.Plan) (float64, error) {
	c := w.records.Customers[customer]
	var own []plan.Plan
	for _, p := range plans {
		for _, trip := range p.Trips {
			if k := slices.IndexFunc(trip.Stops, func(s plan.Stop) bool { return s.CustomerID == c.ID }); k >= 0 {
				own = append(own, plan.Plan{Date: p.Date, Trips: []plan.Trip{{Stops: trip.Stops[k : k+1]}}})
			}
		}
	}
	alone := retailer.Records{Depot: w.records.Depot, Customers: []retailer.Customer{c}}
	m, err := score(&alone, []sim.Truth{w.truths[customer]}, own)
	visitMin, _ := tariff.Visit(&c)
	return m.RunOut*float64(m.Days)*cmp.Or(c.DryDayPriceMin, w.resolved[0].Priced.DryDayPriceMin) + m.SentBack*float64(m.Visits)*visitMin, err
}
