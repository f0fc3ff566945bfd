package input

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	unknownSighting  notice.Kind = "unknown_sighting"
	writeSighting    notice.Kind = "write_sighting"
	absenceBackwards notice.Kind = "absence_backwards"
	absenceEndless   notice.Kind = "absence_endless"
	writeUntil       notice.Kind = "write_until"
	absenceLong      notice.Kind = "absence_long"
	checkUntil       notice.Kind = "check_until"
	noStandbyBank    notice.Kind = "no_standby_bank"
	writeReserve     notice.Kind = "write_reserve"
)

// longAbsenceDays is longer than most people are away, and shorter than a slip in the year makes it.
const longAbsenceDays = 90

// sightingWords are the ways to write each kind, as cell.Key gives them.
var sightingWords = map[retailer.Seen][]string{
	retailer.NoGas:     strings.Fields("nogas outofgas runout ranout ガス切れ ガス切 ガス欠 ガスなし"),
	retailer.OnReserve: strings.Fields("onreserve reserve red 予備 予備側 予備使用中 予備側使用中 赤 赤表示 切替済 切替済み 切替"),
	retailer.Away:      strings.Fields("away absent 不在 長期不在 留守"),
}

func (r *reader) readSightings(ctx context.Context) error {
	err := r.scan(ctx, schema.Sightings, func(w *row) error {
		if date, ok := w.pastDate(); ok {
			r.noteSighting(w, date)
		}
		return nil
	})
	r.customers.requireMatch(&r.log, r.tables[schema.Sightings])
	for _, c := range r.sortedCustomers {
		c.Sightings = settleSightings(c.Sightings)
	}
	return err
}

func (r *reader) noteSighting(w *row, date civil.Date) {
	c := r.customers.find(w)
	s := retailer.Sighting{Date: date, Seen: parseSeen(w)}
	if s.Seen == retailer.Away {
		s.Until = w.optionalDate(schema.Until)
		if !s.Until.IsZero() && s.Until < date {
			w.reject(schema.Until, absenceBackwards.With(nil), correctADate.With(nil))
		}
	}
	if c == nil || w.bad {
		return
	}
	if s.Until >= r.opt.Until && s.Until > date.Add(longAbsenceDays) {
		w.doubt(c.depot, schema.Until, absenceLong.With(nil), checkUntil.With(notice.Fields{"customer": c.ID}))
	}
	if recent := date.Add(unmarkedDays) >= r.opt.Until; recent {
		switch {
		case s.Seen == retailer.Away && s.Until.IsZero():
			w.doubt(c.depot, schema.Until, absenceEndless.With(nil), writeUntil.With(notice.Fields{"customer": c.ID}))
		case s.Seen == retailer.OnReserve && c.ReserveCylinders == 0:
			w.doubt(c.depot, schema.Seen, noStandbyBank.With(nil), writeReserve.With(notice.Fields{"customer": c.ID}))
		}
	}
	c.Sightings = append(c.Sightings, s)
}

func parseSeen(w *row) retailer.Seen {
	word := cell.Key(w.cell(schema.Seen).String())
	for seen, words := range sightingWords {
		if slices.Contains(words, word) {
			return seen
		}
	}
	w.reject(schema.Seen, unknownSighting.With(nil), writeSighting.With(nil))
	return ""
}

// settleSightings puts sightings in order of date. Of two of one kind on one
// day the later row counts, so that an absence can be corrected.
func settleSightings(sightings []retailer.Sighting) []retailer.Sighting {
	order := func(a, b retailer.Sighting) int {
		return cmp.Or(cmp.Compare(a.Date, b.Date), cmp.Compare(a.Seen, b.Seen))
	}
	slices.Reverse(sightings)
	slices.SortStableFunc(sightings, order)
	return slices.Clip(slices.CompactFunc(sightings, func(a, b retailer.Sighting) bool { return order(a, b) == 0 }))
}
