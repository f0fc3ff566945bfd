package input

import (
	"context"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

var (
	meterKinds = choice{
		yes: strings.Fields("smart スマート スマートメーター スマートメータ 自動 自動検針 遠隔 遠隔検針 集中監視 lpwa ncu"),
		no:  strings.Fields("conventional manual 従来 従来型 従来メーター 従来型メーター 通常 一般 普通 手動 手検針 訪問検針 目視"),
	}
	dialDigits = quantity{low: 0, high: 12, small: true, whole: true, units: []string{"桁"}}
)

const meterBackwards notice.Kind = "meter_backwards"

type meter struct {
	depot, index    int32 // where it stands in the source
	id              string
	customer        *customer
	smart           bool
	digits          int
	fitted, removed civil.Date
	origin
}

func (m *meter) sameAs(other *meter) bool {
	sameDates := m.fitted == other.fitted && m.removed == other.removed
	return m.customer == other.customer && m.smart == other.smart && m.digits == other.digits && sameDates
}

func (r *reader) readMeters(ctx context.Context) error {
	t := r.tables[schema.Meters]
	err := r.scan(ctx, t.Table, func(w *row) error {
		m := r.parseMeter(w)
		return enrol(&r.meters, w, m.id, m)
	})
	r.customers.requireMatch(&r.log, t)
	r.meters.partial = t.broken
	r.placeMeters()
	return err
}

func (r *reader) parseMeter(w *row) *meter {
	digits, _ := w.number(schema.Digits, &dialDigits)
	m := &meter{
		id: strings.Clone(w.id(schema.MeterID)), customer: r.customers.find(w), origin: w.origin(),
		smart: w.choose(schema.Kind, meterKinds), digits: int(digits),
		fitted: w.spareDate(schema.Fitted), removed: w.spareDate(schema.Removed),
	}
	if !m.removed.IsZero() && m.removed < m.fitted {
		w.reject(schema.Removed, meterBackwards.With(nil), correctADate.With(nil))
	}
	return m
}

// placeMeters gives each depot the meters of its customers.
func (r *reader) placeMeters() {
	counts := make([]int, len(r.source.depots))
	for _, m := range r.meters.sorted() {
		if m.customer == nil {
			r.meters.byID[m.id] = nil
		} else {
			r.sortedMeters = append(r.sortedMeters, m)
			counts[m.customer.depot]++
		}
	}
	for i, d := range r.source.depots {
		d.meters = slices.Grow(d.meters, counts[i])
	}
	for _, m := range r.sortedMeters {
		d := r.source.depots[m.customer.depot]
		m.customer.metered = true
		m.depot, m.index = int32(m.customer.depot), int32(len(d.meters))
		d.meters = append(d.meters, retailer.Meter{
			ID: m.id, CustomerID: m.customer.ID, Smart: m.smart, Digits: m.digits, Fitted: m.fitted, Removed: m.removed,
		})
	}
}
