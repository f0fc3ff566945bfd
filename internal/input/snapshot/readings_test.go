package snapshot_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lpgplan/lpgplan/internal/input/snapshot"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

var day0 = civil.NewDate(2024, 1, 1)

// home returns one customer, whose site holds 48.2 m3, with one meter.
func home(smart bool, digits int, readings []retailer.Reading) *retailer.Records {
	return &retailer.Records{
		Depot:     retailer.Depot{M3PerKg: 0.482},
		Customers: []retailer.Customer{{ID: "c", CylinderKg: 50, Cylinders: 2}},
		Meters:    []retailer.Meter{{ID: "m", CustomerID: "c", Smart: smart, Digits: digits, Readings: readings}},
	}
}

func indexes(everyDays int, values ...float64) []retailer.Reading {
	readings := make([]retailer.Reading, len(values))
	for i, v := range values {
		readings[i] = retailer.Reading{Date: day0.Add(i * everyDays), M3: v}
	}
	return readings
}

func reading(day int, kind retailer.ReadingKind, m3 float64) retailer.Reading {
	return retailer.Reading{Date: day0.Add(day), Kind: kind, M3: m3}
}

func usageOver(day int, days int16, m3 float64) retailer.Reading {
	return retailer.Reading{Date: day0.Add(day), Kind: retailer.Usage, M3: m3, Days: days}
}

// describe writes intervals as from-to:m3, in days after day0.
func describe(use []retailer.Interval) string {
	parts := make([]string, len(use))
	for i, u := range use {
		parts[i] = fmt.Sprintf("%d-%d:%.4g", u.From.Sub(day0), u.To.Sub(day0), u.M3)
	}
	return strings.Join(parts, " ")
}

func kinds(notices []plan.Flag) (all string) {
	for _, n := range notices {
		all += string(n.Kind)
	}
	return all
}

func TestReadingsBecomeUse(t *testing.T) {
	const index, fitted, usage = retailer.Index, retailer.NewIndex, retailer.Usage
	type rows = []retailer.Reading
	for _, c := range []struct {
		name     string
		digits   int
		readings rows
		use      string
		notice   plan.FlagKind
	}{
		{"plain", 0, indexes(1, 10, 11, 13), "0-1:1 1-2:2", ""},
		{"one reading", 0, indexes(1, 10), "", ""},
		{"gap", 0, rows{reading(0, index, 10), reading(5, index, 14)}, "0-5:4", ""},
		{"usage with a gap", 0, rows{reading(0, usage, 1), reading(2, usage, 2)}, "0-1:1 2-3:2", ""},
		{"mix", 0, rows{reading(0, index, 10), reading(1, usage, 2), reading(4, index, 15), reading(4, usage, 3)}, "0-1:1 1-2:2 2-4:2 4-5:3", ""},
		{"usage against the indexes", 0, rows{reading(0, index, 10), reading(1, usage, 9), reading(4, index, 15)}, "0-4:5", ""},
		{"usage of several days", 0, rows{usageOver(0, 30, 20), usageOver(30, 30, 90), reading(60, usage, 3)}, "0-30:20 30-60:90 60-61:3", ""},
		{"usage that is not over yet", 0, rows{usageOver(0, 30, 20), usageOver(30, 30, 25)}, "0-30:20", ""},
		{"usage that overlaps", 0, rows{usageOver(0, 4, 8), reading(1, usage, 9), usageOver(2, 4, 4), reading(6, usage, 1)}, "0-4:8 4-6:2 6-7:1", ""},
		{"usage across an index", 0, rows{usageOver(0, 4, 8), reading(2, index, 10), reading(6, index, 20)}, "0-2:4 2-4:4 4-6:6", ""},
		{"announced change", 0, rows{reading(0, index, 500), reading(1, index, 501), reading(1, fitted, 7), reading(2, index, 9)}, "0-1:1 1-2:2", ""},
		{"change with no last index", 0, rows{reading(0, index, 500), reading(1, fitted, 0), reading(2, index, 2)}, "1-2:2", ""},
		{"rollover", 4, indexes(1, 9997, 9999, 1, 3), "0-1:2 1-2:2 2-3:2", ""},
		{"rollover at the latest reading", 4, indexes(30, 9960, 9985, 12), "0-30:25 30-60:27", ""},
		{"rollover with no digits", 0, indexes(1, 9997, 9999, 1, 3), "0-1:2 2-3:2", plan.FlagFallingIndex},
		{"change far from the wrap", 4, indexes(1, 9900, 9901, 0, 1), "0-1:1 2-3:1", plan.FlagFallingIndex},
		{"change of a young meter", 0, indexes(30, 2, 12, 5, 15, 25), "0-30:10 60-90:10 90-120:10", plan.FlagFallingIndex},
		{"change to a higher dial", 0, indexes(1, 10, 11, 7000, 7001), "0-1:1 2-3:1", plan.FlagFallingIndex},
		{"spike", 0, indexes(1, 100, 101, 1020, 103), "0-1:1 1-3:2", plan.FlagImplausible},
		{"small spike", 0, indexes(1, 100, 101, 112, 103, 104), "0-1:1 1-3:2 3-4:1", plan.FlagImplausible},
		{"small spike before the latest", 0, indexes(1, 100, 101, 112, 103), "0-1:1 1-3:2", plan.FlagImplausible},
		{"two spikes", 0, indexes(1, 100, 101, 112, 113, 104, 105), "0-1:1 1-4:3 4-5:1", plan.FlagImplausible},
		{"dip", 4, indexes(1, 100, 101, 12, 103), "0-1:1 1-3:2", plan.FlagFallingIndex},
		{"two zeros", 4, indexes(1, 100, 101, 0, 0, 104), "0-1:1 1-4:3", plan.FlagFallingIndex},
		{"many zeros", 4, indexes(1, 100, 101, 0, 0, 0, 0, 0, 107), "0-1:1 1-7:6", plan.FlagFallingIndex},
		{"zeros on a young meter", 0, indexes(1, 1, 2, 0, 0, 0, 6), "0-1:1 1-5:4", plan.FlagFallingIndex},
		{"zeros up to now", 4, indexes(1, 100, 101, 0, 0, 0), "0-1:1", plan.FlagFallingIndex},
		{"an error code up to now", 5, indexes(1, 100, 101, 99999, 99999), "0-1:1", plan.FlagImplausible},
		{"a new meter that starts late", 0, indexes(1, 100, 101, 0, 0, 0, 1, 2), "0-1:1 4-5:1 5-6:1", plan.FlagFallingIndex},
		{"another meter's indexes for a while", 0, indexes(1, 100, 101, 700, 702, 704, 706, 106, 107), "0-1:1 1-6:5 6-7:1", plan.FlagImplausible},
		{"a step up that is undone", 0, indexes(1, 100, 101, 132, 133, 134, 135, 106, 107), "0-1:1 1-6:5 6-7:1", plan.FlagImplausible},
		{"a step down that is undone", 0, indexes(1, 100, 101, 72, 73, 74, 75, 106, 107), "0-1:1 1-6:5 6-7:1", plan.FlagFallingIndex},
		{"a repeated index that catches up", 0, indexes(1, 100, 130, 130, 130, 130, 130, 130, 310), "0-1:30 1-7:180", plan.FlagImplausible},
		{"litres", 0, indexes(1, 1000, 1001, 1002e3, 1004e3), "0-1:1 1-2:1 2-3:2", plan.FlagUnitChange},
		{"tenths", 4, indexes(30, 1000.1, 1020.1, 104.21, 106.01), "0-30:20 30-60:22 60-90:18", plan.FlagUnitChange},
		{"kilograms", 0, indexes(1, 1000, 1001, 1002/0.482, 1003/0.482), "0-1:1 1-2:1 2-3:1", plan.FlagUnitChange},
		{"another unit and back", 0, indexes(1, 1000, 1001, 10020, 10030, 10040, 1005, 1006), "0-1:1 1-2:1 2-3:1 3-4:1 4-5:1 5-6:1", plan.FlagUnitChange},
		{"a unit that rounds", 0, indexes(1, 1000, 1001, 10.02, 10.02, 10.04, 10.05, 10.06), "0-1:1 1-5:4 5-6:1", plan.FlagUnitChange},
		{"a wrong unit at first", 0, indexes(1, 10000, 10010, 1002, 1003, 1004, 1005), "0-1:1 1-2:1 2-3:1 3-4:1 4-5:1", plan.FlagUnitChange},
		{"flicker", 0, indexes(1, 100, 101, 101.01, 101, 101.01, 101), "0-1:1 1-2:0.01 2-3:0 3-4:0 4-5:0", ""},
		{"small dip", 0, indexes(30, 100, 120, 140, 130, 180), "0-30:20 30-60:20 60-120:40", ""},
		{"slip in the first reading", 0, indexes(1, 1000, 101, 102), "1-2:1", plan.FlagFallingIndex},
		{"latest falls", 4, indexes(1, 100, 101, 12), "0-1:1", plan.FlagFallingIndex},
		{"latest is absurd", 0, indexes(30, 100, 115, 1300), "0-30:15", plan.FlagImplausible},
		{"cold spell", 0, indexes(30, 100, 103, 106, 166), "0-30:3 30-60:3 60-90:60", ""},
		{"leak", 0, indexes(1, 100, 100.5, 140.5), "0-1:0.5 1-2:40", ""},
		{"lasting heavy use", 0, indexes(1, 0, 1, 101, 211, 311), "0-1:1 1-2:100 2-3:110 3-4:100", ""},
		{"absurd usage", 0, rows{reading(0, usage, 1), reading(1, usage, 9999), reading(2, usage, 9999)}, "0-1:1", plan.FlagImplausible},
		{"negative usage", 0, rows{reading(0, usage, 1), reading(1, usage, -4)}, "0-1:1", plan.FlagImplausible},
		{"not a number", 0, indexes(1, 1, math.NaN(), 3), "0-2:2", plan.FlagImplausible},
	} {
		t.Run(c.name, func(t *testing.T) {
			snap, notices := snapshot.Take(home(false, c.digits, c.readings), c.readings[len(c.readings)-1].Date+1)
			if diff := cmp.Diff([]string{c.use, string(c.notice)}, []string{describe(snap.Meters[0].Use), kinds(notices)}); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestReplacementsVouchForHighUse(t *testing.T) {
	records := home(false, 0, indexes(30, 100, 105, 255))
	if snap, _ := snapshot.Take(records, day0+60); len(snap.Meters[0].Use) != 1 {
		t.Errorf("three banks with no replacement were believed: %s", describe(snap.Meters[0].Use))
	}
	records.Customers[0].Replaced = []civil.Date{day0 + 40, day0 + 50}
	if snap, _ := snapshot.Take(records, day0+60); len(snap.Meters[0].Use) != 2 {
		t.Errorf("three banks with two replacements were not believed: %s", describe(snap.Meters[0].Use))
	}
}

func TestSilenceAndStaleness(t *testing.T) {
	for _, c := range []struct {
		smart         bool
		every, after  int
		silent, stale bool
	}{
		{true, 1, 0, false, false}, {true, 1, 1, false, true}, {true, 1, 8, true, true},
		{false, 30, 40, false, false}, {false, 30, 50, false, true}, {false, 30, 80, true, true},
		{false, 90, 100, false, false},
	} {
		records := home(c.smart, 0, indexes(c.every, 1, 2, 3))
		asOf := day0.Add(2*c.every + c.after)
		snap, notices := snapshot.Take(records, asOf)
		if silent, stale := kinds(notices) == string(plan.FlagSilentMeter), snapshot.Stale(&snap).String(); silent != c.silent || (stale != "") != c.stale {
			t.Errorf("%+v: notices %v, stale %q", c, notices, stale)
		}
		records.Customers[0].ActiveTo = asOf - 1
		if snap, notices = snapshot.Take(records, asOf); len(notices) > 0 || snapshot.Stale(&snap).String() != "" {
			t.Errorf("%+v: a former customer gave %v, %q", c, notices, snapshot.Stale(&snap).String())
		}
	}
}
