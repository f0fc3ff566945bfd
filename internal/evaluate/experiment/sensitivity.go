package experiment

import (
	"context"
	"slices"

	"github.com/lpgplan/lpgplan/internal/forecast"
	"github.com/lpgplan/lpgplan/internal/input/snapshot"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

const (
	// TrueDays after the forecast, the stock of every case is first below lowShare of the bank.
	TrueDays = 7
	lowShare = 0.05
	// LatestDays stands for itself and for any later day.
	LatestDays = 2 * TrueDays
	// Cases start every caseStepDays, which passes through all the weekdays.
	caseStepDays = 5
)

// thresholds are the values of q_high that are tried.
var thresholds = [...]float64{0.9, 0.5, 0.3, 0.1, 0.01}

// SensitivityResult shows how q_high moves the day on which a customer turns high risk.
type SensitivityResult struct {
	Period
	Settings []Setting
}

// Setting is one forecast on one kind of meter.
type Setting struct {
	Forecast string
	Smart    bool
	Timings  [len(thresholds)]Timing
}

// Timing counts the cases by the days until they turned high risk under one q_high.
type Timing struct {
	QHigh float64
	Cases [LatestDays + 1]int
}

// Count returns the cases that turned high after from to "to" days, both included.
func (t *Timing) Count(from, to int) (cases int) {
	for _, n := range t.Cases[from : to+1] {
		cases += n
	}
	return cases
}

// Mode returns the commonest number of days.
func (t *Timing) Mode() int { return slices.Index(t.Cases[:], slices.Max(t.Cases[:])) }

// Sensitivity takes the customers whose meters are all smart, and dates their last
// replacement so that the stock falls below 5% exactly a week after the forecast
// is made. It then counts the days until the risk of that reaches each q_high:
// with daily readings and with 28 in 29 hidden, by the paper's forecast with the
// settings p and by the pooled one. A period with no case is a *fault.Error.
func Sensitivity(ctx context.Context, depots []retailer.Records, period Period, p forecast.Params) (*SensitivityResult, error) {
	if err := period.check(); err != nil {
		return nil, err
	}
	result := &SensitivityResult{Period: period}
	for _, method := range []string{forecast.Paper, forecast.Pooled} {
		for _, smart := range []bool{true, false} {
			setting := Setting{Forecast: method, Smart: smart}
			for k, q := range thresholds {
				setting.Timings[k].QHigh = q
			}
			result.Settings = append(result.Settings, setting)
		}
	}
	for i := range depots {
		for day := period.From; day <= period.To; day += caseStepDays {
			if err := result.addDay(ctx, &depots[i], day, p); err != nil {
				return nil, err
			}
		}
	}
	if slices.ContainsFunc(result.Settings, func(s Setting) bool { return s.Timings[0].Count(0, LatestDays) == 0 }) {
		return nil, period.noSmartMeters()
	}
	return result, nil
}

func (r *SensitivityResult) addDay(ctx context.Context, rec *retailer.Records, day civil.Date, p forecast.Params) error {
	snap, cases := stage(rec, day)
	for i := range r.Settings {
		s := &r.Settings[i]
		p.Method = s.Forecast
		groups := [][]int{cases}
		if !s.Smart {
			groups = make([][]int, folds)
			for n, c := range cases {
				groups[n%folds] = append(groups[n%folds], c)
			}
		}
		for _, group := range groups {
			if err := s.add(ctx, snap, group, p); err != nil {
				return err
			}
		}
	}
	return nil
}

// add forecasts the customers at the given indexes, and counts their timings.
func (s *Setting) add(ctx context.Context, snap retailer.Snapshot, cases []int, p forecast.Params) error {
	if len(cases) == 0 {
		return nil
	}
	hidden := map[string]bool{}
	for _, c := range cases {
		hidden[snap.Customers[c].ID] = !s.Smart
	}
	snap.Meters = slices.Clone(snap.Meters)
	for i, m := range snap.Meters {
		if hidden[m.CustomerID] {
			snap.Meters[i] = Hide(m, i)
		}
	}
	estimates, _ := forecast.Extrapolate(&snap, p)
	outlooks, _, err := forecast.Predict(ctx, &snap, estimates, snap.AsOf, p)
	if err != nil {
		return err
	}
	for _, c := range cases {
		for k, q := range thresholds {
			s.Timings[k].Cases[daysToHigh(&outlooks[c], lowShare*snap.Customers[c].CapacityKg(), q)]++
		}
	}
	return nil
}

func daysToHigh(o *stock.Outlook, lowKg, q float64) (days int) {
	for days < LatestDays && o.Below(o.First.Add(days), lowKg) < q {
		days++
	}
	return days
}

// stage returns the snapshot of day with the cases' replacements put in, and the cases' indexes.
func stage(rec *retailer.Records, day civil.Date) (snap retailer.Snapshot, cases []int) {
	snap, _ = snapshot.Take(rec, day)
	later, _ := snapshot.Take(rec, day+TrueDays)
	meters := map[string][]retailer.MeterUse{}
	for _, m := range later.Meters {
		meters[m.CustomerID] = append(meters[m.CustomerID], m)
	}
	for i := range snap.Customers {
		c := &snap.Customers[i]
		usableM3 := (1 - lowShare) * c.CapacityKg() * snap.Depot.M3PerKg
		if full := fullOn(meters[c.ID], usableM3, later.AsOf); !full.IsZero() && full <= day && c.Active(later.AsOf) {
			c.Replaced, cases = []civil.Date{full}, append(cases, i)
		}
	}
	return snap, cases
}

// fullOn returns the day from which the meters use up usableM3 during the day
// before low, or the zero Date if there is none or they are not all smart and read.
func fullOn(meters []retailer.MeterUse, usableM3 float64, low civil.Date) civil.Date {
	if len(meters) == 0 {
		return 0
	}
	var usedM3, lastDayM3 float64
	day := low
	for usedM3 < usableM3 {
		day--
		for i := range meters {
			m := &meters[i]
			at, _ := slices.BinarySearchFunc(m.Use, day, func(in retailer.Interval, day civil.Date) int { return in.To.Sub(day + 1) })
			if !m.Smart || at == len(m.Use) || m.Use[at].From > day {
				return 0
			}
			usedM3 += m.Use[at].M3 / float64(m.Use[at].Days())
		}
		if day == low-1 {
			lastDayM3 = usedM3
		}
	}
	if usedM3-lastDayM3 >= usableM3 {
		return 0
	}
	return day
}
