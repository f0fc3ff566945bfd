package connection

import (
	"context"
	"iter"
	"time"

	"go.temporal.io/api/enums/v1"
	workflowpb "go.temporal.io/api/workflow/v1"
	"go.temporal.io/api/workflowservice/v1"
	"go.temporal.io/sdk/converter"

	"github.com/lpgplan/lpgplan/workflows"
)

// Run is a run of a workflow, with the status that it last showed.
type Run struct {
	ID      string    `json:"id"`
	Started time.Time `json:"started"`
	Closed  time.Time `json:"closed,omitzero"`
	workflows.Status
}

// Queries for Runs. They use no custom search attribute, so they work on any cluster.
const (
	AllRuns        = `WorkflowType IN ('DailyPlan', 'DepotPlan')`
	OpenRuns       = AllRuns + ` AND ExecutionStatus = 'Running'`
	RunsAndReplans = `WorkflowType IN ('DailyPlan', 'DepotPlan', 'Replan', 'PublishDraft')`
)

// Runs yields the runs that match a query: the open ones, then the latest to close.
func (c *Conn) Runs(ctx context.Context, query string) iter.Seq2[Run, error] {
	const pageSize = 200
	return func(yield func(Run, error) bool) {
		request := &workflowservice.ListWorkflowExecutionsRequest{Namespace: c.Namespace, Query: query, PageSize: pageSize}
		for {
			page, err := c.ListWorkflow(ctx, request)
			if err != nil {
				yield(Run{}, err)
				return
			}
			for _, info := range page.GetExecutions() {
				if !yield(runOf(info)) {
					return
				}
			}
			if request.NextPageToken = page.GetNextPageToken(); len(request.NextPageToken) == 0 {
				return
			}
		}
	}
}

func runOf(info *workflowpb.WorkflowExecutionInfo) (run Run, err error) {
	run = Run{ID: info.GetExecution().GetWorkflowId(), Started: info.GetStartTime().AsTime()}
	run.State = workflows.StatePlanning
	if memo := info.GetMemo().GetFields()[workflows.StatusName]; memo != nil {
		err = converter.GetDefaultDataConverter().FromPayload(memo, &run.Status)
	}
	if info.GetStatus() != enums.WORKFLOW_EXECUTION_STATUS_RUNNING {
		run.Closed = info.GetCloseTime().AsTime()
		if run.State == workflows.StatePlanning || run.State == workflows.StateWaiting { // ended from outside, with no last word
			run.State, run.Failure = workflows.StateFailed, "the run ended as "+info.GetStatus().String()
		}
	}
	return run, err
}
