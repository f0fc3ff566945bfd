// Package forecast turns what is known of the meters into each customer's
// expected stock, in two steps. Extrapolate brings every meter up to the
// snapshot's day, and Predict carries on into the future. The methods are in
// the subpackages; this one keeps the account of the gas.
package forecast

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/forecast/daily"
	"github.com/lpgplan/lpgplan/internal/forecast/paper"
	"github.com/lpgplan/lpgplan/internal/forecast/pooled"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// Estimate is a meter's use brought up to the snapshot's day.
type Estimate struct {
	MeterID    string // empty for a customer with no meter
	CustomerID string
	Rule       string // how its unread days were estimated
	LastRead   civil.Date
	// DailyM3 is the use, read or estimated, on each day from First up to the
	// snapshot's day. It reaches back as far as the customer's stock depends on.
	First   civil.Date
	DailyM3 []float64
	// Neighbours are the smart meters that the knn rule averages, with their Weights.
	Neighbours []string
	Weights    []float64
	// Doubts are those of the pooled method about the meter's readings. DailyM3 decides each the likelier way.
	Doubts []pooled.Doubt
}

// usedM3 sums the days from "from" up to "to" that the estimate covers.
func (e *Estimate) usedM3(from, to civil.Date) float64 {
	var m3 float64
	for d := max(from.Sub(e.First), 0); d < min(to.Sub(e.First), len(e.DailyM3)); d++ {
		m3 += e.DailyM3[d]
	}
	return m3
}

// Extrapolate estimates the use that has not been read yet, for every meter of
// every customer. Its flags name the meters that have no use to go by. One
// with no customer is about the whole depot: the method has met a limit.
func Extrapolate(snap *retailer.Snapshot, p Params) ([]Estimate, []plan.Flag) {
	panel := daily.New(snap)
	var estimates []Estimate
	switch p.Method {
	case Pooled:
		uses, doubts := pooled.Extrapolate(panel, snap, 0)
		for i, use := range uses {
			e := newEstimate(panel, i, Pooled, use)
			e.Doubts = doubts[i]
			estimates = append(estimates, e)
		}
	case Provider:
		estimates = paperEstimates(panel, paper.ExtrapolateMax(panel, p.ProviderTrend))
	default:
		estimates = paperEstimates(panel, paper.Extrapolate(panel, p.PaperConfig()))
	}
	return estimates, slices.Concat(neighbourLimit(estimates), unreadMeters(panel))
}

const (
	flagMethodLimit   plan.FlagKind = "method_limit"
	neighboursLimited notice.Kind   = "neighbours_limited"
)

// neighbourLimit says so if some meter sought its neighbours among a sample of the smart meters.
func neighbourLimit(estimates []Estimate) []plan.Flag {
	byRule := map[paper.Rule]int{}
	for i := range estimates {
		byRule[paper.Rule(estimates[i].Rule)]++
	}
	donors, seekers := byRule[paper.Learner], byRule[paper.KNN]+byRule[paper.TQ]
	if donors <= paper.MaxDonors || seekers == 0 {
		return nil
	}
	fields := notice.Fields{"count": notice.Int(donors), "limit": notice.Int(paper.MaxDonors)}
	return []plan.Flag{plan.NewFlag(flagMethodLimit, "", "", neighboursLimited.With(fields))}
}

func paperEstimates(panel *daily.Panel, meters []paper.Meter) []Estimate {
	estimates := make([]Estimate, len(meters))
	for i, m := range meters {
		e := newEstimate(panel, i, string(m.Rule), m.M3)
		for _, n := range m.Neighbours {
			e.Neighbours = append(e.Neighbours, panel.Meters[n.Meter].ID)
			e.Weights = append(e.Weights, n.Weight)
		}
		estimates[i] = e
	}
	return estimates
}

// newEstimate keeps the days of use that the stock depends on. Days before the
// panel are taken as read, or else at the panel's mean.
func newEstimate(panel *daily.Panel, meter int, rule string, use []float64) Estimate {
	m, asOf := &panel.Meters[meter], panel.Date(daily.Days)
	e := Estimate{MeterID: m.ID, CustomerID: m.CustomerID, Rule: rule, LastRead: m.LastRead(), First: accountStart(m, asOf)}
	e.DailyM3 = make([]float64, asOf.Sub(e.First))
	older := e.DailyM3[:max(panel.First.Sub(e.First), 0)]
	copy(e.DailyM3[len(older):], use[max(panel.Day(e.First), 0):])
	if len(older) > 0 {
		fillOlder(older, e.First, m, use)
	}
	for d := range e.DailyM3 {
		if !m.Customer.Active(e.First.Add(d)) {
			e.DailyM3[d] = 0
		}
	}
	idleDays := len(e.DailyM3)
	if rule == Pooled { // it has left out the idle days of the panel itself
		idleDays = len(older)
	}
	e.dropIdle(m, idleDays)
	e.addEarlierUse(m)
	return e
}

// dropIdle takes the estimated use off those of the first days on which the
// meter was out of service or its customer away. Gas that was read stays.
func (e *Estimate) dropIdle(m *daily.Meter, days int) {
	read := m.Use
	for d := range days {
		day := e.First.Add(d)
		for len(read) > 0 && read[0].To <= day {
			read = read[1:]
		}
		if unread := len(read) == 0 || day < read[0].From; unread && !m.Draws(day) {
			e.DailyM3[d] = 0
		}
	}
}

// addEarlierUse counts the gas that was read before the supply began. It says
// nothing of the new customer's habits, but it has left the same cylinders.
func (e *Estimate) addEarlierUse(m *daily.Meter) {
	for _, in := range m.Use {
		if in.To > m.Customer.ActiveFrom {
			return
		}
		for d := max(in.From.Sub(e.First), 0); d < min(in.To.Sub(e.First), len(e.DailyM3)); d++ {
			e.DailyM3[d] = in.M3 / float64(in.Days())
		}
	}
}

func fillOlder(older []float64, first civil.Date, m *daily.Meter, use []float64) {
	var rate float64
	for _, m3 := range use {
		rate += m3 / float64(len(use))
	}
	for d := range older {
		older[d] = rate
	}
	for _, in := range m.Use {
		in = daily.Supplied(m.Customer, in)
		for d := max(in.From.Sub(first), 0); d < min(in.To.Sub(first), len(older)); d++ {
			older[d] = in.M3 / float64(in.Days())
		}
	}
}

// accountStart returns the first day whose use bears on the stock of m's customer.
func accountStart(m *daily.Meter, asOf civil.Date) civil.Date {
	c := m.Customer
	start := firstSwap(c, asOf)
	if start.IsZero() {
		start = c.ActiveFrom
	}
	if start.IsZero() {
		start = asOf
		if len(m.Use) > 0 {
			start = m.Use[0].From
		}
	}
	return min(max(start, asOf-maxAccountDays), asOf)
}
