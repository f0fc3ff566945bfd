package main

import (
	"context"
	"fmt"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/api/workflowservice/v1"

	"github.com/lpgplan/lpgplan/internal/temporal/connection"
)

// printHistories prints the longest history, and the largest event, which bounds every payload.
func printHistories(ctx context.Context, conn *connection.Conn) error {
	var runs, mostEvents, mostBytes, largestEvent int
	request := &workflowservice.ListWorkflowExecutionsRequest{}
	for more := true; more; more = len(request.NextPageToken) > 0 {
		page, err := conn.ListWorkflow(ctx, request)
		if err != nil {
			return err
		}
		request.NextPageToken = page.GetNextPageToken()
		for _, run := range page.GetExecutions() {
			id, events, bytes := run.GetExecution(), 0, 0
			for history := conn.GetWorkflowHistory(ctx, id.GetWorkflowId(), id.GetRunId(), false, enums.HISTORY_EVENT_FILTER_TYPE_ALL_EVENT); history.HasNext(); {
				event, err := history.Next()
				if err != nil {
					return err
				}
				events, bytes, largestEvent = events+1, bytes+event.Size(), max(largestEvent, event.Size())
			}
			runs, mostEvents, mostBytes = runs+1, max(mostEvents, events), max(mostBytes, bytes)
		}
	}
	fmt.Printf("histories: %d runs, at most %d events and %d kB; largest event %d kB\n", runs, mostEvents, mostBytes>>10, largestEvent>>10)
	return nil
}
