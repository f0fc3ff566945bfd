package desk

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/entry"
	"github.com/lpgplan/lpgplan/internal/publish/report"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

// alarm is an entry that the dispatcher must act on.
type alarm struct {
	entry.Entry
	Phrase string
	Args   []string
	// Unmet says that the plan in force does not allow for the entry, so that a replan is due.
	Unmet bool
}

// In returns what is to be said of its customer or truck.
func (a alarm) In(l words.Language) string { return l.Say(a.Phrase, a.Args...) }

// Alarms returns the entries that the plan does not allow for, and then who waits without gas and which stops went wrong.
func (p *progress) Alarms() []alarm {
	var unmet, wrong []alarm
	for _, e := range p.Entries {
		stop := p.stops[e.CustomerID]
		switch {
		case p.goesAgainst(e):
			unmet = append(unmet, alarm{e, "desk.alarm." + string(e.Kind), nil, true})
		case e.Kind == entry.NoGas && !p.served(e.CustomerID):
			wrong = append(wrong, alarm{e, "desk.alarm.waits", []string{stop.Truck, stop.Arrival.String()}, false})
		case e.Kind == entry.FoundEmpty, e.Kind == entry.NotMade && !stop.ahead():
			wrong = append(wrong, alarm{e, "desk.alarm." + string(e.Kind), nil, false})
		}
	}
	return append(unmet, wrong...)
}

// goesAgainst reports whether the plan is at odds with an entry. With no plan, only a call with no gas cannot wait for one.
func (p *progress) goesAgainst(e entry.Entry) bool {
	stop := p.stops[e.CustomerID]
	switch e.Kind {
	case entry.NoGas:
		return !p.served(e.CustomerID) && !stop.ahead()
	case entry.Visit:
		wrongTruck := stop.ahead() && e.TruckID != "" && e.TruckID != stop.Truck
		return p.Folder != "" && !p.served(e.CustomerID) && (stop == nil || wrongTruck || p.asksForAnotherTry(e))
	case entry.Hold:
		return stop.ahead()
	case entry.OffRoad:
		return slices.ContainsFunc(p.truck(e.TruckID).Stops, (*stopProgress).ahead)
	}
	return false
}

// asksForAnotherTry reports whether an order to visit came after its stop was not made, and is new to the plan.
func (p *progress) asksForAnotherTry(order entry.Entry) bool {
	tick := p.ticks[order.CustomerID]
	replan, _ := p.plan.LastReplan(p.Depot)
	return tick.Kind == entry.NotMade && order.At.After(tick.At) && !slices.Contains(replan.Forced, order.CustomerID)
}

// owes reports whether a site has called with no gas, before the plan or since, and has had no cylinders on the day.
func (p *progress) owes(s *site) bool {
	called := slices.ContainsFunc(p.Entries, func(e entry.Entry) bool { return e.Kind == entry.NoGas && e.CustomerID == s.ID })
	return (called || s.Owed(p.Date)) && !p.served(s.ID)
}

// ReplanDue reports whether the plan does not allow for some entry.
func (p *progress) ReplanDue() bool {
	return slices.ContainsFunc(p.Alarms(), func(a alarm) bool { return a.Unmet })
}

// AlarmCount adds the plan's own to the day's alarms: the urgent customers left out, and what puts it all in doubt.
func (p *progress) AlarmCount() int {
	alarms := p.Alarms()
	n := len(alarms) + len(report.Alarms(p.plan, words.English))
	for _, left := range p.plan.Unplanned {
		if left.Urgent && !slices.ContainsFunc(alarms, func(a alarm) bool { return a.CustomerID == left.CustomerID }) {
			n++
		}
	}
	return n
}
