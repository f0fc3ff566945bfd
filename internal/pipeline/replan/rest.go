package replan

import (
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
)

// settleBreak leaves a truck under way the break that it still owes, and no time before now to take it in.
// A break that no longer fits its window is taken at once.
func (d *Day) settleBreak(p *progress, at *position, idleSince civil.Clock) {
	length, window := civil.Clock(civil.Seconds(p.BreakMin)), p.BreakWindow
	startedEarly := p.begun > 0 && p.trips[0].Depart < window.Start
	if p.rested {
		at.rest = p.rest
	}
	if length == 0 || p.rested || !startedEarly && p.rest == nil {
		at.BreakMin = 0
		return
	}
	free := max(at.Start.Free, d.At)
	inIdleTime := max(idleSince, window.Start)
	tooLate := free+length > window.End
	if idleSince <= free && (inIdleTime+length <= free || tooLate && inIdleTime <= free) {
		at.idleRest = &plan.Break{Truck: p.ID, Start: inIdleTime, End: inIdleTime + length}
		at.Start.Free, at.BreakMin = max(at.Start.Free, at.idleRest.End), 0
		return
	}
	at.BreakWindow.Start = max(window.Start, free)
	at.BreakWindow.End = max(window.End, at.BreakWindow.Start+length)
}
