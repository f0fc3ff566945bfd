//go:build unix

package main

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/evaluate/experiment"
	"github.com/lpgplan/lpgplan/internal/input/snapshot"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// handicap takes information away from the forecasts.
type handicap struct {
	noWeather, noSmart bool
	historyDays        int
}

// apply returns the snapshot for a delivery date, less what the handicap takes.
func (h handicap) apply(rec retailer.Records, date civil.Date) *retailer.Snapshot {
	snap, _ := snapshot.Take(&rec, rec.Depot.Calendar.Previous(date))
	var first civil.Date
	if h.historyDays > 0 {
		first = snap.AsOf.Add(-h.historyDays)
	}
	snap.Weather = slices.DeleteFunc(snap.Weather, func(w retailer.Weather) bool { return h.noWeather || w.Date < first })
	for i, m := range snap.Meters {
		m.Use = slices.DeleteFunc(m.Use, func(in retailer.Interval) bool { return in.From < first })
		if m.Smart && h.noSmart {
			m = experiment.Hide(m, i)
		}
		snap.Meters[i] = m
	}
	for i := range snap.Customers {
		c := &snap.Customers[i]
		kept, _ := slices.BinarySearch(c.Replaced, first)
		c.Replaced = c.Replaced[kept:]
	}
	return &snap
}
