package forecast

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/forecast/daily"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

// With no replacement on record, a bank is taken to have been guessedShare
// full when its meters were first read, give or take doubtShare of it.
const (
	guessedShare = 0.25
	doubtShare   = 0.25
)

const (
	// maxAccountDays is the longest that any bank is taken to have stood.
	maxAccountDays = 5 * 365
	// reserveCycles earlier cycles are replayed, however old, to find what a standby bank holds.
	reserveCycles = 6
)

// account is what is on record of one customer's gas.
type account struct {
	*retailer.Customer
	meters     []daily.Meter
	estimates  []Estimate
	m3PerKg    float64
	asOf, date civil.Date
	// swaps are the replacements that bear on the stock, assumed ones included.
	swaps []retailer.Swap
	// lastRecorded is the latest replacement that is not assumed, or the zero Date.
	lastRecorded civil.Date
}

func openAccount(snap *retailer.Snapshot, panel *daily.Panel, site daily.Site, estimates []Estimate, date civil.Date) account {
	a := account{
		Customer: site.Customer, meters: panel.Meters[site.From:site.To], estimates: estimates[site.From:site.To],
		m3PerKg: snap.Depot.M3PerKg, asOf: snap.AsOf, date: date,
	}
	a.lastRecorded = a.LastRecorded(date)
	first := firstSwap(a.Customer, a.asOf)
	for i := range a.estimates { // made before the later replacements were known, they may start later
		first = max(first, a.estimates[i].First)
	}
	if !a.lastRecorded.IsZero() {
		first = min(first, a.lastRecorded)
	} else {
		first = 0
	}
	for _, day := range a.Replaced {
		if first <= day && day <= date {
			a.swaps = append(a.swaps, a.SwapOn(day))
		}
	}
	return a
}

// firstSwap returns the earliest replacement that bears on the stock, or the zero Date.
//
// That is the one before the last, which counts if the last was never made. What
// a standby bank holds depends on every cycle since it was last known to be
// full. Evidence from the door bears on the yield for as long as the panel lasts.
func firstSwap(c *retailer.Customer, asOf civil.Date) civil.Date {
	oldest := asOf - daily.Days
	first := c.LastRecorded(asOf)
	if first.IsZero() {
		return 0
	}
	evidence := firstEvidence(c, oldest)
	for cycles := 0; ; cycles++ {
		before := c.LastReplaced(first - 1)
		standbyUnknown := c.ReserveCylinders > 0 && !refilled(c, c.SwapOn(first)) && (cycles < reserveCycles || before >= oldest)
		teaches := !evidence.IsZero() && evidence <= first && before >= oldest
		if bears := cycles == 0 || standbyUnknown || teaches; before.IsZero() || !bears {
			return first
		}
		first = before
	}
}

// firstEvidence returns the date of the first weighing or sighting of gas since oldest, or the zero Date.
func firstEvidence(c *retailer.Customer, oldest civil.Date) (first civil.Date) {
	if i := slices.IndexFunc(c.Swaps, func(s retailer.Swap) bool { return s.Weighed && s.Date >= oldest }); i >= 0 {
		first = c.Swaps[i].Date
	}
	for _, s := range c.Sightings {
		if s.Seen != retailer.Away && s.Date >= oldest && (first.IsZero() || s.Date < first) {
			first = s.Date
		}
	}
	return first
}

// refilled reports whether a swap is known to have left both banks full: it
// replaced both, or the bank that it took still had gas.
func refilled(c *retailer.Customer, s retailer.Swap) bool {
	return c.SwappedBoth(s) || s.LeftKg > emptyBelowKg(c, s)
}

// emptyBelowKg returns the most gas that may come back from a swap in cylinders that count as empty.
func emptyBelowKg(c *retailer.Customer, s retailer.Swap) float64 {
	return emptyKg + heelShare*c.PutKg(s)
}

// standbyKgAfter returns what a full standby bank holds in the cylinders of a swap.
func (a *account) standbyKgAfter(s retailer.Swap) float64 {
	if a.SwappedBoth(s) {
		return a.PutKg(s) * float64(a.ReserveCylinders) / float64(a.Cylinders+a.ReserveCylinders)
	}
	if s.CylinderKg == 0 {
		return a.ReserveKg()
	}
	return s.CylinderKg * float64(a.ReserveCylinders)
}

// bankKgAfter returns what a swap put in the bank in use.
func (a *account) bankKgAfter(s retailer.Swap) float64 {
	if a.SwappedBoth(s) {
		return a.PutKg(s) - a.standbyKgAfter(s)
	}
	return a.PutKg(s)
}

// guessed reports whether no replacement is recorded or assumed.
func (a *account) guessed() bool { return len(a.swaps) == 0 }

// latest returns the last replacement of a site that is not guessed.
func (a *account) latest() retailer.Swap { return a.swaps[len(a.swaps)-1] }

// guessedKg returns the stock on asOf of a site with no replacement. It ties the
// guess to a fixed day, so that the stock falls from one plan to the next until a
// visit settles it. A new customer starts full; with no day to tie it to, the bank counts as empty.
func (a *account) guessedKg() float64 {
	usedKg := a.usedKg(0, a.asOf)
	switch {
	case !a.ActiveFrom.IsZero():
		return max(a.CapacityKg()-usedKg, 0)
	case usedKg > 0:
		return max(guessedShare*a.CapacityKg()-usedKg, 0)
	}
	return 0
}

// usedKg returns the use from the start of from to the start of to, as far as it lies before asOf.
func (a *account) usedKg(from, to civil.Date) float64 {
	var m3 float64
	for i := range a.estimates {
		m3 += a.estimates[i].usedM3(from, to)
	}
	return m3 / a.m3PerKg
}

// lastRead returns the day up to whose start all the site's meters in service are read, or the zero Date.
func (a *account) lastRead() civil.Date {
	day := a.asOf
	for i := range a.meters {
		if m := &a.meters[i]; m.Current(a.asOf) {
			day = min(day, m.LastRead())
		}
	}
	return day
}

// smart reports whether all the site's meters in service are smart.
func (a *account) smart() bool {
	return !slices.ContainsFunc(a.meters, func(m daily.Meter) bool { return m.Current(a.asOf) && !m.Smart })
}

// newOutlook returns an outlook with no days yet.
func (a *account) newOutlook() stock.Outlook {
	o := stock.Outlook{
		CustomerID: a.ID, First: a.date, LastRead: a.lastRead(), Smart: a.smart(), Guessed: a.guessed(),
		ExpectedKg: make([]float64, 0, OutlookDays), QuantileKg: make([]float64, 0, OutlookDays*len(stock.Scores)),
	}
	for i := range a.meters {
		if m := &a.meters[i]; m.Current(a.asOf) && len(m.Spans)+len(m.Inherited) == 0 {
			o.Guessed = true
		}
	}
	return o
}
