package sim

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/lpgplan/lpgplan/internal/input"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/input/snapshot"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	// leastYield keeps a drawn yield physical.
	leastYield = 0.4
	// scaleErrorKg is the standard deviation of a weighing, which is noted to a tenth of a kilogram.
	scaleErrorKg = 0.25
)

// World is all that no policy can change in one run through a period.
type World struct {
	From, To civil.Date
	// Records are the retailer's, with what the frictions have added to them.
	Records   retailer.Records
	Truths    []Truth // for each customer
	Frictions settings.Frictions
	Seed      uint64
}

// ReadPeriod returns a depot's period from an input that was read with its truth table.
func ReadPeriod(source *input.Source, depotID string, from, to civil.Date) (*Period, error) {
	records, unread := source.Records(depotID)
	table, err := source.Truth(depotID)
	if err := errors.Join(unread, err); err != nil {
		return nil, err
	}
	hindsight, _ := snapshot.Take(&records, max(source.LastReading, to)+1)
	return NewPeriod(&records, hindsight.Meters, table, from, to)
}

// World draws the world of a seed. The service times are for the standby banks that the frictions add.
func (p *Period) World(f settings.Frictions, service settings.Service, seed uint64) *World {
	w := &World{From: p.from, To: p.to, Records: *p.records, Frictions: f, Seed: seed}
	w.Records.Customers = slices.Clone(p.records.Customers)
	for i := range w.Records.Customers {
		c := &w.Records.Customers[i]
		w.addStandbyBank(c, service)
		truth, before := p.truthOf(c, p.drawnUse(&p.records.Customers[i], w.luck(), 0), w.m3PerKg(c))
		w.Truths = append(w.Truths, truth)
		w.recordPast(c, before)
	}
	w.misread()
	w.shutDown()
	return w
}

// Redraws returns the truths of w under some other draws of the use that no
// meter measured, on which the plans made in w may be scored as well.
//
// There are none if all use was measured. Nor are there any once the planner
// hears of the true gas, through calls or weighed returns: under another draw
// it would have heard otherwise, and made other plans.
func (p *Period) Redraws(w *World, count int) [][]Truth {
	estimated, _ := Interpolated(w.Truths)
	if estimated == 0 || w.Frictions.Calls || w.Frictions.Weighed > 0 {
		return nil
	}
	draws := make([][]Truth, count)
	for k := range draws {
		for i := range w.Records.Customers {
			c := &w.Records.Customers[i]
			truth, _ := p.truthOf(c, p.drawnUse(&p.records.Customers[i], w.luck(), k+1), w.m3PerKg(c))
			draws[k] = append(draws[k], truth)
		}
	}
	return draws
}

func (w *World) luck() luck { return luck(w.Seed) }

func (w *World) addStandbyBank(c *retailer.Customer, service settings.Service) {
	if c.ReserveCylinders == 0 && w.luck().of("banks", c.ID, 0).Float64() < w.Frictions.TwoBanks {
		c.ReserveCylinders = c.Cylinders
		c.SecondBankMin = service.CylinderMin * float64(c.Cylinders)
	}
}

// m3PerKg returns what a site's meters truly count for a kilogram.
func (w *World) m3PerKg(c *retailer.Customer) float64 {
	yield := cmp.Or(w.Frictions.YieldMean, 1) + w.Frictions.YieldSD*w.luck().of("yield", c.ID, 0).NormFloat64()
	return w.Records.Depot.M3PerKg * max(yield, leastYield)
}

// recordPast adds the weighings and the calls that the office would have had before the period.
func (w *World) recordPast(c *retailer.Customer, before past) {
	for _, swap := range before.returned {
		if swap = w.weigh(c, swap, swap.LeftKg); swap.Weighed {
			c.Replace(swap)
		}
	}
	if w.Frictions.Calls {
		c.Sightings = withCalls(c.Sightings, before.dry)
	}
}

// weigh returns a swap as it is recorded: with the gas that came back, if somebody weighed that.
func (w *World) weigh(c *retailer.Customer, swap retailer.Swap, returnedKg float64) retailer.Swap {
	swap.Weighed, swap.LeftKg = false, 0
	if rng := w.luck().of("weighed", c.ID, swap.Date); rng.Float64() < w.Frictions.Weighed {
		shownKg := max(returnedKg+scaleErrorKg*rng.NormFloat64(), 0)
		swap.Weighed, swap.LeftKg = true, math.Round(10*shownKg)/10
	}
	return swap
}

// withCalls returns a new list of the sightings and the calls with no gas, in order of date.
func withCalls(sightings []retailer.Sighting, calls []civil.Date) []retailer.Sighting {
	all := slices.Clone(sightings)
	for _, day := range calls {
		all = append(all, retailer.Sighting{Date: day, Seen: retailer.NoGas})
	}
	slices.SortStableFunc(all, func(a, b retailer.Sighting) int { return cmp.Compare(a.Date, b.Date) })
	return all
}

// misread gives some indexes of the meters that are read by eye a wrong digit:
// the hundreds or the tens are off by one, or the units by up to five.
func (w *World) misread() {
	if w.Frictions.Misread == 0 {
		return
	}
	w.Records.Meters = slices.Clone(w.Records.Meters)
	for i := range w.Records.Meters {
		m := &w.Records.Meters[i]
		if m.Smart {
			continue
		}
		m.Readings = slices.Clone(m.Readings)
		for k := range m.Readings {
			r := &m.Readings[k]
			rng := w.luck().of("misread", m.ID, r.Date)
			if r.Kind != retailer.Index || rng.Float64() >= w.Frictions.Misread {
				continue
			}
			slipM3 := [...]float64{float64(1 + rng.IntN(5)), 10, 100}[rng.IntN(3)]
			if r.M3 >= slipM3 && rng.IntN(2) == 0 {
				slipM3 = -slipM3
			}
			r.M3 += slipM3
		}
	}
}

// shutDown adds the shutdown to the holidays, where every plan can see it coming.
func (w *World) shutDown() {
	if w.Frictions.ShutdownDays == 0 {
		return
	}
	start := w.Frictions.ShutdownStart()
	if start.IsZero() {
		days := w.To.Sub(w.From) + 1
		start = w.To.Add(1 - days/3)
		for start.Weekday() != time.Saturday {
			start++
		}
	}
	holidays := slices.Clone(w.Records.Depot.Calendar.Holidays)
	for d := range w.Frictions.ShutdownDays {
		holidays = append(holidays, start.Add(d))
	}
	slices.Sort(holidays)
	w.Records.Depot.Calendar.Holidays = slices.Compact(holidays)
}
