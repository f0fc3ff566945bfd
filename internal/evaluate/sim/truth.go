// Package sim plays plans against the gas that was really used. It keeps no
// state: the plans made so far are all that a closed loop has to remember.
//
// TrueUse fixes what a period burnt, Visible gives the records that the next
// plan may be made from, Score carries the plans out, and Summarise turns the
// rows of one or more depots into metrics.
package sim

import (
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// Truth is the gas that one customer had when a period began, and used during it.
type Truth struct {
	CustomerID string     `parquet:"customer_id"`
	First      civil.Date `parquet:"first"`
	// StartKg is the stock at the start of First, before any replacement on that day.
	StartKg float64 `parquet:"start_kg"`
	// StartDrawnKg is what earlier cycles had taken from the reserve bank.
	StartDrawnKg float64   `parquet:"start_drawn_kg"`
	UseKg        []float64 `parquet:"use_kg"` // for each day from First
	Meters       int       `parquet:"meters"`
	// Interpolated counts the meters whose use on some day of the period is an estimate.
	Interpolated int `parquet:"interpolated"`
	// AssumedFull marks a customer with no replacement on record before the period.
	AssumedFull bool `parquet:"assumed_full"`
}

// TrueUse returns the Truth of each of a depot's customers from one day to
// another, both included. A meter's use on a day is its Usage reading in table,
// the truth table, which may be nil. Failing that it is estimated from read,
// the meters of a snapshot taken after the last reading. Reversed dates, or a
// day of which nothing is known, give a *fault.Error.
func TrueUse(rec *retailer.Records, read []retailer.MeterUse, table []retailer.Meter, from, to civil.Date) ([]Truth, error) {
	if to < from {
		return nil, fault.Newf("the period ends on %s, before it starts on %s; swap the two dates", to, from)
	}
	use := newMetered(rec.Meters, read, table)
	if err := use.covers(from, to); err != nil {
		return nil, err
	}
	metersOf := map[string][]int{}
	for i, m := range rec.Meters {
		metersOf[m.CustomerID] = append(metersOf[m.CustomerID], i)
	}
	truths := make([]Truth, len(rec.Customers))
	for i := range rec.Customers {
		c := &rec.Customers[i]
		truths[i] = use.truthOf(c, metersOf[c.ID], rec.Depot.M3PerKg, from, to)
	}
	return truths, nil
}

// truthOf replays a customer's recorded replacements up to the period, and lists its use from then on.
func (u *metered) truthOf(c *retailer.Customer, meters []int, m3PerKg float64, from, to civil.Date) Truth {
	t := Truth{CustomerID: c.ID, First: from, Meters: len(meters), AssumedFull: c.LastReplaced(from - 1).IsZero()}
	useKg := func(day civil.Date) (kg float64) {
		if c.Active(day) || day < from { // gas that a meter saw has left the bank, whoever used it
			for _, m := range meters {
				kg += u.on(m, day) / m3PerKg
			}
		}
		return kg
	}
	s := site{customer: c, stockKg: c.CapacityKg()}
	if !t.AssumedFull {
		// Cycles that ended before the data begin say nothing of the reserve.
		start := max(c.Replaced[0], c.LastReplaced(u.first))
		for day := start; day < from; day++ {
			if c.LastReplaced(day) == day {
				s.replace()
			}
			s.stockKg -= useKg(day)
		}
	}
	t.StartKg, t.StartDrawnKg = s.stockKg, s.drawnKg
	for day := from; day <= to; day++ {
		t.UseKg = append(t.UseKg, useKg(day))
	}
	for _, m := range meters {
		if u.estimated(m, c, from, to) {
			t.Interpolated++
		}
	}
	return t
}

// Interpolated returns how many meters had their use estimated, and how many there are.
func Interpolated(truths []Truth) (estimated, meters int) {
	for _, t := range truths {
		estimated += t.Interpolated
		meters += t.Meters
	}
	return estimated, meters
}
