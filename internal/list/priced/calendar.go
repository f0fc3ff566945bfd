package priced

import (
	"cmp"
	"slices"

	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const truckNeeded notice.Kind = "truck_needed"

const (
	// hirePrice is the extra cost of a minute's work for which the fleet has no room.
	hirePrice = 2.0
	// usableShare is the share of a truck's hours and decks that real trips can fill.
	usableShare = 0.95
	// scarceShare is the share of a day's room from which its price climbs to hirePrice.
	scarceShare = 0.8
	// overtimeFrom and overtimeBy are the shares of the fleet's regular hours
	// between which overtime sets in, as trips never divide evenly among drivers.
	overtimeFrom, overtimeBy = 0.8, 1.2
	// dailyTripShare is the share of a full trip below which a day's mean work is
	// not worth a trip each day. Evenness then counts for less.
	dailyTripShare = 0.75
	// leastShortMin is the least that a week must lack for the dispatcher to be told.
	leastShortMin = 60
)

// calendar is the days of the long view on which some truck works.
type calendar struct {
	days []workday
	// dayOf gives the index in days of each calendar day from the delivery date, or of the next that is there.
	dayOf []int
	// prices has the extra cost of a minute's work on each of days, and then on any later one.
	prices []float64
	// doneMin is the work of the working day before the first; zero if none is on record.
	doneMin float64
	// evenWeight is the cost of the square of a change in minutes from one day to the next.
	evenWeight float64
	// busy is 1 if the days are worth a trip each, and falls to 0 with their work.
	busy            float64
	overtimePremium float64
	// tripMin is the work of a full trip, by truck.
	tripMin map[string]float64
}

// workday is the fleet on one day, in minutes of long-run work.
type workday struct {
	date                         civil.Date
	regularMin, roomMin, workMin float64
}

func newCalendar(in *list.Input, days int) *calendar {
	c := &calendar{tripMin: map[string]float64{}}
	for d := range days {
		c.dayOf = append(c.dayOf, len(c.days))
		if date := in.Date.Add(d); len(in.Depot.TrucksOn(date)) > 0 {
			c.days = append(c.days, workday{date: date})
		}
	}
	c.prices = make([]float64, len(c.days)+1)
	return c
}

// workday returns the index of a calendar day; that of any day after the view is len(c.days).
func (c *calendar) workday(day int) int {
	if day >= len(c.dayOf) {
		return len(c.days)
	}
	return c.dayOf[day]
}

// premium returns how much dearer a minute is on a day than after the view. A
// visit that brings more gas saves later work, so only that difference counts.
func (c *calendar) premium(day int) float64 { return c.prices[day] - c.prices[len(c.days)] }

// measure puts each visit on its best day, and learns from them what the trucks can do.
func (c *calendar) measure(in *list.Input, visits []*visit, doneMin float64, p Params) {
	c.doneMin, c.overtimePremium = doneMin, p.Pay.OvertimePremium
	var swaps []*swap
	allMin := 0.0
	for _, v := range visits {
		best := slices.Index(v.slots, slices.MinFunc(v.slots, func(a, b slot) int { return cmp.Compare(a.costMin, b.costMin) }))
		s := &v.slots[best]
		s.share = 1
		if s.day < len(c.days) {
			c.days[s.day].workMin += s.workMin
			allMin += s.workMin
			swaps = append(swaps, s.swap)
		}
	}
	longestTripMin := 0.0
	for i := range in.Depot.Trucks {
		truck := &in.Depot.Trucks[i]
		c.tripMin[truck.ID] = fullTripMin(truck, swaps)
		longestTripMin = max(longestTripMin, c.tripMin[truck.ID])
	}
	for d := range c.days {
		day := &c.days[d]
		for _, truck := range in.Depot.TrucksOn(day.date) {
			day.roomMin += c.roomMin(&truck)
			day.regularMin += 60 * p.Pay.RegularHours
		}
	}
	if allMin > 0 && longestTripMin > 0 {
		meanMin := allMin / float64(len(c.days))
		tripShare := min(meanMin/(dailyTripShare*longestTripMin), 1)
		c.busy = tripShare * tripShare
		c.evenWeight = p.EvenDays * c.busy / max(meanMin, longestTripMin)
	}
}

// roomMin returns the work that a truck has room for in a day.
func (c *calendar) roomMin(truck *retailer.Truck) float64 {
	return usableShare * min(shiftMin(truck), float64(truck.MaxTrips)*c.tripMin[truck.ID])
}

func shiftMin(truck *retailer.Truck) float64 {
	return max(truck.Hours().Length().Minutes()-truck.BreakMin, 0)
}

// fullTripMin returns the work of a truck's full load of such swaps, which is at most its shift.
func fullTripMin(truck *retailer.Truck, swaps []*swap) float64 {
	var workMin, loads float64
	for _, w := range swaps {
		workMin += w.workMin
		loads += loadShare(truck, w.visited)
	}
	if loads == 0 {
		return shiftMin(truck)
	}
	return min(workMin/loads, shiftMin(truck))
}

// scarcity returns the extra cost of one more minute on a day: overtime, and then the want of room.
func (c *calendar) scarcity(day *workday) float64 {
	overtime := ramp(day.workMin, overtimeFrom*day.regularMin, overtimeBy*day.regularMin)
	full := ramp(day.workMin, scarceShare*day.roomMin, day.roomMin)
	return c.overtimePremium*overtime + hirePrice*full
}

// steepness returns the most by which a minute's work raises a day's scarcity.
func (c *calendar) steepness(day *workday) float64 {
	return c.overtimePremium/max((overtimeBy-overtimeFrom)*day.regularMin, 1) + hirePrice/max((1-scarceShare)*day.roomMin, 1)
}

// ramp rises evenly from 0 at from to 1 at to.
func ramp(x, from, to float64) float64 { return min(max((x-from)/max(to-from, 1), 0), 1) }

// shortWeeks tells of each week whose work does not fit the fleet, even when levelled.
func (c *calendar) shortWeeks() []notice.Notice {
	var notices []notice.Notice
	for first := 0; first < len(c.days); {
		monday := c.days[first].date.Add(-(int(c.days[first].date.Weekday()) + 6) % 7)
		shortMin, last := 0.0, first
		for ; last < len(c.days) && c.days[last].date < monday+7; last++ {
			shortMin += max(c.days[last].workMin-c.days[last].roomMin, 0)
		}
		if shortMin >= leastShortMin {
			notices = append(notices, truckNeeded.With(notice.Fields{
				"from": c.days[first].date.String(), "to": c.days[last-1].date.String(), "hours": notice.Decimal(shortMin/60, 1),
			}))
		}
		first = last
	}
	return notices
}
