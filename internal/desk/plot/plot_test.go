package plot

import (
	"slices"
	"strings"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

var today = civil.NewDate(2024, 11, 19)

// site holds 100 kg, which make 50 m³. It was filled 20 and 10 days ago, and last read 4 days ago.
func site() *retailer.Snapshot {
	return &retailer.Snapshot{
		Depot: retailer.Depot{M3PerKg: 0.5}, AsOf: today,
		Customers: []retailer.Customer{{CylinderKg: 50, Cylinders: 2, Replaced: []civil.Date{today - 20, today - 10}}},
		Meters:    []retailer.MeterUse{{Use: []retailer.Interval{{From: today - 20, To: today - 12, M3: 16}, {From: today - 12, To: today - 4, M3: 8}}}},
	}
}

func TestAReadingShowsTheLastBankLessTheUseSince(t *testing.T) {
	c := Draw(site(), []stock.Row{{Date: today, RemainingKg: 80, RemainingP05Kg: 70, RemainingP95Kg: 85}, {Date: today + 1, RemainingKg: 78}}, false)
	var leftKg []float64
	for _, r := range c.Readings {
		leftKg = append(leftKg, r.Value)
	}
	if !slices.Equal(leftKg, []float64{100 - 32, 100 - 12}) || len(c.Replacements) != 2 {
		t.Errorf("the readings leave %v kg, with %d replacements", leftKg, len(c.Replacements))
	}
	if c.Band == "" || c.Unread == "" || c.y(100) != gasTop || c.Zero != gasBottom {
		t.Errorf("the chart is %+v", c)
	}
}

func TestTheLineStopsWhereOneMeterIsNotKnown(t *testing.T) {
	snap := site()
	snap.Meters = append(snap.Meters, retailer.MeterUse{Use: []retailer.Interval{{From: today - 20, To: today - 12, M3: 4}}})
	if c := Draw(snap, nil, false); len(c.Readings) != 1 || c.Readings[0].Value != 100-40 {
		t.Errorf("the readings are %+v", c.Readings)
	}
}

func TestASiteWithNoRecordsHasAnEmptyChart(t *testing.T) {
	c := Draw(&retailer.Snapshot{Depot: retailer.Depot{M3PerKg: 0.5}, AsOf: today, Customers: make([]retailer.Customer, 1)}, nil, true)
	if strings.TrimSpace(c.Metered+c.Use+c.Band) != "" || len(c.Dates) == 0 || len(c.GasTicks) == 0 {
		t.Errorf("the chart is %+v", c)
	}
}
