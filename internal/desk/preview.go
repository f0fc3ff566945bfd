package desk

import (
	"errors"
	"slices"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/publish/report"
	"github.com/lpgplan/lpgplan/workflows"
)

// preview is a draft beside the plan that it would replace.
type preview struct {
	*request
	Draft     activities.Draft
	KeepLoads bool
	Changes   []plan.Change
	Urgent    []plan.Unplanned
	Notices   []string // what puts the draft in doubt
	Reload    []string
	Trucks    []truckChange
	*reported
}

type truckChange struct {
	ID       string
	Was, Now truckDay
}

type truckDay struct {
	Stops int
	Km    float64
	Back  civil.Clock
}

func truckDayIn(p *plan.Plan, truck string) (day truckDay) {
	for _, trip := range p.Trips {
		if trip.Truck == truck {
			day = truckDay{day.Stops + len(trip.Stops), day.Km + trip.Km, trip.Return}
		}
	}
	return day
}

func (d *Desk) previewOf(r *request, result workflows.ReplanResult) (view preview, err error) {
	if len(result.Failed) > 0 {
		return view, errors.New(result.Failed[0].Failure)
	}
	draft := result.Draft
	made, basis := slices.IndexFunc(draft.Revision.Parts, r.ownsPlan), slices.IndexFunc(draft.Basis, r.ownsPlan)
	if made < 0 || basis < 0 {
		return view, errNotFound
	}
	view = preview{request: r, Draft: draft, KeepLoads: r.Form.Has("keep_loads")}
	if view.reported, err = d.dayIn(r, draft.Revision.Parts[made]); err != nil {
		return view, err
	}
	before, err := d.planIn(r.Context(), draft.Basis[basis].Folder)
	if err != nil {
		return view, err
	}
	after := &view.day.Plan
	revised, _ := after.LastReplan(r.Depot)
	view.Changes, view.Reload = revised.Changes, revised.Reload
	view.Urgent = slices.DeleteFunc(slices.Clone(after.Unplanned), func(u plan.Unplanned) bool { return !u.Urgent })
	view.Notices = report.Alarms(after, r.language)
	for _, id := range r.Trucks() {
		if change := (truckChange{id, truckDayIn(before, id), truckDayIn(after, id)}); change.Was.Stops+change.Now.Stops > 0 {
			view.Trucks = append(view.Trucks, change)
		}
	}
	return view, nil
}
