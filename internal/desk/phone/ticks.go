package phone

import (
	"cmp"
	"context"
	"encoding/json"
	"net/http"
	"slices"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/entry"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/publish/driverlink"
	"github.com/lpgplan/lpgplan/internal/publish/report"
)

const (
	// A phone sends a longer queue in parts.
	mostTicks   = 25
	longestBody = 64 << 10
	// confirmWithin is how long a phone waits. It then keeps its ticks and sends them again.
	confirmWithin = 12 * time.Second
)

// tick is a tick, or the undoing of one, as a phone has it.
type tick struct {
	ID         string     `json:"id"`
	Kind       entry.Kind `json:"kind"`
	CustomerID string     `json:"customer_id,omitempty"`
	// At is when it was tapped, in milliseconds since 1970 by the desk's clock.
	At      int64            `json:"at"`
	Indexes []entry.Index    `json:"indexes,omitempty"`
	PutIn   []plan.Cylinders `json:"put_in,omitempty"`
	LeftKg  *float64         `json:"left_kg,omitempty"`
	Note    string           `json:"note,omitempty"`
	Undoes  string           `json:"undoes,omitempty"`
}

// receipt confirms that all ticks but the refused ones are durable.
type receipt struct {
	// Refused has, by ID, why a tick can never be recorded. The page has a phrase for each reason.
	Refused map[string]refusal `json:"refused"`
}

type refusal string

const (
	notOnSheet refusal = "not_on_sheet"
	tooEarly   refusal = "too_early"
	impossible refusal = "impossible"
)

func (s *server) takeTicks(w http.ResponseWriter, r *http.Request, pass driverlink.Pass) error {
	var ticks []tick
	if err := json.NewDecoder(http.MaxBytesReader(w, r.Body, longestBody)).Decode(&ticks); err != nil || len(ticks) > mostTicks {
		return errMalformed
	}
	ctx, cancel := context.WithTimeout(r.Context(), confirmWithin)
	defer cancel()
	current, err := s.plans.inForce(ctx, pass)
	if err != nil {
		return err
	}
	var entries []entry.Entry
	confirmed := receipt{Refused: map[string]refusal{}}
	for _, t := range ticks {
		e, why, err := s.judge(ctx, t, pass, current)
		switch {
		case err != nil:
			return err
		case why != "":
			confirmed.Refused[t.ID] = why
		default:
			entries = append(entries, e)
		}
	}
	if len(entries) > 0 {
		if err := s.Submit(ctx, current.depot, entries...); err != nil {
			return err
		}
	}
	reply(w, http.StatusOK, confirmed)
	return nil
}

// judge returns the entry of a tick, or why there can be none. Truck, date and author come from the pass alone.
func (s *server) judge(ctx context.Context, t tick, pass driverlink.Pass, current *depotPlan) (entry.Entry, refusal, error) {
	now, opens := s.Now(), pass.Date.At(0, current.zone)
	if now.Before(opens) {
		return entry.Entry{}, tooEarly, nil
	}
	at := time.UnixMilli(t.At)
	if at.After(now) || at.Before(opens) {
		at = now
	}
	e := entry.Entry{ID: t.ID, Kind: t.Kind, Date: pass.Date, TruckID: pass.Truck, By: "driver " + pass.Truck, At: at.In(current.zone)}
	switch {
	case t.Kind == entry.Undo:
		e.Undoes = t.Undoes
	case !t.Kind.IsTick():
		return e, impossible, nil
	default:
		stop, found, err := s.plans.stop(ctx, current, pass.Truck, t.CustomerID)
		if err != nil || !found {
			return e, notOnSheet, err
		}
		if !t.fill(&e, stop, current) {
			return e, impossible, nil
		}
	}
	if sound := e.Check() == nil; !sound {
		return e, impossible, nil
	}
	return e, "", nil
}

// fill copies what was entered at a stop, and reports whether its meters are the stop's and its sizes the depot's.
func (t tick) fill(e *entry.Entry, stop report.DriverStop, current *depotPlan) bool {
	e.CustomerID, e.Indexes, e.LeftKg, e.Note = t.CustomerID, t.Indexes, t.LeftKg, t.Note
	if civil.DateOf(e.At) == e.Date { // the next morning, the hour of the visit is not known
		e.Time = civil.NewClock(e.At.Hour(), e.At.Minute())
	}
	for _, index := range t.Indexes {
		if !slices.ContainsFunc(stop.Meters, func(m report.DriverMeter) bool { return m.ID == index.MeterID }) {
			return false
		}
	}
	var bank retailer.Bank
	for _, lot := range t.PutIn {
		if lot.Count < 1 || !slices.Contains(current.sizesKg, lot.Kg) {
			return false
		}
		bank = append(bank, retailer.Lot{Kg: lot.Kg, Count: lot.Count})
	}
	slices.SortFunc(bank, func(a, b retailer.Lot) int { return cmp.Compare(b.Kg, a.Kg) })
	if len(bank) == 1 {
		e.Cylinders, e.CylinderKg = bank[0].Count, bank[0].Kg
	} else {
		e.Bank = bank.String()
	}
	return true
}

func tickOf(e entry.Entry, current *depotPlan) tick {
	t := tick{ID: e.ID, Kind: e.Kind, CustomerID: e.CustomerID, At: e.At.UnixMilli(), Indexes: e.Indexes, LeftKg: e.LeftKg}
	if e.Time > 0 {
		t.At = e.Date.At(e.Time, current.zone).UnixMilli()
	}
	if e.Bank != "" || e.Cylinders > 0 && e.CylinderKg > 0 {
		t.PutIn = plan.Stop{Cylinders: e.Cylinders, CylinderKg: e.CylinderKg, Bank: e.Bank}.Gets().List()
	}
	return t
}
