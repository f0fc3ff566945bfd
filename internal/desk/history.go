package desk

import (
	"net/http"
	"slices"

	"github.com/lpgplan/lpgplan/internal/desk/plot"
	"github.com/lpgplan/lpgplan/internal/input/snapshot"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

// rowsShown is how many of a customer's latest readings, and of its visits, are listed.
const rowsShown = 8

type historyView struct {
	Chart    *plot.Chart
	Readings []readingRow
	Events   []eventRow
}

type readingRow struct {
	retailer.Reading
	Meter string
}

// IsUsage tells the gas used from a figure on the dial.
func (r readingRow) IsUsage() bool { return r.Kind == retailer.Usage }

// eventRow is a replacement, a visit not made or a sighting.
type eventRow struct {
	Date  civil.Date
	State string
	PutKg float64
	Swap  retailer.Swap
}

// history shows a customer's records beside its forecast.
func (d *Desk) history(w http.ResponseWriter, r *request) error {
	id := r.Form.Get("id")
	all, err := d.recordsOf(r.Context(), r, id)
	if err != nil {
		return err
	}
	own := oneCustomer(all, id)
	if len(own.Customers) == 0 {
		return refuse(http.StatusNotFound, "desk.no_customer", clip(id), r.Depot)
	}
	part, err := d.partInForce(r.Context(), r.Date, r.Depot)
	if err != nil {
		return err
	}
	var forecast []stock.Row
	if part.Folder != "" {
		forecasts, err := d.stockIn(r.Context(), part.Folder)
		if err != nil {
			return err
		}
		forecast = forecasts[id]
	}
	cleaned, _ := snapshot.Take(&own, r.Today)
	return sendFragment(w, r, "history", historyView{
		Chart:    plot.Draw(&cleaned, forecast, r.Form.Has("narrow")),
		Readings: latestReadings(own.Meters), Events: latestEvents(&cleaned.Customers[0]),
	})
}

func latestReadings(meters []retailer.Meter) (rows []readingRow) {
	for _, m := range meters {
		for _, reading := range m.Readings[max(len(m.Readings)-rowsShown, 0):] {
			rows = append(rows, readingRow{reading, m.ID})
		}
	}
	slices.SortStableFunc(rows, func(a, b readingRow) int { return b.Date.Sub(a.Date) })
	return rows[:min(len(rows), max(rowsShown, len(meters)))]
}

func latestEvents(c *retailer.Customer) (rows []eventRow) {
	for _, day := range c.Replaced {
		rows = append(rows, eventRow{day, "replaced", c.PutKg(c.SwapOn(day)), c.SwapOn(day)})
	}
	for _, day := range c.Missed {
		rows = append(rows, eventRow{Date: day, State: "not_made"})
	}
	for _, s := range c.Sightings {
		rows = append(rows, eventRow{Date: s.Date, State: string(s.Seen)})
	}
	slices.SortStableFunc(rows, func(a, b eventRow) int { return b.Date.Sub(a.Date) })
	return rows[:min(len(rows), rowsShown)]
}
