//go:build unix

package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lpgplan/lpgplan/internal/cmd/forecastbench/faults"
	"github.com/lpgplan/lpgplan/internal/evaluate/experiment"
	"github.com/lpgplan/lpgplan/internal/forecast"
	"github.com/lpgplan/lpgplan/internal/input/snapshot"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
	"github.com/lpgplan/lpgplan/internal/publish/charts"
)

const (
	// brokenShare of the meters are broken in a trial.
	brokenShare = 0.1
	// frozenDays is how long the whole feed stands still, in a trial of its own.
	frozenDays = 10
)

// tally sums how the outlooks of some customers fared, a customer and date at a time.
type tally struct{ count, errorKg, below, above, flagged float64 }

func (t *tally) add(other tally) {
	t.count += other.count
	t.errorKg += other.errorKg
	t.below += other.below
	t.above += other.above
	t.flagged += other.flagged
}

func (t *tally) row(name string) []charts.Cell {
	return []charts.Cell{
		charts.Text(name), charts.Number(t.count, 0), charts.Percent(1-(t.below+t.above)/t.count, 1), charts.Percent(t.below/t.count, 1),
		charts.Number(t.errorKg/t.count, 2), charts.Percent(t.flagged/t.count, 1),
	}
}

// breakage is what became of the stock with meters broken, and without.
type breakage struct {
	smart, conventional tally // on sound data
	mostFlagged         float64
	flags               map[plan.FlagKind]int
	byFault             []tally
	frozenFeed          tally
	// The customers whose meters were left sound: beside the broken ones, and on sound data.
	beside, alone tally
}

// scoreBroken prints how the default forecast does on sound data, and with a tenth of the meters broken.
func scoreBroken(ctx context.Context, depots []depot, dates []civil.Date, o options) error {
	b := breakage{byFault: make([]tally, len(faults.All)), flags: map[plan.FlagKind]int{}}
	for i := range depots {
		for _, date := range dates {
			if err := b.add(ctx, &depots[i], date, o); err != nil {
				return err
			}
		}
	}
	table := charts.Table{Header: []string{"Meters", "Cases", "Within 5% to 95%", "Below 5%", "Error kg", "Flagged"}}
	all := b.smart
	all.add(b.conventional)
	table.Rows = append(table.Rows, all.row("all sound"), b.smart.row("all sound: smart"), b.conventional.row("all sound: conventional"))
	if o.trials > 0 {
		for k, fault := range faults.All {
			if b.byFault[k].count > 0 {
				table.Rows = append(table.Rows, b.byFault[k].row(fault.Name))
			}
		}
		table.Rows = append(table.Rows, b.frozenFeed.row("the whole feed frozen"), b.beside.row("sound, beside the broken"))
	}
	fmt.Printf("Stock on %d delivery dates and the %d days after each\n\n%s\n", len(dates), experiment.StockDays-1, table.Text())
	fmt.Printf("On sound data at most %.1f%% of the customers are flagged on a day. Flags over all dates: %v\n", 100*b.mostFlagged, b.flags)
	if o.trials > 0 {
		fmt.Printf("The error of the sound customers changes by %+.1f%% beside the broken ones.\n", 100*(b.beside.errorKg/b.alone.errorKg-1))
	}
	return nil
}

// add scores one depot on one date.
func (b *breakage) add(ctx context.Context, d *depot, date civil.Date, o options) error {
	sound, err := d.try(ctx, d.Meters, nil, date)
	if err != nil {
		return err
	}
	var day tally
	for i, t := range sound.tallies {
		day.add(t)
		if sound.outlooks[i].Smart {
			b.smart.add(t)
		} else {
			b.conventional.add(t)
		}
	}
	b.mostFlagged = max(b.mostFlagged, day.flagged/day.count)
	for _, flag := range sound.flags {
		b.flags[flag.Kind]++
	}
	if o.trials == 0 {
		return nil
	}
	asOf := d.Depot.Calendar.Previous(date)
	rng := rand.New(rand.NewPCG(o.seed, uint64(date)))
	for range o.trials {
		meters, broken := d.breakMeters(rng, asOf)
		result, err := d.try(ctx, meters, broken, date)
		if err != nil {
			return err
		}
		for i, t := range result.tallies {
			if m, found := broken[d.Customers[i].ID]; found {
				b.byFault[m.fault].add(t)
			} else {
				b.beside.add(t)
				b.alone.add(sound.tallies[i])
			}
		}
	}
	frozen, err := d.try(ctx, d.freezeFeed(asOf), nil, date)
	for i, t := range frozen.tallies {
		if frozen.outlooks[i].Smart {
			b.frozenFeed.add(t)
		}
	}
	return err
}

// brokenMeter is a meter with one of faults.All.
type brokenMeter struct {
	id    string
	fault int
	dial  faults.Dial
}

// dialOf returns a copy of a meter's readings up to asOf, if they are plain indexes and enough to break.
func dialOf(m *retailer.Meter, asOf civil.Date) (dial faults.Dial, ok bool) {
	dial.AsOf = asOf
	dial.Readings = slices.DeleteFunc(slices.Clone(m.Readings), func(r retailer.Reading) bool { return r.Date > asOf })
	plain := !slices.ContainsFunc(dial.Readings, func(r retailer.Reading) bool { return r.Kind != retailer.Index })
	rising := slices.IsSortedFunc(dial.Readings, func(a, b retailer.Reading) int { return cmp.Compare(a.M3, b.M3) })
	return dial, plain && rising && len(dial.Readings) >= faults.MinReadings
}

// breakMeters returns the depot's meters with a share of them broken, and those by their customer, who has only one.
func (d *depot) breakMeters(rng *rand.Rand, asOf civil.Date) ([]retailer.Meter, map[string]brokenMeter) {
	meters, broken := slices.Clone(d.Meters), map[string]brokenMeter{}
	for _, i := range rng.Perm(len(meters)) {
		if float64(len(broken)) >= brokenShare*float64(len(meters)) {
			break
		}
		m := &meters[i]
		dial, ok := dialOf(m, asOf)
		if _, taken := broken[m.CustomerID]; taken || !ok {
			continue
		}
		fault := rng.IntN(len(faults.All))
		for faults.All[fault].Smart != m.Smart {
			fault = rng.IntN(len(faults.All))
		}
		faults.All[fault].Break(rng, &dial)
		m.Readings, broken[m.CustomerID] = dial.Readings, brokenMeter{m.ID, fault, dial}
	}
	return meters, broken
}

// freezeFeed returns the depot's meters with every smart one repeating its index of frozenDays before asOf.
func (d *depot) freezeFeed(asOf civil.Date) []retailer.Meter {
	meters := slices.Clone(d.Meters)
	for i := range meters {
		if dial, ok := dialOf(&meters[i], asOf); ok && meters[i].Smart {
			dial.Scale(asOf-frozenDays, asOf+1, 0)
			meters[i].Readings = dial.Readings
		}
	}
	return meters
}

// trial is a forecast of a depot, with a tally for each customer. That of one who cannot be scored is empty.
type trial struct {
	outlooks []stock.Outlook
	flags    []plan.Flag
	tallies  []tally
}

// try forecasts the depot from the given meters, and scores it.
func (d *depot) try(ctx context.Context, meters []retailer.Meter, broken map[string]brokenMeter, date civil.Date) (trial, error) {
	records, p := d.Records, forecast.DefaultParams()
	records.Meters = meters
	snap, onReadings := snapshot.Take(&records, d.Depot.Calendar.Previous(date))
	estimates, onMeters := forecast.Extrapolate(&snap, p)
	outlooks, onStock, err := forecast.Predict(ctx, &snap, estimates, date, p)
	if err != nil {
		return trial{}, err
	}
	t := trial{outlooks, slices.Concat(onReadings, onMeters, onStock), make([]tally, len(outlooks))}
	flagged := map[string]float64{}
	for _, flag := range t.flags {
		flagged[flag.CustomerID] = 1
	}
	for i := range outlooks {
		c := &snap.Customers[i]
		if len(c.Replaced) == 0 || !c.Active(date) {
			continue
		}
		t.tallies[i] = tally{count: 1, flagged: flagged[c.ID]}
		for day := date; day < date+experiment.StockDays; day++ {
			t.tallies[i].add(scoreDay(&outlooks[i], day, d.trueKg(i, c.LastReplaced(day), broken[c.ID], day)))
		}
	}
	return t, nil
}

// scoreDay returns one day's share of a customer's tally.
func scoreDay(o *stock.Outlook, day civil.Date, trueKg float64) (t tally) {
	const tail, roundingKg, share = 0.05, 1e-6, 1.0 / experiment.StockDays
	t.errorKg = share * math.Abs(o.Expected(day)-trueKg)
	if trueKg < o.Quantile(day, tail)-roundingKg {
		t.below = share
	}
	if trueKg > o.Quantile(day, 1-tail)+roundingKg {
		t.above = share
	}
	return t
}

// trueKg returns a customer's stock at the start of day, with no replacement after the given one.
func (d *depot) trueKg(customer int, replaced civil.Date, m brokenMeter, day civil.Date) float64 {
	truth := &d.truths[customer]
	kg, from := truth.StartKg, truth.First
	if replaced >= from {
		kg, from = d.Customers[customer].CapacityKg(), replaced
	}
	kg -= floats.Sum(truth.UseKg[from.Sub(truth.First):day.Sub(truth.First)])
	for _, r := range d.trueUsage[m.id] {
		if r.Date >= max(m.dial.Since, replaced) && r.Date < day {
			kg -= m.dial.ExtraShare * r.M3 / d.Depot.M3PerKg
		}
	}
	return kg
}
