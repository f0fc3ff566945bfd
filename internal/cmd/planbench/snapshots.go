package main

import (
	"context"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"

	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/worker"
	"go.temporal.io/sdk/workflow"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/temporal/connection"
	"github.com/lpgplan/lpgplan/workflows"
)

// snapshotAlone has a worker of any build take one snapshot.
func snapshotAlone(ctx workflow.Context, in activities.SnapshotInput) (result activities.Snapshots, err error) {
	ctx = workflow.WithActivityOptions(ctx, workflow.ActivityOptions{
		TaskQueue: workflows.TaskQueue, StartToCloseTimeout: time.Hour, RetryPolicy: &temporal.RetryPolicy{MaximumAttempts: 1},
	})
	err = workflow.ExecuteActivity(ctx, "Snapshot", in).Get(ctx, &result)
	return result, err
}

// takeSnapshots times the snapshots of successive nights into one output.
func takeSnapshots(ctx context.Context, conn *connection.Conn, o options, c *crew) error {
	const queue = "planbench"
	own := worker.New(conn.Client, queue, worker.Options{})
	own.RegisterWorkflow(snapshotAlone)
	if err := own.Start(); err != nil {
		return err
	}
	defer own.Stop()
	for night := range o.snapshots {
		in := activities.SnapshotInput{Request: o.request, Folder: fmt.Sprint("work/night-", night)}
		in.Request.Date = o.request.Date.Add(night)
		in.Request.AsOf = in.Request.Date - 1
		var result activities.Snapshots
		began, cpuBefore := time.Now(), c.cpuSeconds()
		run, err := conn.ExecuteWorkflow(ctx, client.StartWorkflowOptions{TaskQueue: queue}, snapshotAlone, in)
		if err == nil {
			err = run.Get(ctx, &result)
		}
		if err != nil {
			return err
		}
		fmt.Printf("night %d: %.2f s, %.2f CPU-s; %s; %d rows reused\n", night+1, time.Since(began).Seconds(), c.cpuSeconds()-cpuBefore, result.Note, result.RowsReused)
	}
	return nil
}

// cpuSeconds returns the workers' processor time so far, which only Linux tells.
func (c *crew) cpuSeconds() (seconds float64) {
	const userField, systemField, ticksPerSecond = 11, 12, 100
	for _, w := range c.workers {
		stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", w.Process.Pid))
		_, afterName, _ := strings.Cut(string(stat), ") ")
		if fields := strings.Fields(afterName); len(fields) > systemField {
			for _, field := range fields[userField : systemField+1] {
				ticks, _ := strconv.ParseFloat(field, 64)
				seconds += ticks / ticksPerSecond
			}
		}
	}
	return seconds
}
