package review

import (
	"cmp"

	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// Work is that of the trucks' days of which something is recorded. Nothing records a truck's
// mileage, so Km are the plan's. Hours run from leaving to coming back: they are the plan's
// too, unless a stop has its time recorded. A day that is partly entered counts by the
// share of its stops that have a record. A figure with nothing to divide by is zero.
type Work struct {
	TruckDays int `json:"truck_days"`
	// TimedDays are those of the TruckDays whose end follows from a recorded time.
	TimedDays int     `json:"timed_days"`
	Hours     float64 `json:"hours"`
	Km        float64 `json:"km"`
	// Tonnes is the gas in the cylinders put in at the stops that were done.
	Tonnes        float64 `json:"tonnes"`
	HoursPerTonne float64 `json:"hours_per_tonne"`
	KmPerTonne    float64 `json:"km_per_tonne"`
	Cost          float64 `json:"cost,omitempty"`
	CostPerTonne  float64 `json:"cost_per_tonne,omitempty"`
}

func (w *Work) add(other Work, costs settings.Costs) {
	w.TruckDays += other.TruckDays
	w.TimedDays += other.TimedDays
	w.Hours += other.Hours
	w.Km += other.Km
	w.Tonnes += other.Tonnes
	w.Cost = costs.Of(w.Hours, w.Km)
	if w.Tonnes > 0 {
		w.HoursPerTonne, w.KmPerTonne, w.CostPerTonne = w.Hours/w.Tonnes, w.Km/w.Tonnes, w.Cost/w.Tonnes
	}
}

// workOf returns one truck's day. It ends as long after the plan's end as the last
// recorded time lies after that stop's, which holds in whatever order the stops were made.
func (f *facts) workOf(truck string, date civil.Date) Work {
	w := Work{TruckDays: 1}
	var left, back, lastRecorded, lastPlanned civil.Clock
	started := false
	for _, trip := range f.days[date].trips {
		if trip.Truck != truck {
			continue
		}
		if !started {
			left, started = trip.Depart, true
		}
		back, w.Km = max(back, trip.Return), w.Km+trip.Km
		for _, stop := range trip.Stops {
			c := f.byID[stop.CustomerID]
			if outcome(c, date) != Done {
				continue
			}
			swap := f.swapOn(c, date)
			w.Tonnes += c.PutKg(swap) / 1000
			if swap.Time > 0 {
				lastRecorded = max(lastRecorded, swap.Time)
				lastPlanned = max(stop.Departure, stop.DoneAt) // a replan has put the delay that it knew into the return
			}
		}
	}
	// A time before the truck left is a slip, or was typed at the office.
	if lastRecorded > left {
		back, w.TimedDays = back+lastRecorded-lastPlanned, 1
	}
	w.Hours = float64(max(back-left, 0)) / 3600
	return w
}

// swapOn returns a recorded replacement, with the cylinders that its plan sent as far as its row is silent.
func (f *facts) swapOn(c *retailer.Customer, date civil.Date) retailer.Swap {
	swap := c.SwapOn(date)
	sent, _ := f.stopOf(c.ID, date)
	swap.Cylinders, swap.CylinderKg = cmp.Or(swap.Cylinders, sent.Cylinders), cmp.Or(swap.CylinderKg, sent.CylinderKg)
	return swap
}
