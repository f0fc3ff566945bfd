package workflows

import (
	"cmp"
	"fmt"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/workflow"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
	"github.com/lpgplan/lpgplan/internal/storage/work"
)

// StudyQuery gives an Evaluate run's activities.Study, empty until the input is read.
const StudyQuery = "study"

// laneEvents is the length of history at which a lane continues as new: about
// two weeks of days, and a fiftieth of Temporal's limit.
const laneEvents = 1000

// Evaluate runs policies through a past period in closed loop, and scores them.
func Evaluate(ctx workflow.Context, req activities.EvaluateRequest) (result activities.Evaluation, err error) {
	var study activities.Study
	if err := workflow.SetQueryHandler(ctx, StudyQuery, func() (activities.Study, error) { return study, nil }); err != nil {
		return result, err
	}
	r := &run{}
	if study, err = call(r.longStep(ctx, "read the input and the truth"), steps.PrepareStudy, req); err != nil {
		return result, err
	}
	var lanes []workflow.Future
	for _, lane := range study.Lanes {
		options := workflow.ChildWorkflowOptions{
			WorkflowID:          "lane-" + work.Digest(lane.Out, lane.Folder), // so that no two runs write one lane
			StaticSummary:       fmt.Sprintf("%s at depot %s, seed %d", code(lane.Policy), code(lane.Depot), lane.Seed),
			WaitForCancellation: true,
			ParentClosePolicy:   enums.PARENT_CLOSE_POLICY_TERMINATE,
		}
		lanes = append(lanes, workflow.ExecuteChildWorkflow(workflow.WithChildOptions(ctx, options), EvaluateLane, lane))
	}
	// The other lanes finish even if one fails: their days are kept for the next try.
	for i, lane := range lanes {
		failure := lane.Get(ctx, nil)
		if temporal.IsWorkflowExecutionAlreadyStartedError(failure) {
			failure = fmt.Errorf("another evaluation is running policy %s on this period; repeat the command once it ends", study.Lanes[i].Policy)
		}
		err = cmp.Or(err, failure)
	}
	if err != nil {
		return result, err
	}
	r.unattended = true
	return call(r.longStep(ctx, "metrics, tables and page"), steps.Score, study)
}

// EvaluateLane plans one depot's days under one policy, each from the days
// before it, starting at the first that the store does not have.
func EvaluateLane(ctx workflow.Context, lane activities.Lane) error {
	r := &run{limit: lane.Limit, unattended: true}
	days, err := call(r.step(ctx, "days left"), steps.Resume, lane)
	if err != nil {
		return err
	}
	for _, date := range days {
		if workflow.GetInfo(ctx).GetCurrentHistoryLength() > laneEvents {
			return workflow.NewContinueAsNewError(ctx, EvaluateLane, lane)
		}
		day, err := r.planLaneDay(ctx, activities.LaneDay{Lane: lane, Date: date})
		if err != nil {
			return err
		}
		if _, err := call(r.step(ctx, date.String()), steps.CarryOut, day); err != nil {
			return err
		}
	}
	return nil
}

func (r *run) planLaneDay(ctx workflow.Context, day activities.LaneDay) (activities.LaneDay, error) {
	if day.Lane.Policy == policy.Recorded {
		return call(r.longStep(ctx, day.Date.String()), steps.Retrace, day)
	}
	known, err := call(r.step(ctx, day.Date.String()), steps.Recall, day)
	if err != nil {
		return day, err
	}
	job, err := r.plan(ctx, known.Job)
	day.Plan = job.Plan
	return day, err
}
