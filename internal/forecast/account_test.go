package forecast_test

import (
	"slices"
	"testing"

	"github.com/lpgplan/lpgplan/internal/forecast"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
	"github.com/lpgplan/lpgplan/internal/test/forecasttest"
)

// street is a few sites that use 1 kg a day from two 20 kg cylinders, swapped every 34 days.
type street struct {
	*forecasttest.Town
	// watched is the first of them.
	watched *retailer.Customer
}

func newStreet(watchedUse func(civil.Date) float64) street {
	town := forecasttest.NewTown()
	town.Add(1, 0, watchedUse)
	for range 7 {
		town.Add(1, 0, steady(1))
	}
	for i := range town.Customers {
		c := &town.Customers[i]
		c.CylinderKg, c.Replaced = 20, ago(156, 122, 88, 54, 20)
	}
	return street{town, &town.Customers[0]}
}

func ago(days ...int) (dates []civil.Date) {
	for _, n := range days {
		dates = append(dates, today.Add(-n))
	}
	return dates
}

func (s street) see(seen retailer.Seen, daysAgo int) {
	s.watched.Sightings = append(s.watched.Sightings, retailer.Sighting{Date: today.Add(-daysAgo), Seen: seen})
}

// look returns the outlook of the watched site, and the kinds of its flags.
func (s street) look(t *testing.T, p forecast.Params, assumed ...retailer.Swap) (o *stock.Outlook, kinds []plan.FlagKind) {
	t.Helper()
	snap := snapshotOf(s.Town)
	for _, swap := range assumed {
		snap.Customers[0].Replace(swap)
	}
	outlooks, flags := predict(t, snap, p)
	for _, f := range flags {
		if f.CustomerID == s.watched.ID {
			kinds = append(kinds, f.Kind)
		}
	}
	return &outlooks[0], kinds
}

func wantFlags(t *testing.T, got []plan.FlagKind, want ...plan.FlagKind) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("the flags are %v, want %v", got, want)
	}
}

func dryChance(o *stock.Outlook) float64 { return o.Below(tomorrow, -o.ReserveKg) }

func TestAnEditedSizeDoesNotRewriteThePast(t *testing.T) {
	s := newStreet(steady(1))
	s.watched.CylinderKg = 50
	o, flags := s.look(t, forecast.DefaultParams())
	wantFlags(t, flags, plan.FlagSizeInDoubt)
	near(t, "the low bound", o.Quantile(tomorrow, 0.05), 19, 1)
	near(t, "the high bound", o.Quantile(tomorrow, 0.95), 79, 1)

	s.watched.Replace(retailer.Swap{Date: today - 20, CylinderKg: 20})
	eachMethod(t, func(t *testing.T, p forecast.Params) {
		o, flags := s.look(t, p)
		wantFlags(t, flags)
		near(t, "the stock", o.Expected(tomorrow), 19, 0.1)
	})

	s = newStreet(steady(1))
	s.watched.Cylinders = 4
	_, flags = s.look(t, forecast.DefaultParams())
	wantFlags(t, flags, plan.FlagSizeInDoubt)

	s.watched.Replaced = ago(156, 122, 88, 54) // it has since used more than two cylinders hold
	_, flags = s.look(t, forecast.DefaultParams())
	wantFlags(t, flags)
}

func TestTheSmallerBankIsTheOneThatTheCyclesFit(t *testing.T) {
	for name, c := range map[string]struct {
		cylinders, putIn int
		dailyKg, wantKg  float64 // a cycle lasts 34 days, and the last has lasted 21
		flagged          bool
	}{
		"a third cylinder is new":      {cylinders: 3, dailyKg: 2.8, wantKg: 100 - 21*2.8, flagged: true},
		"one cylinder was a small one": {cylinders: 2, dailyKg: 2, wantKg: 70 - 21*2, flagged: true},
		"one cylinder is recorded":     {cylinders: 2, putIn: 1, dailyKg: 1.4, wantKg: 50 - 21*1.4},
	} {
		s := newStreet(steady(c.dailyKg))
		s.watched.CylinderKg, s.watched.Cylinders = 50, c.cylinders
		s.watched.Replace(retailer.Swap{Date: today - 20, Cylinders: c.putIn})
		o, flags := s.look(t, forecast.DefaultParams())
		near(t, name+": the low bound", o.Quantile(tomorrow, 0.05), c.wantKg, 2)
		if slices.Contains(flags, plan.FlagSizeInDoubt) != c.flagged {
			t.Errorf("%s: the flags are %v", name, flags)
		}
	}
}

func TestGasDrawnFromTheReserveIsMissingNextCycle(t *testing.T) {
	// A 20 kg bank lasts 20 days.
	for wantKg, daysAgo := range map[float64][]int{20: {60, 35, 25, 5}, 15: {30, 5}, 12: {53, 28, 5}, 0: {60, 5}, 17: {23, 0}, 8: {257, 236, 215, 194, 173, 152, 131, 110, 89, 68, 47, 26, 5}} {
		s := newStreet(steady(1))
		s.watched.Cylinders, s.watched.ReserveCylinders, s.watched.Replaced = 1, 1, ago(daysAgo...)
		o, _ := s.look(t, forecast.DefaultParams())
		near(t, "the reserve", o.ReserveKg, wantKg, 0.3)
		o, _ = s.look(t, forecast.PaperParams())
		near(t, "the paper's reserve", o.ReserveKg, 0, 0)
	}
}

func TestASwapOfBothBanksFillsBoth(t *testing.T) {
	s := newStreet(steady(1))
	s.watched.ReserveCylinders, s.watched.Replaced = 2, ago(80)
	s.watched.Replace(retailer.Swap{Date: today - 10, Cylinders: 4})
	o, _ := s.look(t, forecast.DefaultParams())
	near(t, "the reserve", o.ReserveKg, 40, 1e-6)
	eachMethod(t, func(t *testing.T, p forecast.Params) {
		o, _ := s.look(t, p)
		near(t, "the bank in use", o.Expected(tomorrow), 29, 0.1)
	})
}

func TestTheTimeOfASwapSplitsItsDay(t *testing.T) {
	s := newStreet(steady(1))
	s.watched.Replace(retailer.Swap{Date: today - 20, Time: civil.NewClock(18, 0)})
	o, _ := s.look(t, forecast.DefaultParams())
	near(t, "the stock", o.Expected(tomorrow), 19.75, 0.1)
}

func TestEvidenceCorrectsTheStockAtOnce(t *testing.T) {
	p := forecast.DefaultParams()
	t.Run("no gas", func(t *testing.T) {
		s := newStreet(steady(1))
		s.see(retailer.NoGas, 1)
		o, flags := s.look(t, p)
		near(t, "the chance of being dry", dryChance(o), 1, 1e-3)
		wantFlags(t, flags, plan.FlagGasMissing, plan.FlagNoGas)
		s.watched.Replace(retailer.Swap{Date: today - 1})
		o, flags = s.look(t, p)
		near(t, "the stock after the visit", o.Expected(tomorrow), 38, 0.1)
		wantFlags(t, flags, plan.FlagGasMissing)
	})
	t.Run("no gas in either bank", func(t *testing.T) {
		s := newStreet(steady(1))
		s.watched.ReserveCylinders = 2
		s.see(retailer.NoGas, 3)
		s.watched.Replace(retailer.Swap{Date: today - 2})
		o, _ := s.look(t, p)
		near(t, "the gas in both banks", o.Expected(tomorrow)+o.ReserveKg, 37, 0.1)
	})
	t.Run("on reserve", func(t *testing.T) {
		s := newStreet(steady(1))
		s.watched.ReserveCylinders = 2
		s.see(retailer.OnReserve, 1)
		o, _ := s.look(t, p)
		if o.Quantile(tomorrow, 0.95) > 0 || o.Expected(tomorrow) < -20 || dryChance(o) > 0.05 {
			t.Errorf("the stock is %.1f, at most %.1f, and dry with a chance of %.2f", o.Expected(tomorrow), o.Quantile(tomorrow, 0.95), dryChance(o))
		}
	})
	t.Run("gas came back, so the standby bank is full", func(t *testing.T) {
		s := newStreet(steady(1))
		s.watched.ReserveCylinders, s.watched.Replaced = 2, ago(230, 188, 146, 104, 62, 20)
		o, _ := s.look(t, p)
		near(t, "the reserve by the meter", o.ReserveKg, 30, 0.5)
		s.watched.Replace(retailer.Swap{Date: today - 20, Weighed: true, LeftKg: 2})
		o, _ = s.look(t, p)
		near(t, "the reserve", o.ReserveKg, 40, 2)
	})
	t.Run("the paper takes none of it", func(t *testing.T) {
		s := newStreet(steady(1))
		s.see(retailer.NoGas, 1)
		o, flags := s.look(t, forecast.PaperParams())
		near(t, "the stock", o.Expected(tomorrow), 19, 1e-6)
		wantFlags(t, flags, plan.FlagNoGas)
	})
}

// weigh records what came back from a site's last four swaps.
func weigh(c *retailer.Customer, leftKg ...float64) {
	for i, day := range c.Replaced[1:] {
		c.Replace(retailer.Swap{Date: day, Weighed: true, LeftKg: leftKg[i%len(leftKg)]})
	}
}

func TestWeighedReturnsTeachTheYield(t *testing.T) {
	p := forecast.DefaultParams()
	s := newStreet(steady(1))
	o, _ := s.look(t, p)
	near(t, "the stock with no evidence", o.Expected(tomorrow), 19, 0.05)
	if width := o.Quantile(tomorrow, 0.95) - o.Quantile(tomorrow, 0.05); width < 0.6 {
		t.Errorf("with no evidence of the yield, the bounds are %.2f kg apart", width)
	}

	// By the meters 6 kg come back. With 2.6 kg, a metered kg is 1.1 kg of gas.
	for i := range s.Customers[1:] {
		weigh(&s.Customers[i+1], 2.6)
	}
	o, _ = s.look(t, p)
	near(t, "the stock by the retailer's yield", o.Expected(tomorrow), 40-21*1.1, 0.3)

	weigh(s.watched, 9.4)
	o, _ = s.look(t, p)
	near(t, "the stock by the site's own yield", o.Expected(tomorrow), 40-21*0.9, 0.3)

	weigh(s.watched, 2.6, 26, 2.6, 2.6)
	o, _ = s.look(t, p)
	near(t, "the stock after one mistyped weight", o.Expected(tomorrow), 40-21*1.1, 0.3)
}

func TestAnAssumedStopCarriesTheChanceThatItWasMissed(t *testing.T) {
	s := newStreet(steady(1))
	s.watched.Replaced = ago(73, 39)
	o, _ := s.look(t, forecast.DefaultParams(), retailer.Swap{Date: today, Assumed: true, MissedChance: 0.25})
	near(t, "the stock", o.Expected(tomorrow), 39, 0.1)
	near(t, "the chance of no gas in three days", o.Below(today+3, 0), 0.25, 0.02)

	// A site that was overdrawn before the stop is no likelier to have got it.
	s.watched.Replaced = ago(80, 46)
	o, _ = s.look(t, forecast.DefaultParams(), retailer.Swap{Date: today, Assumed: true, MissedChance: 0.25})
	near(t, "the chance of no gas at an overdrawn site", dryChance(o), 0.25, 0.01)

	// The meter has since passed more gas than the old cylinders held.
	s.watched.Replaced = ago(84, 50)
	o, flags := s.look(t, forecast.DefaultParams(), retailer.Swap{Date: today - 12, Assumed: true, MissedChance: 0.25})
	near(t, "the chance of no gas", dryChance(o), 0.03, 0.02)
	wantFlags(t, flags)
}

func TestARecordedSwapMayNotHaveBeenMade(t *testing.T) {
	// The cylinders of 43 days ago gave out three days ago.
	s := newStreet(func(day civil.Date) float64 {
		if day >= today-3 {
			return 0
		}
		return 1
	})
	s.watched.Replaced = ago(77, 43, 9)
	o, flags := s.look(t, forecast.DefaultParams())
	if dryChance(o) < 0.1 || !slices.Contains(flags, plan.FlagMayBeDry) || !slices.Contains(flags, plan.FlagPhantomSwap) {
		t.Errorf("a meter that stopped then is dry with a chance of %.2f, and flagged %v", dryChance(o), flags)
	}
	s.watched.Replaced = ago(60, 26, 9)
	if o, flags = s.look(t, forecast.DefaultParams()); dryChance(o) > 0.01 || slices.Contains(flags, plan.FlagMayBeDry) {
		t.Errorf("a meter that stopped with gas to spare is dry with a chance of %.2f, and flagged %v", dryChance(o), flags)
	}
}

func TestASwapMayNotHaveBeenRecorded(t *testing.T) {
	s := newStreet(steady(1))
	s.watched.Replaced = ago(88, 54)
	o, flags := s.look(t, forecast.DefaultParams())
	near(t, "the chance of being dry, where no calls are recorded", dryChance(o), 1, 1e-3)
	wantFlags(t, flags, plan.FlagUnrecordedSwap)

	s.Customers[1].Sightings = []retailer.Sighting{{Date: today - 54, Seen: retailer.NoGas}}
	o, _ = s.look(t, forecast.DefaultParams())
	if o.Expected(tomorrow) > 0 || o.Quantile(tomorrow, 0.95) < 15 {
		t.Errorf("where others call and this customer has not, the stock is %.1f, and at most %.1f", o.Expected(tomorrow), o.Quantile(tomorrow, 0.95))
	}
}

func TestNoGasIsDrawnByARemovedMeterOrInAnAbsence(t *testing.T) {
	swapped := newStreet(steady(1))
	old := &swapped.Meters[0]
	fitted := slices.IndexFunc(old.Readings, func(r retailer.Reading) bool { return r.Date == today-6 })
	next := retailer.Meter{ID: old.ID + "b", CustomerID: old.CustomerID, Smart: true, Fitted: today - 6, Readings: old.Readings[fitted:]}
	old.Removed, old.Readings = today-7, old.Readings[:fitted+1]
	swapped.Meters = slices.Insert(swapped.Meters, 1, next)

	away := newStreet(steady(1))
	away.watched.Sightings = []retailer.Sighting{{Date: today, Seen: retailer.Away, Until: today + 9}}
	eachMethod(t, func(t *testing.T, p forecast.Params) {
		o, _ := swapped.look(t, p)
		near(t, "the stock with a new meter", o.Expected(today+3), 17, 0.7)
		if o.LastRead != today || o.Guessed {
			t.Errorf("the site was last read on %s, and is guessed %v", o.LastRead, o.Guessed)
		}
		o, _ = away.look(t, p)
		near(t, "the stock two days after an absence", o.Expected(today+12), 18, 0.7)
	})
}

func TestADoubtedMeterIsSettledAtTheDoor(t *testing.T) {
	stuck := func(day civil.Date) float64 {
		if day >= today-15 {
			return 0
		}
		return 1
	}
	s, p := newStreet(stuck), forecast.DefaultParams()
	s.watched.Replaced = ago(106, 72, 38)
	before, _ := s.look(t, p)
	s.watched.Replace(retailer.Swap{Date: today - 2, Weighed: true, LeftKg: 4})
	empty, _ := s.look(t, p)
	s.watched.Replace(retailer.Swap{Date: today - 2, Weighed: true, LeftKg: 17})
	full, _ := s.look(t, p)
	near(t, "the low bound before any weight", before.Quantile(tomorrow, 0.05), 1, 3)
	near(t, "the stock in ten days if little came back, so that the meter is stuck", empty.Expected(today+10), 28, 2)
	near(t, "the stock tomorrow if much came back, so that the house was empty", full.Expected(tomorrow), 40, 1.2)
}
