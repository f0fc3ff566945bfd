// Package experiment measures the forecasts on a retailer's own records: the
// paper's two forecast experiments, and the error of the stock table.
package experiment

import (
	"cmp"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	// roundDays is the reading round of a smart meter that plays a conventional one.
	roundDays = 29
	// The smart meters play conventional ones in folds turns, so that the others can be their neighbours.
	folds = 2
)

// Period is the days of an experiment, both included.
type Period struct{ From, To civil.Date }

func (p Period) check() error {
	if p.To < p.From {
		return fault.Newf("the period ends on %s, before it starts on %s; swap the two dates", p.To, p.From)
	}
	return nil
}

// noSmartMeters is the error of an experiment that found nothing to score.
func (p Period) noSmartMeters() error {
	return fault.Newf("too few smart meters have daily readings from %s to %s and in the month before; choose a period inside the readings", p.From, p.To)
}

// Hide returns a smart meter as a reader would know it who comes every
// roundDays, on days that depend on phase.
func Hide(m retailer.MeterUse, phase int) retailer.MeterUse {
	round := func(day civil.Date) int { return (int(day) + phase) / roundDays }
	var rounds []retailer.Interval
	for _, in := range m.Use {
		if last := len(rounds) - 1; last >= 0 && rounds[last].To == in.From && round(rounds[last].From) == round(in.From) {
			rounds[last].To, rounds[last].M3 = in.To, rounds[last].M3+in.M3
		} else {
			rounds = append(rounds, in)
		}
	}
	if last := len(rounds) - 1; last >= 0 && round(rounds[last].From) == round(rounds[last].To) {
		rounds = rounds[:last] // the reader has not come yet
	}
	m.Smart, m.Use = false, rounds
	return m
}

// dayUse returns a meter's use on a day on which it was read at both ends.
func dayUse(m *retailer.MeterUse, day civil.Date) (m3 float64, ok bool) {
	i, found := slices.BinarySearchFunc(m.Use, day, func(in retailer.Interval, day civil.Date) int { return cmp.Compare(in.From, day) })
	if !found || m.Use[i].Days() != 1 {
		return 0, false
	}
	return m.Use[i].M3, true
}
