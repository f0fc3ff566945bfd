// Package siting ranks conventional meters by the cost that daily readings would save.
//
// A visit is timed against a stock that is known only to within some error. Too
// early sends gas back, which is paid for in later visits; too late costs dry
// days. With
//
//	s  the standard deviation of that error in kg, u the use in kg a day,
//	a  the long-run cost of bringing a kg, b the price of a dry day over u,
//
// the best timing costs s (a + b) phi(z) a cycle, where Phi(z) = b / (a + b): the
// newsvendor's result. A meter's saving is that cost at its present error less
// the cost at a smart meter's, over the cycles of a year at its recorded use.
package siting

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/list/priced"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

const (
	yearDays = 365
	// leastUsedShare bounds the share of a bank that the margin for error may take.
	leastUsedShare = 0.3
)

// Row is one conventional meter with what a smart one in its place would save.
type Row struct {
	Rank       int    `json:"rank" parquet:"rank"` // from 1
	MeterID    string `json:"meter_id" parquet:"meter_id"`
	CustomerID string `json:"customer_id" parquet:"customer_id"`
	Depot      string `json:"depot" parquet:"depot"`
	// SavingMin is minutes of work a year, dry days and kilometres counted at their prices.
	SavingMin float64 `json:"saving_min_per_year" parquet:"saving_min_per_year"`
	UseKg     float64 `json:"use_kg_per_year" parquet:"use_kg_per_year"`
	// ErrorKg and SmartErrorKg are the standard deviation of the customer's stock
	// at a visit in its busiest weeks, as it is and with daily readings.
	ErrorKg      float64 `json:"error_kg" parquet:"error_kg"`
	SmartErrorKg float64 `json:"smart_error_kg" parquet:"smart_error_kg"`
	// SiteMeters counts the customer's conventional meters. They share its
	// saving, which is earned in full only when all of them are converted.
	SiteMeters int `json:"site_meters" parquet:"site_meters"`
}

// Rank returns a snapshot's conventional meters, the greatest saving first.
// The outlooks are those of its customers, in order. Customers who have left are passed over.
func Rank(snap *retailer.Snapshot, outlooks []stock.Outlook, p priced.Params) []Row {
	in := list.Input{Depot: snap.Depot, Date: snap.AsOf}
	for i := range snap.Customers {
		in.All = append(in.All, list.Candidate{Customer: &snap.Customers[i], Outlook: &outlooks[i]})
	}
	metersOf := map[string][]*retailer.MeterUse{}
	for i := range snap.Meters {
		m := &snap.Meters[i]
		metersOf[m.CustomerID] = append(metersOf[m.CustomerID], m)
	}
	tariff, smartDays := priced.NewTariff(&in, p), smartErrorDays(outlooks)
	var sites []*site
	for _, c := range in.All {
		meters := metersOf[c.Customer.ID]
		left := c.Customer.Ended(snap.AsOf)
		if left || !slices.ContainsFunc(meters, func(m *retailer.MeterUse) bool { return !m.Smart }) {
			continue
		}
		s := newSite(c, meters, snap)
		s.visitMin, _ = tariff.Visit(c.Customer)
		s.dryDayMin = cmp.Or(c.Customer.DryDayPriceMin, p.DryDayPriceMin)
		if c.Customer.ReserveCylinders > 0 {
			s.dryDayMin *= p.ReserveDayShare
		}
		sites = append(sites, s)
	}
	shrinkErrors(sites)
	var rows []Row
	for _, s := range sites {
		rows = append(rows, s.rows(snap.Depot.ID, smartDays)...)
	}
	return Merge(rows)
}

// Merge ranks the rows of one or more depots together.
func Merge(depots ...[]Row) []Row {
	rows := slices.Concat(depots...)
	slices.SortFunc(rows, func(a, b Row) int {
		return cmp.Or(cmp.Compare(b.SavingMin, a.SavingMin), cmp.Compare(a.MeterID, b.MeterID))
	})
	for i := range rows {
		rows[i].Rank = i + 1
	}
	return rows
}

// rows shares a site's saving among its conventional meters by the variance that each brings.
func (s *site) rows(depot string, smartDays float64) []Row {
	whole := Row{CustomerID: s.customer.ID, Depot: depot, SiteMeters: len(s.conventional)}
	for _, dailyKg := range s.dailyKg {
		nowKg := s.errorKg(dailyKg)
		smartKg := min(smartDays*dailyKg, nowKg)
		whole.SavingMin += (s.dailyCost(dailyKg, nowKg) - s.dailyCost(dailyKg, smartKg)) * yearDays / float64(len(s.dailyKg))
		whole.ErrorKg, whole.SmartErrorKg = max(whole.ErrorKg, nowKg), max(whole.SmartErrorKg, smartKg)
	}
	squares := 0.0
	for _, m := range s.conventional {
		squares += m.yearKg * m.yearKg
	}
	rows := make([]Row, len(s.conventional))
	for i, m := range s.conventional {
		rows[i] = whole
		rows[i].MeterID, rows[i].UseKg = m.id, m.yearKg
		if squares > 0 {
			rows[i].SavingMin *= m.yearKg * m.yearKg / squares
		}
	}
	return rows
}

// dailyCost returns what an error in the stock costs a day, at the best timing of visits.
func (s *site) dailyCost(dailyKg, errorKg float64) float64 {
	capacityKg := s.customer.CapacityKg()
	if dailyKg <= 0 || s.dryDayMin <= 0 || s.visitMin <= 0 {
		return 0
	}
	early, late := s.visitMin/capacityKg, s.dryDayMin/dailyKg
	z := distuv.UnitNormal.Quantile(min(late/(early+late), math.Nextafter(1, 0)))
	usedKg := max(capacityKg-max(z, 0)*errorKg, leastUsedShare*capacityKg)
	return errorKg * (early + late) * distuv.UnitNormal.Prob(z) * dailyKg / usedKg
}
