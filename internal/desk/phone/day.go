package phone

import (
	"net/http"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/entry"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/publish/daybook"
	"github.com/lpgplan/lpgplan/internal/publish/driverlink"
	"github.com/lpgplan/lpgplan/internal/publish/report"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

// truckDay is all that a phone is told.
type truckDay struct {
	report.DriverSheet
	Truck    string           `json:"truck"`
	Date     report.Bilingual `json:"date"`
	Language string           `json:"language"`
	Revision string           `json:"revision"`
	Zone     string           `json:"zone"`
	SizesKg  []float64        `json:"sizes_kg"`
	// The instants are in milliseconds since 1970. The phone goes by the desk's clock, not its own.
	Now     int64 `json:"now"`
	Opens   int64 `json:"opens"`
	Expires int64 `json:"expires"`

	// Ticks are those of the sheet's stops, by whoever made them.
	Ticks []shownTick `json:"ticks"`
	// News is, by customer, what the office has entered that the plan may not know yet.
	News map[string][]report.Bilingual `json:"news"`
}

type shownTick struct {
	tick
	// Own says that this truck made the tick, and so can undo it.
	Own bool `json:"own"`
}

func (s *server) serveDay(w http.ResponseWriter, r *http.Request, pass driverlink.Pass) error {
	current, err := s.plans.inForce(r.Context(), pass)
	if err != nil {
		return err
	}
	entries, err := daybook.Read(r.Context(), s.Data, current.depot, pass.Date)
	if err != nil {
		return err
	}
	day := truckDay{
		DriverSheet: *current.sheets[pass.Truck], Truck: pass.Truck, Language: current.language, Revision: current.revision,
		Date: report.InBoth(func(l words.Language) string { return l.Day(pass.Date) }), Zone: current.zone.String(), SizesKg: current.sizesKg,
		Now: s.Now().UnixMilli(), Opens: pass.Date.At(0, current.zone).UnixMilli(), Expires: pass.Expires.UnixMilli(),
		News: map[string][]report.Bilingual{},
	}
	for _, e := range entries {
		stop, onSheet := day.Stop(e.CustomerID)
		if own := e.Kind.IsTick() && e.TruckID == pass.Truck; own && !onSheet {
			if stop, onSheet, err = s.plans.stop(r.Context(), current, pass.Truck, e.CustomerID); err != nil {
				return err
			} else if onSheet {
				day.Former = append(slices.Clip(day.Former), stop)
			}
		}
		if onSheet {
			day.add(e, stop, current)
		}
	}
	reply(w, http.StatusOK, day)
	return nil
}

// add notes an entry about one of the sheet's stops.
func (d *truckDay) add(e entry.Entry, stop report.DriverStop, current *depotPlan) {
	news := func(key string, argument func(words.Language) string) {
		said := report.InBoth(func(l words.Language) string { return l.Say(key, argument(l)) })
		if !slices.ContainsFunc(slices.Concat(stop.Warnings, d.News[e.CustomerID]), func(old report.Bilingual) bool { return old[words.English] == said[words.English] }) {
			d.News[e.CustomerID] = append(d.News[e.CustomerID], said)
		}
	}
	date := func(l words.Language) string { return l.Day(e.Date) }
	otherTrucks := e.TruckID != "" && e.TruckID != d.Truck
	triedAgain := stop.State == plan.StatePlanned && daybook.KnownTo(current.replan, e)
	switch {
	case e.Kind == entry.NotMade && (otherTrucks || triedAgain): // the stop is still open for this truck
	case e.Kind.IsTick():
		d.Ticks = append(d.Ticks, shownTick{tickOf(e, current), e.TruckID == d.Truck})
	case e.Kind == entry.NoGas:
		news("sheet.no_gas", date)
	case e.Kind == entry.Hold:
		news("phone.held", date)
	case e.Kind == entry.Visit && otherTrucks:
		news("phone.given_away", func(words.Language) string { return e.TruckID })
	}
}
