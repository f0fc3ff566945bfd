package forecast

import (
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

// account is the gas of one customer: it held openingKg at the start of since.
type account struct {
	*retailer.Customer
	estimates  []Estimate
	m3PerKg    float64
	asOf, date civil.Date
	since      civil.Date
	openingKg  float64
	doubtKg    float64 // standard deviation of openingKg; above 0 when that is a guess
}

func openAccount(snap *retailer.Snapshot, site daily.Site, estimates []Estimate, date civil.Date) account {
	a := account{Customer: site.Customer, estimates: estimates, m3PerKg: snap.Depot.M3PerKg, asOf: snap.AsOf, date: date}
	a.since, a.openingKg = a.LastReplaced(date), a.CapacityKg()
	if a.since.IsZero() {
		a.guessOpening()
	}
	return a
}

// guessOpening ties the guess to a fixed day, so that the stock falls from one
// plan to the next until a visit settles it. A new customer starts full; with
// no day to tie it to, the bank counts as empty.
func (a *account) guessOpening() {
	a.since, a.doubtKg = a.asOf, doubtShare*a.CapacityKg()
	usedKg := a.usedKg(0, a.asOf)
	switch {
	case !a.ActiveFrom.IsZero():
		a.openingKg = max(a.CapacityKg()-usedKg, 0)
	case usedKg > 0:
		a.openingKg = max(guessedShare*a.CapacityKg()-usedKg, 0)
	default:
		a.openingKg = 0
	}
}

// usedKg returns the use from the start of from to the start of to, as far as it lies before asOf.
func (a *account) usedKg(from, to civil.Date) float64 {
	var m3 float64
	for i := range a.estimates {
		m3 += a.estimates[i].usedM3(from, to)
	}
	return m3 / a.m3PerKg
}

// newOutlook returns an outlook with no days yet.
func (a *account) newOutlook(meters []daily.Meter) stock.Outlook {
	o := stock.Outlook{
		CustomerID: a.ID, First: a.date, LastRead: a.asOf, Smart: true, Guessed: a.doubtKg > 0,
		ExpectedKg: make([]float64, 0, OutlookDays), QuantileKg: make([]float64, 0, OutlookDays*len(stock.Scores)),
	}
	for i := range meters {
		o.LastRead = min(o.LastRead, meters[i].LastRead())
		o.Smart = o.Smart && meters[i].Smart
		o.Guessed = o.Guessed || len(meters[i].Spans) == 0
	}
	return o
}
