package desk

import (
	"fmt"
	"net/http"
	"time"

	"go.temporal.io/sdk/client"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/storage/work"
	"github.com/lpgplan/lpgplan/workflows"
)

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
