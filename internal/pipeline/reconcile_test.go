package pipeline

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/lpgplan/lpgplan/internal/forecast"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// office is a depot on the evening of a Thursday, with the customers A to F and the trucks t1 and t2.
type office struct {
	retailer.Snapshot
	stops []PublishedStop
}

var thursday = civil.NewDate(2024, 11, 21)

func newOffice() *office {
	o := &office{Snapshot: retailer.Snapshot{AsOf: thursday, Depot: retailer.Depot{
		Calendar: retailer.Calendar{Workdays: civil.MondayToFriday}, Trucks: []retailer.Truck{{ID: "t1"}, {ID: "t2"}},
	}}}
	for _, id := range "ABCDEF" {
		o.Customers = append(o.Customers, retailer.Customer{ID: string(id), CylinderKg: 50, Cylinders: 2, Replaced: []civil.Date{thursday - 40}})
	}
	return o
}

// publish puts a truck's stops in force, each with two 20 kg cylinders.
func (o *office) publish(day civil.Date, truck, customers string) {
	for _, id := range customers {
		o.stops = append(o.stops, PublishedStop{Date: day, Truck: truck, CustomerID: string(id), Cylinders: 2, CylinderKg: 20})
	}
}

// returnSheet takes a sheet whose lines are marked y, n or _, as "Ay B_".
func (o *office) returnSheet(day civil.Date, truck, lines string) {
	for line := range strings.FieldsSeq(lines) {
		c := customerOf(&o.Snapshot, line[:1])
		c.SheetLines = append(c.SheetLines, retailer.SheetLine{Date: day, TruckID: truck})
		switch line[1] {
		case 'y':
			c.Replace(retailer.Swap{Date: day})
		case 'n':
			c.Missed = append(c.Missed, day)
		default:
			c.Unmarked = append(c.Unmarked, day)
		}
	}
}

// tick marks stops as a phone does, one by one.
func (o *office) tick(day civil.Date, truck, lines string) {
	o.returnSheet(day, truck, lines)
	for line := range strings.FieldsSeq(lines) {
		customerOf(&o.Snapshot, line[:1]).SheetLines[0].Ticked = true
	}
}

func TestPlannedIsNotDelivered(t *testing.T) {
	wednesday, tuesday := thursday-1, thursday-2
	for name, c := range map[string]struct {
		happen  func(*office)
		paper   bool
		assumed string // customers, with the chance in percent that each was missed
		told    string // kinds of notice; those that lead the warnings have a !
	}{
		"the truck is on the road": {
			happen: func(o *office) { o.publish(thursday, "t1", "AB") }, assumed: "A2 B2"},
		"the driver has ticked some stops so far": {
			happen: func(o *office) { o.publish(thursday, "t1", "ABCD"); o.tick(thursday, "t1", "Ay Bn") }, assumed: "C2 D2"},
		"the phone went dead on Wednesday": {
			happen: func(o *office) { o.publish(wednesday, "t1", "ABC"); o.tick(wednesday, "t1", "Ay") }, assumed: "B7 C7", told: "!sheet_missing_assumed"},
		"the retailer misses many stops": {
			happen: func(o *office) { o.Depot.MissedShare = 0.08; o.publish(thursday, "t1", "A") }, assumed: "A8"},
		"the first revision's sheet came back": {
			happen: func(o *office) { o.publish(thursday, "t1", "BCD"); o.returnSheet(thursday, "t1", "Ay By") }, told: "stops_off_sheet"},
		"that sheet names no truck": {
			happen: func(o *office) { o.publish(thursday, "t1", "CD"); o.returnSheet(thursday, "", "Ay By") }, told: "stops_off_sheet"},
		"the other driver may have had the first revision too": {
			happen: func(o *office) {
				o.publish(thursday, "t1", "BC")
				o.publish(thursday, "t2", "D")
				o.returnSheet(thursday, "t1", "Ay By")
			}, assumed: "D25", told: "stops_off_sheet"},
		"the sheets of an earlier revision name no truck": {
			happen: func(o *office) {
				o.publish(thursday, "t1", "B")
				o.publish(thursday, "t2", "D")
				o.returnSheet(thursday, "", "Ay By")
			}, told: "stops_off_sheet"},
		"one truck returned an earlier revision, and the other nothing": {
			happen: func(o *office) {
				o.publish(wednesday, "t1", "C")
				o.publish(wednesday, "t2", "BD")
				o.returnSheet(wednesday, "t1", "Ay By Cy")
			}, assumed: "D7", told: "!sheet_missing_assumed"},
		"one truck is back and the other is not": {
			happen: func(o *office) {
				o.publish(thursday, "t1", "AB")
				o.publish(thursday, "t2", "C")
				o.returnSheet(thursday, "t1", "Ay Bn")
			}, assumed: "C2"},
		"done is blank": {
			happen: func(o *office) { o.publish(thursday, "t1", "AB"); o.returnSheet(thursday, "t1", "Ay B_ C_") }, assumed: "B25 C25"},
		"an untouched sheet says nothing": {
			happen: func(o *office) { o.publish(thursday, "t1", "BC"); o.returnSheet(thursday, "t1", "A_ B_") }, assumed: "B2 C2"},
		"Wednesday's sheet is missing": {
			happen: func(o *office) { o.returnSheet(tuesday, "t1", "Fy"); o.publish(wednesday, "t1", "AB") }, assumed: "A7 B7", told: "!sheet_missing_assumed"},
		"it is missing, and the forecast carries no chance": {
			happen: func(o *office) { o.returnSheet(tuesday, "t1", "Fy"); o.publish(wednesday, "t1", "AB") }, paper: true, told: "!sheet_missing"},
		"no sheet has ever come back": {
			happen: func(o *office) { o.publish(wednesday, "t1", "AB") }, told: "!sheet_missing"},
		"the office has entered all of today's stops but one": {
			happen: func(o *office) {
				o.publish(thursday, "t1", "ABCD")
				for i := range 3 {
					o.Customers[i].Replace(retailer.Swap{Date: thursday})
				}
			}, assumed: "D25", told: "stops_left_over"},
		"the records are those of an earlier input": {
			happen: func(o *office) { o.Depot.RecordsBehind = true; o.publish(wednesday, "t1", "A") }, assumed: "A7"},
		"it has been missing for two weeks": {
			happen: func(o *office) { o.returnSheet(tuesday, "t1", "Fy"); o.publish(thursday-14, "t1", "AB") }, told: "!sheet_missing"},
		"its customers have been visited since": {
			happen: func(o *office) { o.publish(tuesday, "t1", "AB"); o.returnSheet(wednesday, "t1", "Ay By") }},
		"the office entered the day, less one stop": {
			happen: func(o *office) {
				o.publish(wednesday, "t1", "AB")
				o.Customers[0].Replace(retailer.Swap{Date: wednesday})
			}, told: "stops_unreported"},
		"the truck has since been taken off the road": {
			happen: func(o *office) { o.publish(thursday, "t1", "A"); o.Depot.Trucks[0].Closures = []civil.Date{thursday} }},
		"the truck has since been given the afternoon off": {
			happen: func(o *office) {
				o.publish(thursday, "t1", "A")
				o.stops[0].Departure = civil.NewClock(14, 0)
				o.Depot.Trucks[0].PartClosures = []retailer.PartClosure{{Date: thursday, Hours: civil.Window{Start: civil.NewClock(13, 0), End: civil.EndOfDay}}}
			}},
	} {
		o, p := newOffice(), forecast.DefaultParams()
		if c.paper {
			p = forecast.PaperParams()
		}
		c.happen(o)
		found := Reconcile(&o.Snapshot, o.stops, p)
		var listed, counted, told []string
		for _, a := range found.Assumed {
			listed = append(listed, fmt.Sprintf("%s%.0f", a.CustomerID, 100*a.MissedChance))
		}
		for _, customer := range o.Customers {
			if s := customer.SwapOn(customer.LastReplaced(thursday)); s.Assumed {
				counted = append(counted, fmt.Sprintf("%s%.0f", customer.ID, 100*s.MissedChance))
			}
		}
		for _, n := range found.Leading {
			told = append(told, "!"+string(n.Kind))
		}
		for _, n := range found.OnInput {
			told = append(told, string(n.Kind))
		}
		if !slices.Equal(listed, counted) || strings.Join(listed, " ") != c.assumed || strings.Join(told, " ") != c.told {
			t.Errorf("%s: lists %v, counts %v and tells %v; want %q and %q", name, listed, counted, told, c.assumed, c.told)
		}
	}
}

func TestAMissingSheetIsNamed(t *testing.T) {
	o := newOffice()
	o.publish(thursday-1, "t2", "ABCDEF")
	said := notice.Sentences(Reconcile(&o.Snapshot, o.stops, forecast.DefaultParams()).Leading)
	if want := "The sheet of truck t2 for 2024-11-20 has not been returned. Its 6 stops (A, B, C, D, E and 1 more)"; len(said) != 1 || !strings.HasPrefix(said[0], want) {
		t.Error(said)
	}
}

func TestAReplacementHoldsWhatItsPlanSent(t *testing.T) {
	o, day := newOffice(), thursday-40
	o.publish(day-1, "t1", "E") // and recorded a day late
	o.publish(day, "t1", "ABC")
	o.Customers[1].Replace(retailer.Swap{Date: day, Cylinders: 1})
	o.Customers[2].Replace(retailer.Swap{Date: day, CylinderKg: 30})
	Reconcile(&o.Snapshot, o.stops, forecast.DefaultParams())
	for i, wantKg := range []float64{40, 20, 60, 100, 40} {
		if c := &o.Customers[i]; c.PutKg(c.SwapOn(day)) != wantKg {
			t.Errorf("%s got %g kg, want %g", c.ID, c.PutKg(c.SwapOn(day)), wantKg)
		}
	}
}
