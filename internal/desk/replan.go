package desk

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"time"

	"go.temporal.io/api/serviceerror"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/temporal"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/storage/work"
	"github.com/lpgplan/lpgplan/workflows"
)

// draftID matches the name of a revision, which becomes part of a key.
var draftID = regexp.MustCompile(`^\d{8}T\d{6}Z-[0-9a-z-]{1,40}$`)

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
	named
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

// beginPlanning checks that the page's day can be planned, and takes a turn at heavy work.
func (d *Desk) beginPlanning(r *request) (done func(), err error) {
	if r.Past() {
		return nil, errDayOver
	}
	found, err := d.readRuns(r.Context())
	if err != nil {
		return nil, err
	}
	if found.Trouble != "" {
		return nil, refuse(http.StatusServiceUnavailable, found.Trouble)
	}
	return d.takeTurn(r.Context())
}

// replan makes a draft of the rest of the day, and shows what it would change. The plan in force stays.
func (d *Desk) replan(w http.ResponseWriter, r *request) error {
	done, err := d.beginPlanning(r)
	if err != nil {
		return err
	}
	defer done()
	ask := activities.ReplanRequest{
		Input: d.Input, Out: d.Out, Date: r.Date, Limit: d.Limit, Depots: []string{r.Depot},
		KeepLoads: r.Form.Has("keep_loads"), Draft: true, SkipBadRows: new(true),
	}
	if r.Date == r.Today {
		ask.At = r.Clock()
	}
	id := fmt.Sprintf("replan-%s-%s", r.Date, strings.ToLower(rand.Text()[:8]))
	options := client.StartWorkflowOptions{ID: id, TaskQueue: workflows.TaskQueue, WorkflowExecutionTimeout: writeTimeout}
	run, err := d.Temporal.ExecuteWorkflow(r.Context(), options, workflows.Replan, ask)
	if err != nil {
		return err
	}
	var result workflows.ReplanResult
	if err := run.Get(r.Context(), &result); err != nil {
		if r.Context().Err() != nil { // nobody waits for the draft any more
			ctx, cancel := context.WithTimeout(context.WithoutCancel(r.Context()), temporalPatience)
			defer cancel()
			return d.Temporal.CancelWorkflow(ctx, id, "")
		}
		return err
	}
	view, err := d.previewOf(r, result)
	if err != nil {
		return err
	}
	return sendFragment(w, r, "preview", view)
}

func (d *Desk) previewOf(r *request, result workflows.ReplanResult) (view preview, err error) {
	if len(result.Failed) > 0 {
		return view, errors.New(result.Failed[0].Failure)
	}
	own := func(p publish.Part) bool { return p.Depot == r.Depot && p.Folder != "" }
	draft := result.Draft
	made, basis := slices.IndexFunc(draft.Revision.Parts, own), slices.IndexFunc(draft.Basis, own)
	if made < 0 || basis < 0 {
		return view, errNotFound
	}
	view = preview{request: r, Draft: draft, KeepLoads: r.Form.Has("keep_loads")}
	if view.day, err = d.dayIn(r, draft.Revision.Parts[made]); err != nil {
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
	for _, said := range after.Said() {
		if plan.WithoutDepot(said).Grave {
			view.Notices = append(view.Notices, r.language.Tell(said))
		}
	}
	for _, id := range r.Trucks() {
		if change := (truckChange{id, truckDayIn(before, id), truckDayIn(after, id)}); change.Was.Stops+change.Now.Stops > 0 {
			view.Trucks = append(view.Trucks, change)
		}
	}
	return view, nil
}

// publish puts in force the very draft that was shown.
func (d *Desk) publish(w http.ResponseWriter, r *request) error {
	draft := activities.DraftRef{Out: d.Out, Date: r.Date, ID: r.PostForm.Get("draft")}
	if !draftID.MatchString(draft.ID) {
		return errNotFound
	}
	done, err := d.beginPlanning(r)
	if err != nil {
		return err
	}
	defer done()
	options := client.StartWorkflowOptions{ID: workflows.PublishDraftID(draft), TaskQueue: workflows.TaskQueue, WorkflowExecutionErrorWhenAlreadyStarted: true}
	run, err := d.Temporal.ExecuteWorkflow(r.Context(), options, workflows.PublishDraft, draft)
	if _, underWay := errors.AsType[*serviceerror.WorkflowExecutionAlreadyStarted](err); underWay {
		return refuse(http.StatusConflict, "desk.busy")
	} else if err != nil {
		return err
	}
	var result workflows.ReplanResult
	err = run.Get(r.Context(), &result)
	if cause, is := errors.AsType[*temporal.ApplicationError](err); is && cause.Type() == activities.PlanMovedOn || err == nil && !result.InForce {
		return refuse(http.StatusConflict, "desk.replan.moved_on")
	} else if err != nil {
		return err
	}
	d.Logger.Info("published a replan", "user", r.User, "depot", r.Depot, "date", r.Date, "revision", result.Revision)
	return d.sendReload(w)
}

// planDay plans a day for the depots that have no plan yet. It never displaces one: that takes a replan, which is shown first.
func (d *Desk) planDay(w http.ResponseWriter, r *request) error {
	done, err := d.beginPlanning(r)
	if err != nil {
		return err
	}
	defer done()
	ask := activities.PlanRequest{Input: d.Input, Out: d.Out, Date: r.Date, Limit: d.Limit, KeepExisting: true, SkipBadRows: new(true)}
	if ask.Policy, err = d.usualPolicy(r); err != nil {
		return err
	}
	if r.Today < r.Date {
		ask.AsOf = r.Today // which on a day off is later than the working day before
	}
	// A second click joins the run of the first.
	options := client.StartWorkflowOptions{ID: fmt.Sprintf("plan-%s-desk-%s", r.Date, work.Digest(d.Out)), TaskQueue: workflows.TaskQueue, WorkflowExecutionTimeout: 6 * time.Hour}
	run, err := d.Temporal.ExecuteWorkflow(r.Context(), options, workflows.DailyPlan, ask)
	if err == nil {
		d.Logger.Info("started a plan", "user", r.User, "date", r.Date)
		err = run.Get(r.Context(), nil)
	}
	if err != nil {
		return err
	}
	return d.sendReload(w)
}

// usualPolicy returns that of the last plan before the page's day, or nothing for the default.
func (d *Desk) usualPolicy(r *request) (string, error) {
	last, err := publish.Current(r.Context(), d.out, r.company.calendar.Previous(r.Date))
	if last == nil {
		return "", err
	}
	return last.Policy, nil
}

// sendReload tells the script that the page is out of date.
func (d *Desk) sendReload(w http.ResponseWriter) error {
	d.outlines.forget()
	d.runs.forget()
	w.WriteHeader(http.StatusResetContent)
	return nil
}
