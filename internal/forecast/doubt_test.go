package forecast_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/lpgplan/lpgplan/internal/cmd/forecastbench/faults"
	"github.com/lpgplan/lpgplan/internal/forecast"
	"github.com/lpgplan/lpgplan/internal/input/snapshot"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
	"github.com/lpgplan/lpgplan/internal/test/forecasttest"
)

// lane is sixteen homes, and one more to watch. That one has a 100 kg bank, and uses about 2.5 kg a day.
type lane struct {
	*forecasttest.Town
	watched int
}

// newLane returns a lane whose watched home is read every so many days, and was last filled daysAgo.
func newLane(every, daysAgo int) lane {
	return laneWith(every, daysAgo, func(day civil.Date) float64 { return 2.5 + 0.2*math.Sin(float64(day)) })
}

func laneWith(every, daysAgo int, use func(civil.Date) float64) lane {
	town := forecasttest.NewTown()
	town.AddHomes(12, 1)
	town.AddHomes(4, 29)
	s := lane{town, town.Add(every, 0, use)}
	s.customer().CylinderKg = 50
	s.customer().Replaced = []civil.Date{today.Add(-daysAgo - 68), today.Add(-daysAgo - 34), today.Add(-daysAgo)}
	for i := range town.Meters {
		dial := s.dial(i)
		dial.Alter(0, tomorrow, func(m3 float64) float64 { return m3 + 1000 })
		town.Meters[i].Readings = dial.Readings
	}
	return s
}

func (s lane) customer() *retailer.Customer { return &s.Customers[s.watched] }

// dial returns a meter's readings up to today. Altering them alters the meter's.
func (s lane) dial(meter int) *faults.Dial {
	readings := s.Meters[meter].Readings
	known := slices.IndexFunc(readings, func(r retailer.Reading) bool { return r.Date > today })
	if known >= 0 {
		readings = readings[:known]
	}
	return &faults.Dial{Readings: readings, AsOf: today}
}

func (s lane) trueKg() float64 { return s.StockKg(s.watched, tomorrow) }

// verdict is what a plan for tomorrow makes of a lane.
type verdict struct {
	*stock.Outlook // of the watched home
	all            []stock.Outlook
	flags          []plan.Flag // on the watched home
	others         []plan.Flag
	snap           retailer.Snapshot
}

func (s lane) forecast(t *testing.T) (v verdict) {
	t.Helper()
	snap, flags := snapshot.Take(&s.Records, today)
	outlooks, more := predict(t, &snap, forecast.DefaultParams())
	flags = append(flags, more...)
	forecast.Stake(flags, outlooks)
	v = verdict{Outlook: &outlooks[s.watched], all: outlooks, snap: snap}
	for _, flag := range flags {
		if flag.CustomerID == s.customer().ID {
			v.flags = append(v.flags, flag)
		} else {
			v.others = append(v.others, flag)
		}
	}
	return v
}

func (v verdict) holds(kg float64) bool {
	return v.Quantile(tomorrow, 0.05) <= kg && kg <= v.Quantile(tomorrow, 0.95)
}

func (v verdict) mustHold(t *testing.T, kg float64) {
	t.Helper()
	if !v.holds(kg) {
		t.Errorf("the bounds, %.1f to %.1f kg, leave out %.1f", v.Quantile(tomorrow, 0.05), v.Quantile(tomorrow, 0.95), kg)
	}
}

// mustFlag checks that the watched home has these flags and no other.
func (v verdict) mustFlag(t *testing.T, kinds ...plan.FlagKind) {
	t.Helper()
	if !slices.EqualFunc(v.flags, kinds, func(f plan.Flag, kind plan.FlagKind) bool { return f.Kind == kind }) {
		t.Errorf("the flags are %v, want %v", v.flags, kinds)
	}
}

func zero(float64) float64 { return 0 }

func TestAFrozenFeedIsSetAsideAndNamed(t *testing.T) {
	for name, freeze := range map[string]func(*faults.Dial){
		"repeated indexes": func(d *faults.Dial) { d.Scale(today-10, tomorrow, 0) },
		"indexes of zero":  func(d *faults.Dial) { d.Alter(today-9, tomorrow, zero) },
		"usage of zero":    func(d *faults.Dial) { d.ToUsage(); d.Alter(today-10, tomorrow, zero) },
	} {
		t.Run(name, func(t *testing.T) {
			s := newLane(1, 38)
			for i := range s.Meters {
				if dial := s.dial(i); s.Meters[i].Smart {
					freeze(dial)
					s.Meters[i].Readings = dial.Readings
				}
			}
			v := s.forecast(t)
			near(t, "the stock", v.Expected(tomorrow), s.trueKg(), 2)
			if stale := snapshot.Stale(&v.snap); stale.Kind != "feed_frozen" {
				t.Errorf("the warning is %q", stale)
			}
			var offKg float64
			for i := range v.all {
				offKg += (v.all[i].Expected(tomorrow) - s.StockKg(i, tomorrow)) / float64(len(v.all))
			}
			near(t, "the lane's mean error", offKg, 0, 1.5)
		})
	}
}

func TestAnIndexThatComesBackGivesTheUseExactly(t *testing.T) {
	for name, stray := range map[string]func(*faults.Dial){
		"zeros": func(d *faults.Dial) { d.Alter(today-25, today-14, zero) },
		"repeats": func(d *faults.Dial) {
			m3 := d.IndexOn(today - 25)
			d.Alter(today-25, today-14, func(float64) float64 { return m3 })
		},
		"a step up":     func(d *faults.Dial) { d.Alter(today-25, today-14, func(m3 float64) float64 { return m3 + 30 }) },
		"another meter": func(d *faults.Dial) { d.Alter(today-25, today-14, func(m3 float64) float64 { return m3/3 + 17 }) },
	} {
		t.Run(name, func(t *testing.T) {
			s := newLane(1, 38)
			stray(s.dial(s.watched))
			v := s.forecast(t)
			near(t, "the stock", v.Expected(tomorrow), s.trueKg(), 0.4)
			v.mustFlag(t)
		})
	}
}

func TestAChangeOfUnitIsConvertedAndStaysFlagged(t *testing.T) {
	for times, daysAgo := range map[float64]int{0.001: 100, 0.01: 30, 10: 3, 35.3147: 30} {
		s := newLane(1, 38)
		s.dial(s.watched).Alter(today.Add(-daysAgo), tomorrow, func(m3 float64) float64 { return m3 * times })
		v := s.forecast(t)
		near(t, "the stock", v.Expected(tomorrow), s.trueKg(), 1.5)
		v.mustHold(t, s.trueKg())
		v.mustFlag(t, plan.FlagUnitChange)
	}
}

func TestAStillMeterIsStuckOrItsHouseEmpty(t *testing.T) {
	// The doubt stands however long the meter does, and through a replacement.
	for stillDays, filledDays := range map[int]int{4: 38, 12: 38, 30: 38, 45: 2, 150: 20} {
		s := newLane(1, filledDays)
		s.dial(s.watched).Scale(today.Add(-stillDays), tomorrow, 0)
		v := s.forecast(t)
		v.mustHold(t, s.trueKg())
		v.mustHold(t, s.trueKg()+2.5*float64(min(stillDays, filledDays)))
		v.mustFlag(t, plan.FlagStuckMeter)
		if len(v.others) > 0 {
			t.Errorf("after %d days others are flagged: %v", stillDays, v.others)
		}
	}
}

func TestTheEmptierSiteHasMoreDryDaysAtStake(t *testing.T) {
	atStake := func(filledDays int) float64 {
		s := newLane(1, filledDays)
		s.dial(s.watched).Scale(today-12, tomorrow, 0)
		return s.forecast(t).flags[0].DryDays
	}
	if soon, later := atStake(38), atStake(20); soon < 5 || later <= 0 || later > soon/2 {
		t.Errorf("%g dry days are at stake where 3 kg may be left, and %g where 48 kg may be", soon, later)
	}
}

func TestAStuckMeterStaysInDoubtOnceItIsChanged(t *testing.T) {
	s := newLane(1, 38)
	dial := s.dial(s.watched)
	dial.Scale(today-20, today-5, 0)
	oldM3 := dial.IndexOn(today - 5)
	dial.Alter(today-4, tomorrow, func(m3 float64) float64 { return m3 - oldM3 })
	s.Meters[s.watched].Readings = slices.Insert(dial.Readings, len(dial.Readings)-5, retailer.Reading{Date: today - 5, Kind: retailer.NewIndex})
	v := s.forecast(t)
	v.mustHold(t, s.trueKg())
	v.mustFlag(t, plan.FlagStuckMeter)
}

func TestAMeterThatMovesAgainHadAHolidayUnlessItStoodLong(t *testing.T) {
	s := newLane(1, 38)
	s.dial(s.watched).Scale(today-12, today-5, 0)
	v := s.forecast(t)
	near(t, "the 5% bound after a week", v.Quantile(tomorrow, 0.05), s.trueKg()+7*2.5, 6)
	v.mustFlag(t)

	s = newLane(1, 38)
	s.dial(s.watched).Scale(today-28, today-2, 0)
	v = s.forecast(t)
	v.mustHold(t, s.trueKg())
	v.mustFlag(t, plan.FlagStuckMeter)
}

func TestAMeterThatCreepsStaysFlagged(t *testing.T) {
	s := newLane(1, 38)
	s.dial(s.watched).Scale(today-70, tomorrow, 0.05)
	v := s.forecast(t)
	v.mustHold(t, s.trueKg())
	v.mustFlag(t, plan.FlagLowUse)
}

func TestAMeterThatWasAlwaysWrongIsShownUpByTheDeliveries(t *testing.T) {
	for _, times := range []float64{0, 0.1} {
		s := newLane(1, 30)
		s.dial(s.watched).Scale(0, tomorrow, times)
		v := s.forecast(t)
		v.mustHold(t, s.trueKg())
		v.mustFlag(t, plan.FlagStuckMeter)
	}
}

func TestUseIsEstimatedWhereAMetersRowWasOverwritten(t *testing.T) {
	s := newLane(1, 38)
	old, next := s.swapMeter(today - 10)
	old.CustomerID, next.Fitted = "nobody", today-10
	v := s.forecast(t)
	v.mustHold(t, s.trueKg())
	v.mustFlag(t, plan.FlagNoReadings)
}

func TestAnAbsenceOfAYearIsFlagged(t *testing.T) {
	s := newLane(29, 20)
	s.customer().Sightings = []retailer.Sighting{{Date: today, Seen: retailer.Away, Until: today + 365}}
	s.forecast(t).mustFlag(t, plan.FlagLongAbsence)
}

func TestASpikeInTheLastReadingIsALeakOrASlip(t *testing.T) {
	s := newLane(1, 10)
	s.dial(s.watched).Alter(today, tomorrow, func(m3 float64) float64 { return m3 + 83 })
	v := s.forecast(t)
	v.mustHold(t, s.trueKg())
	v.mustFlag(t, plan.FlagLeak)
	if dry := v.Below(tomorrow, 0); dry < 0.1 || dry > 0.5 {
		t.Errorf("the chance of an empty bank is %.2f", dry)
	}
}

func TestAWrongDigitInAMonthlyReading(t *testing.T) {
	for offM3, back := range map[float64]int{-100: 0, -50: 0, 80: 0, 1000: 0, -40: 1, 100: 1} {
		s := newLane(29, 20)
		day := today.Add(-29 * back)
		s.dial(s.watched).Alter(day, day+1, func(m3 float64) float64 { return m3 + offM3 })
		v := s.forecast(t)
		if !v.holds(s.trueKg()) || back == 0 && len(v.flags) == 0 {
			t.Errorf("%+g m3 on %s: %.1f to %.1f kg for %.1f, with %v", offM3, day, v.Quantile(tomorrow, 0.05), v.Quantile(tomorrow, 0.95), s.trueKg(), v.flags)
		}
	}
}

func TestUseThatReallyStepsUpIsFollowed(t *testing.T) {
	s := laneWith(1, 10, forecasttest.Noisy(1, step(1, 3, 6)))
	v := s.forecast(t)
	if kg := s.StockKg(s.watched, today+10); v.Quantile(today+10, 0.05) > kg {
		t.Errorf("the 5%% bound is %.1f kg in ten days, when %.1f are left", v.Quantile(today+10, 0.05), kg)
	}
}

// The benchmark measures each fault's share. This is a guard that none fails outright.
func TestTheBoundsHoldThroughEveryFault(t *testing.T) {
	const homes, cases = 400, 8
	town := forecasttest.NewTown()
	town.AddHomes(homes, 1)
	town.AddHomes(homes/3, 29)
	s := lane{Town: town}
	for i := range s.Meters {
		s.Customers[i].CylinderKg = 100
		s.dial(i).Alter(0, tomorrow, func(m3 float64) float64 { return m3 + 1500 })
	}
	sound := s.forecast(t).all

	rng := rand.New(rand.NewPCG(1, 1))
	dials, faultOf := map[int]*faults.Dial{}, map[int]int{}
	for k, fault := range faults.All {
		for len(dials) < (k+1)*cases {
			if i := rng.IntN(len(s.Meters)); dials[i] == nil && s.Meters[i].Smart == fault.Smart {
				dials[i], faultOf[i] = s.dial(i), k
				fault.Break(rng, dials[i])
				s.Meters[i].Readings = dials[i].Readings
			}
		}
	}
	held := make([]int, len(faults.All))
	var allHeld int
	var besideKg, aloneKg float64
	for i, o := range s.forecast(t).all {
		kg := s.StockKg(i, tomorrow)
		dial := dials[i]
		if dial == nil {
			besideKg += math.Abs(o.Expected(tomorrow) - kg)
			aloneKg += math.Abs(sound[i].Expected(tomorrow) - kg)
			continue
		}
		if dial.ExtraShare != 0 {
			kg -= dial.ExtraShare * (s.StockKg(i, dial.Since) - kg)
		}
		if (verdict{Outlook: &o}).holds(kg) {
			held[faultOf[i]]++
			allHeld++
		}
	}
	for k, fault := range faults.All {
		if held[k] <= cases/2 {
			t.Errorf("%s: the bounds hold %d of %d", fault.Name, held[k], cases)
		}
	}
	if 10*allHeld < 8*len(dials) || besideKg > 1.1*aloneKg {
		t.Errorf("the bounds hold %d of %d, and the sound homes' error is %.1f kg for %.1f", allHeld, len(dials), besideKg, aloneKg)
	}
}

// swapMeter has a second meter take the watched one's place on day, from 0.
func (s lane) swapMeter(day civil.Date) (old, next *retailer.Meter) {
	dial := s.dial(s.watched)
	second := retailer.Meter{ID: "N", CustomerID: s.customer().ID, Smart: s.Meters[s.watched].Smart}
	for _, r := range dial.Readings {
		if r.Date >= day {
			second.Readings = append(second.Readings, retailer.Reading{Date: r.Date, M3: r.M3 - dial.IndexOn(day)})
		}
	}
	s.Meters[s.watched].Readings = slices.DeleteFunc(dial.Readings, func(r retailer.Reading) bool { return r.Date > day })
	s.Meters = append(s.Meters, second)
	return &s.Meters[s.watched], &s.Meters[len(s.Meters)-1]
}

func TestAMeterThatTookAnothersPlace(t *testing.T) {
	day := today - 5
	for name, c := range map[string]struct {
		record func(old, next *retailer.Meter)
		flags  []plan.FlagKind
	}{
		"both dates":             {func(old, next *retailer.Meter) { old.Removed, next.Fitted = day, day }, nil},
		"removed alone":          {func(old, _ *retailer.Meter) { old.Removed = day }, nil},
		"removed the day before": {func(old, next *retailer.Meter) { old.Removed, next.Fitted = day-1, day }, nil},
		"not yet read":           {func(old, next *retailer.Meter) { old.Removed, next.Readings = day, nil }, nil},
		"no date":                {func(_, _ *retailer.Meter) {}, []plan.FlagKind{plan.FlagMeterReplaced}},
		"no successor is listed": {func(old, next *retailer.Meter) { old.Removed, next.CustomerID = day, "nobody" }, []plan.FlagKind{plan.FlagNoReadings}},
	} {
		t.Run(name, func(t *testing.T) {
			s := newLane(1, 21)
			c.record(s.swapMeter(day))
			v := s.forecast(t)
			near(t, "the stock", v.Expected(tomorrow), s.trueKg(), 1)
			near(t, "the stock in ten days", v.Expected(today+10), s.StockKg(s.watched, today+10), 2.5)
			v.mustFlag(t, c.flags...)
		})
	}
}

func TestLaterChangesOfMeterAreNotKnown(t *testing.T) {
	s := newLane(29, 21)
	want := s.forecast(t)
	s.Meters[s.watched].Removed = today + 3
	s.Meters = append(s.Meters, retailer.Meter{ID: "N", CustomerID: s.customer().ID, Fitted: today + 3, Readings: []retailer.Reading{{Date: today + 3}}})
	got := s.forecast(t)
	if !reflect.DeepEqual(got.QuantileKg, want.QuantileKg) || len(got.flags) > 0 {
		t.Errorf("%v with %v, for %v", got.QuantileKg[:8], got.flags, want.QuantileKg[:8])
	}
}

func TestANewTenantStartsFromTheSiteOrItsNeighbours(t *testing.T) {
	opened := today - 24
	tenant := func(earlierM3 float64) verdict {
		s := laneWith(30, 24, func(day civil.Date) float64 {
			if day < today-150 {
				return earlierM3
			}
			return 0
		})
		s.customer().ActiveFrom = opened
		m := &s.Meters[s.watched]
		m.Readings = slices.DeleteFunc(m.Readings, func(r retailer.Reading) bool { return r.Date > opened })
		for i := range s.watched {
			s.Customers[i].CylinderKg = 50
		}
		return s.forecast(t)
	}
	usedKg := func(v verdict) float64 { return 100 - v.Expected(tomorrow) }
	heavy, light, none := tenant(4), tenant(0.05), tenant(0)
	if usedKg(heavy) < 0.9*4*25 || usedKg(none) < 10 || math.Abs(usedKg(light)-usedKg(none)) > 1e-6 {
		t.Errorf("a new tenant has used %.1f kg after a heavy user, %.1f after a light one, %.1f after none", usedKg(heavy), usedKg(light), usedKg(none))
	}
	if heavy.mustFlag(t, plan.FlagNoReadings); heavy.flags[0].Notice.Kind != "new_supply_unread" {
		t.Errorf("the flag says %q", heavy.flags[0].Text)
	}
}

func TestNoGasIsUsedOrDoubtedWhileAway(t *testing.T) {
	left, back := today-12, today+6
	for _, every := range []int{1, 29} {
		s := laneWith(every, 30, func(day civil.Date) float64 {
			if day >= left && day < back {
				return 0
			}
			return 2.5
		})
		s.customer().Sightings = []retailer.Sighting{{Date: left, Seen: retailer.Away, Until: back - 1}}
		v := s.forecast(t)
		v.mustFlag(t)
		near(t, "the stock on coming back", v.Expected(back), s.StockKg(s.watched, back), 1.5)
		near(t, "the use in the week after", v.Expected(back)-v.Expected(back+7), 7*2.5, 2)
		near(t, "the 5% bound", v.Quantile(tomorrow, 0.05), s.trueKg(), 6)
	}
}

func TestAnAbsenceEndsWhenTheMeterMoves(t *testing.T) {
	s := newLane(1, 20)
	s.dial(s.watched).Scale(today-12, today-4, 0)
	s.customer().Sightings = []retailer.Sighting{{Date: today - 12, Seen: retailer.Away, Until: today + 20}}
	v := s.forecast(t)
	near(t, "the stock", v.Expected(tomorrow), s.trueKg()+8*2.5, 1)
	near(t, "the use in a week", v.Expected(tomorrow)-v.Expected(tomorrow+7), 7*2.5, 2)
}
