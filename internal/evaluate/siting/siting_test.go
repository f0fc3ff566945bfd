package siting_test

import (
	"math"
	"testing"

	"github.com/lpgplan/lpgplan/internal/evaluate/siting"
	"github.com/lpgplan/lpgplan/internal/list/priced"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

// home is a customer that is read every 30 days, and whose unread use is known to within a share.
type home struct {
	id                   string
	dailyKg, bankKg, off float64
	readAgo, meters      int
	priceMin             float64
	smart                bool
}

func rank(homes ...home) map[string]siting.Row {
	today := civil.NewDate(2024, 11, 5)
	snap := retailer.Snapshot{AsOf: today, Depot: retailer.Depot{M3PerKg: 1}}
	var outlooks []stock.Outlook
	for _, h := range homes {
		snap.Customers = append(snap.Customers, retailer.Customer{ID: h.id, At: geo.Point{Lat: 0.05}, CylinderKg: h.bankKg,
			Cylinders: 1, ServiceMin: 10, DryDayPriceMin: h.priceMin, Replaced: []civil.Date{today - 40}})
		read := today.Add(-h.readAgo)
		for k := range h.meters {
			use := []retailer.Interval{{From: read - 30, To: read, M3: 30 * h.dailyKg / float64(h.meters)}}
			snap.Meters = append(snap.Meters, retailer.MeterUse{ID: h.id + string(rune('1'+k)), CustomerID: h.id, Smart: h.smart, Use: use})
		}
		o := stock.Outlook{CustomerID: h.id, First: today, LastRead: read, Smart: h.smart}
		for d := range 29 {
			unreadKg := h.dailyKg * float64(h.readAgo+d)
			o.AppendNormal(h.bankKg-unreadKg, h.off*unreadKg)
		}
		outlooks = append(outlooks, o)
	}
	rows := map[string]siting.Row{}
	for _, r := range siting.Rank(&snap, outlooks, priced.DefaultParams()) {
		rows[r.MeterID] = r
	}
	return rows
}

func TestWhatRaisesASaving(t *testing.T) {
	rows := rank(
		home{"plain", 2, 100, 0.2, 10, 1, 0, false},
		home{"erratic", 2, 100, 0.4, 10, 1, 0, false},
		home{"small bank", 2, 50, 0.2, 10, 1, 0, false},
		home{"clinic", 2, 100, 0.2, 10, 1, 500, false},
		home{"large and steady", 6, 300, 0.05, 10, 1, 0, false},
		home{"read yesterday", 2, 100, 0.2, 1, 1, 0, false},
		home{"flats", 2, 100, 0.2, 10, 2, 0, false},
		home{"vacant", 0, 100, 0.2, 10, 1, 0, false},
		home{"smart", 2, 100, 0.2, 1, 1, 0, true},
	)
	plain := rows["plain1"]
	for _, id := range []string{"erratic1", "small bank1", "clinic1"} {
		if rows[id].Rank >= plain.Rank {
			t.Errorf("%+v should rank above %+v", rows[id], plain)
		}
	}
	if large := rows["large and steady1"]; large.Rank <= plain.Rank {
		t.Errorf("use alone put %+v above %+v", large, plain)
	}
	for name, savingMin := range map[string]float64{"read yesterday": rows["read yesterday1"].SavingMin, "flats": rows["flats1"].SavingMin + rows["flats2"].SavingMin} {
		if math.Abs(savingMin-plain.SavingMin) > 1e-6 {
			t.Errorf("%s saves %v minutes, a like home %v", name, savingMin, plain.SavingMin)
		}
	}
	if _, listed := rows["smart1"]; listed || rows["vacant1"].SavingMin != 0 || rows["vacant1"].Rank != len(rows) {
		t.Errorf("a smart meter is listed, or a vacant home saves something: %+v", rows)
	}
}
