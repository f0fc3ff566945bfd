// Package sim plays plans against the gas that was really used.
//
// A Period is a depot's records with hindsight. From it come Worlds, each of
// which fixes the true gas and all chance for one seed. A Run is one policy's
// way through a world, and is the body of every closed-loop day: Known gives
// what the plan may be made from, and CarryOut drives the plan and burns the
// day's gas. Summarise turns the rows of one or more runs into metrics.
//
// The true gas is kept here, apart from the forecast's account of it, on
// purpose. If the two shared code, a mistake in it would be made alike by the
// planner and its judge, and no evaluation could show it.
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
	StartDrawnKg float64 `parquet:"start_drawn_kg"`
	// StartDrySince is set for a customer who begins the period with no gas.
	StartDrySince civil.Date `parquet:"start_dry_since"`
	UseKg         []float64  `parquet:"use_kg"` // for each day from First
	Meters        int        `parquet:"meters"`
	// Interpolated counts the meters whose use on some day of the period is an estimate.
	Interpolated int `parquet:"interpolated"`
	// AssumedFull marks a customer with no replacement on record before the period.
	AssumedFull bool `parquet:"assumed_full"`
}

// Period is a depot's records over some days, with all that is known of its gas use.
type Period struct {
	records  *retailer.Records
	from, to civil.Date
	use      *metered
	metersOf map[string][]int // by customer
}

// NewPeriod returns the period from one day to another, both included. A
// meter's use on a day is its Usage reading in table, the truth table, which
// may be nil. Failing that it comes from read, the meters of a snapshot taken
// after the last reading. Reversed dates, or a day of which nothing is known,
// give a *fault.Error.
func NewPeriod(rec *retailer.Records, read []retailer.MeterUse, table []retailer.Meter, from, to civil.Date) (*Period, error) {
	if to < from {
		return nil, fault.Newf("the period ends on %s, before it starts on %s; swap the two dates", to, from)
	}
	p := &Period{records: rec, from: from, to: to, use: newMetered(rec.Meters, read, table), metersOf: map[string][]int{}}
	for i, m := range rec.Meters {
		p.metersOf[m.CustomerID] = append(p.metersOf[m.CustomerID], i)
	}
	return p, p.use.covers(from, to)
}

// TrueUse returns the Truth of each of a depot's customers, with no frictions
// and with the use that no meter measured at its expected value. Its arguments
// are those of NewPeriod.
func TrueUse(rec *retailer.Records, read []retailer.MeterUse, table []retailer.Meter, from, to civil.Date) ([]Truth, error) {
	p, err := NewPeriod(rec, read, table, from, to)
	if err != nil {
		return nil, err
	}
	truths := make([]Truth, len(rec.Customers))
	for i := range rec.Customers {
		c := &rec.Customers[i]
		truths[i], _ = p.truthOf(c, p.expectedUse(c), rec.Depot.M3PerKg)
	}
	return truths, nil
}

// siteUse is the m3 through all of a customer's meters, on each day of a metered.
type siteUse []float64

func (p *Period) expectedUse(c *retailer.Customer) siteUse {
	use := make(siteUse, len(p.use.typical))
	for _, meter := range p.metersOf[c.ID] {
		for d, m3 := range p.use.series[meter].m3 {
			use[d] += m3
		}
	}
	return use
}

// past is what truly happened at a site before the period.
type past struct {
	returned []retailer.Swap // the recorded replacements, each with the gas that came back as its LeftKg
	dry      []civil.Date    // the mornings after it went dry
}

// truthOf replays a customer's recorded replacements up to the period, and lists its use from then on.
func (p *Period) truthOf(c *retailer.Customer, use siteUse, m3PerKg float64) (Truth, past) {
	useKg := func(day civil.Date) float64 {
		return use[max(day.Sub(p.use.first), 0)] / m3PerKg // days before the data take the first day's
	}
	t := Truth{CustomerID: c.ID, First: p.from, Meters: len(p.metersOf[c.ID]), AssumedFull: c.LastReplaced(p.from - 1).IsZero()}
	gas, before := Gas{StockKg: c.CapacityKg()}, past{}
	if !t.AssumedFull {
		start := p.firstReplacement(c)
		for day := start; day < p.from; day++ {
			if c.LastReplaced(day) == day {
				swap := c.SwapOn(day)
				swap.LeftKg = gas.replace(c, swap)
				if day > start {
					before.returned = append(before.returned, swap)
				}
			}
			// Gas that a meter saw has left the bank, even if the site had no customer then.
			if _, wentDry := gas.burn(c, day, useKg(day)); wentDry {
				before.dry = append(before.dry, day+1)
			}
		}
	}
	t.StartKg, t.StartDrawnKg, t.StartDrySince = gas.StockKg, gas.DrawnKg, gas.DrySince
	t.UseKg = make([]float64, p.to.Sub(p.from)+1)
	for d := range t.UseKg {
		if day := p.from.Add(d); c.Active(day) {
			t.UseKg[d] = useKg(day)
		}
	}
	for _, meter := range p.metersOf[c.ID] {
		if p.use.estimated(meter, c, p.from, p.to) {
			t.Interpolated++
		}
	}
	return t, before
}

// firstReplacement returns the replacement from which a site's gas can be
// followed. Cycles that ended before the data begin say nothing of the reserve.
func (p *Period) firstReplacement(c *retailer.Customer) civil.Date {
	return max(c.Replaced[0], c.LastReplaced(p.use.first))
}

// Interpolated returns how many meters had their use estimated, and how many there are.
func Interpolated(truths []Truth) (estimated, meters int) {
	for _, t := range truths {
		estimated += t.Interpolated
		meters += t.Meters
	}
	return estimated, meters
}
