package desk

import (
	"cmp"
	"context"
	"net/http"
	"slices"
	"time"

	"go.temporal.io/sdk/client"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/temporal/connection"
	"github.com/lpgplan/lpgplan/workflows"
)

const (
	// runsLookedAt reaches back over some nights of a retailer with many depots.
	runsLookedAt = 200
	// temporalPatience keeps the page alive while Temporal is not.
	temporalPatience = 3 * time.Second
)

// runs is what Temporal says of the planning.
type runs struct {
	// Trouble is the phrase for a server that does not answer, or that has no worker.
	Trouble string
	latest  []connection.Run
}

func (d *Desk) readRuns(ctx context.Context) (runs, error) {
	return d.runs.Get(ctx, "", func(ctx context.Context) (found runs, _ error) {
		ctx, cancel := context.WithTimeout(ctx, temporalPatience)
		defer cancel()
		for run, err := range d.Temporal.Runs(ctx, connection.AllRuns) {
			if err != nil {
				found.Trouble = "desk.runs.no_server"
				break
			}
			if found.latest = append(found.latest, run); len(found.latest) == runsLookedAt {
				break
			}
		}
		if found.Trouble == "" && !d.Temporal.HasWorker(ctx) && ctx.Err() == nil {
			found.Trouble = "desk.runs.no_worker"
		}
		return found, nil
	})
}

// Waiting returns the runs that wait for ops. They stand by date and depot, so that no button moves while the page refreshes.
func (r runs) Waiting() []connection.Run {
	waiting := slices.DeleteFunc(slices.Clone(r.latest), func(run connection.Run) bool { return run.State != workflows.StateWaiting })
	slices.SortFunc(waiting, func(a, b connection.Run) int {
		return cmp.Or(a.Date.Sub(b.Date), cmp.Compare(a.Depot, b.Depot), cmp.Compare(a.ID, b.ID))
	})
	return waiting
}

// Planning reports whether the newest run for a date is still open.
func (r runs) Planning(date civil.Date) bool {
	state := r.Last(date).State
	return state == workflows.StatePlanning || state == workflows.StateWaiting
}

// Last returns the newest DailyPlan for a date. It has no state if there is none.
func (r runs) Last(date civil.Date) (last connection.Run) {
	for _, run := range r.latest {
		if run.Date == date && run.Parent == "" && run.Started.After(last.Started) {
			last = run
		}
	}
	return last
}

// answerRun tells a waiting run to solve again, or to go on with the heuristic's answer.
func (d *Desk) answerRun(w http.ResponseWriter, r *request) error {
	ctx, cancel := context.WithTimeout(r.Context(), 20*time.Second)
	defer cancel()
	d.runs.Forget()
	defer d.runs.Forget()
	found, err := d.readRuns(ctx)
	if err != nil {
		return err
	}
	id, answer := r.PostForm.Get("run"), workflows.Answer{Action: r.PostForm.Get("action")}
	if !slices.ContainsFunc(found.Waiting(), func(run connection.Run) bool { return run.ID == id }) {
		return refuse(http.StatusConflict, "desk.runs.not_waiting")
	}
	update, err := d.Temporal.UpdateWorkflow(ctx, client.UpdateWorkflowOptions{
		WorkflowID: id, UpdateName: workflows.RetryName, Args: []any{answer}, WaitForStage: client.WorkflowUpdateStageCompleted,
	})
	if err == nil {
		err = update.Get(ctx, nil)
	}
	if err == nil {
		d.Logger.Info("answered a waiting run", "user", r.User, "run", id, "action", answer.Action)
		w.WriteHeader(http.StatusNoContent)
	}
	return err
}
