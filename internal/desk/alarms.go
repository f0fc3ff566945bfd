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
	ticks := entry.Ticks(p.Entries)
	for _, e := range p.Entries {
		stop, tick := p.stops[e.CustomerID], ticks[e.CustomerID].Kind
		made := tick == entry.Done || tick == entry.FoundEmpty || stop != nil && stop.made()
		coming := stop != nil && stop.State == stateAhead
		switch {
		case p.Folder != "" && p.goesAgainst(e, stop, made), p.Folder == "" && e.Kind == entry.NoGas && !made:
			unmet = append(unmet, alarm{e, "desk.alarm." + string(e.Kind), nil, true})
		case e.Kind == entry.NoGas && !made:
			wrong = append(wrong, alarm{e, "desk.alarm.waits", []string{stop.Truck, stop.Arrival.String()}, false})
		case e.Kind == entry.FoundEmpty, e.Kind == entry.NotMade && !coming:
			wrong = append(wrong, alarm{e, "desk.alarm." + string(e.Kind), nil, false})
		}
	}
	return append(unmet, wrong...)
}

// goesAgainst reports whether the plan is at odds with an entry, given the stop of its customer, which may be nil.
func (p *progress) goesAgainst(e entry.Entry, stop *stopProgress, made bool) bool {
	coming := stop != nil && stop.State == stateAhead
	switch e.Kind {
	case entry.NoGas:
		return !made && !coming
	case entry.Visit:
		return !made && (stop == nil || coming && e.TruckID != "" && e.TruckID != stop.Truck)
	case entry.Hold:
		return coming
	case entry.OffRoad:
		return slices.ContainsFunc(p.truck(e.TruckID).Stops, func(s *stopProgress) bool { return s.State == stateAhead })
	}
	return false
}

// owes reports whether a site has called with no gas, before the plan or since, and has had no cylinders on the day.
func (p *progress) owes(s *site) bool {
	tick := entry.Ticks(p.Entries)[s.ID].Kind
	called := slices.ContainsFunc(p.Entries, func(e entry.Entry) bool { return e.Kind == entry.NoGas && e.CustomerID == s.ID })
	return (called || s.Owed(p.Date)) && tick != entry.Done && tick != entry.FoundEmpty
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
