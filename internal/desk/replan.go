package desk

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"go.temporal.io/api/serviceerror"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/temporal"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/workflows"
)

// draftLifeMin is how long a draft of today's plan can be published. After that the trucks are no longer where it takes them to be.
const draftLifeMin = 15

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

// publish puts in force the very draft that was shown.
func (d *Desk) publish(w http.ResponseWriter, r *request) error {
	draft := activities.DraftRef{Out: d.Out, Date: r.Date, ID: r.PostForm.Get("draft")}
	if err := d.checkDraft(r, draft); err != nil {
		return err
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
	cause, failed := errors.AsType[*temporal.ApplicationError](err)
	planMovedOn, newerStands := failed && cause.Type() == activities.PlanMovedOn, err == nil && !result.InForce
	if planMovedOn || newerStands {
		return refuse(http.StatusConflict, "desk.replan.moved_on")
	} else if err != nil {
		return err
	}
	d.Logger.Info("published a replan", "user", r.User, "depot", r.Depot, "date", r.Date, "revision", result.Revision)
	return d.sendReload(w)
}

// checkDraft refuses a draft that the day has overtaken: by its age, or by a tick at a stop that it would change.
func (d *Desk) checkDraft(r *request, ref activities.DraftRef) error {
	draft, err := activities.ReadDraft(r.Context(), ref)
	if err != nil {
		return err
	}
	own := slices.IndexFunc(draft.Revision.Parts, r.ownsPlan)
	if own < 0 {
		return errNotFound
	}
	drafted, err := d.planIn(r.Context(), draft.Revision.Parts[own].Folder)
	if err != nil {
		return err
	}
	day, err := d.readProgress(r.Context(), r.Date, r.Depot)
	if err != nil {
		return err
	}
	changesMadeStop := slices.ContainsFunc(drafted.Changes(), func(c plan.Change) bool {
		stop := day.stops[c.CustomerID]
		return stop != nil && stop.made() && stop.Ticked >= draft.At && c.Now.Truck != stop.Truck
	})
	tooOld := (r.Clock() - draft.At).Minutes() > draftLifeMin
	if r.Date == r.Today && (changesMadeStop || tooOld) {
		return refuse(http.StatusConflict, "desk.replan.overtaken")
	}
	return nil
}

func (r *request) ownsPlan(p publish.Part) bool { return p.Depot == r.Depot && p.Folder != "" }

// sendReload tells the script that the page is out of date.
func (d *Desk) sendReload(w http.ResponseWriter) error {
	d.boardDays.Forget()
	d.runs.Forget()
	w.WriteHeader(http.StatusResetContent)
	return nil
}
