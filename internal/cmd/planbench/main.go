// Command planbench runs a plan or an evaluation on worker processes of its
// own, and prints the time, the workers' memory and the size of the histories.
//
//	go build -o bin/lpgplan-worker ./worker
//	go run ./internal/cmd/planbench -data DIR -date 2024-11-19 -workers 2
//	go run ./internal/cmd/planbench -data DIR -date 2024-01-08 -to 2024-12-27
//	go run ./internal/cmd/planbench -data DIR -date 2024-12-03 -snapshots 2 -cores 2 -worker OLD,NEW
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"time"

	"go.temporal.io/sdk/client"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/temporal/connection"
	"github.com/lpgplan/lpgplan/internal/temporal/devserver"
	"github.com/lpgplan/lpgplan/workflows"
)

type options struct {
	program        string
	workers, cores int
	request        activities.PlanRequest
	to             civil.Date
	snapshots      int
}

func main() {
	var o options
	programs := flag.String("worker", "bin/lpgplan-worker", "the built worker, or several builds to run in turn, with commas between them")
	flag.IntVar(&o.snapshots, "snapshots", 0, "take only the snapshots of so many nights, from the date on")
	flag.IntVar(&o.workers, "workers", 1, "worker processes")
	flag.IntVar(&o.cores, "cores", 1, "cores of each worker")
	flag.StringVar(&o.request.Data, "data", "", "the retailer's folder")
	flag.StringVar(&o.request.Policy, "policy", "", "the policy")
	flag.TextVar(&o.request.Time, "time-limit", activities.Duration(activities.DefaultTimeLimit), "for each solve")
	flag.TextVar(&o.request.Date, "date", civil.Date(0), "the delivery date, or an evaluation's first day")
	flag.TextVar(&o.to, "to", civil.Date(0), "evaluate up to this day instead of planning one")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	var err error
	for o.program = range strings.SplitSeq(*programs, ",") {
		fmt.Println(o.program)
		if err = run(ctx, o); err != nil {
			break
		}
	}
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "planbench:", workflows.Reason(err))
		os.Exit(1)
	}
}

func run(ctx context.Context, o options) (err error) {
	if o.request.Data, err = filepath.Abs(o.request.Data); err != nil {
		return err
	}
	if o.request.Out, err = os.MkdirTemp("", "planbench-"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(o.request.Out)) }()
	server, err := devserver.Start(ctx, devserver.Options{})
	if err != nil {
		return err
	}
	defer server.Stop()
	conn, err := connection.DialLocal(ctx, server.Address, slog.New(slog.DiscardHandler))
	if err != nil {
		return err
	}
	defer conn.Close()
	crew, err := startWorkers(ctx, o, server.Address)
	if err != nil {
		return err
	}
	began := time.Now()
	switch {
	case o.snapshots > 0:
		err = takeSnapshots(ctx, conn, o, crew)
	case o.to.IsZero():
		err = plan(ctx, conn, o.request)
	default:
		err = evaluate(ctx, conn, o)
	}
	fmt.Printf("wall: %.1f s\n", time.Since(began).Seconds())
	if err == nil {
		err = printHistories(ctx, conn)
	}
	crew.stopAndPrint()
	return err
}

var onQueue = client.StartWorkflowOptions{TaskQueue: workflows.TaskQueue}

func plan(ctx context.Context, conn *connection.Conn, req activities.PlanRequest) error {
	var result workflows.PlanResult
	run, err := conn.ExecuteWorkflow(ctx, onQueue, workflows.DailyPlan, req)
	if err == nil {
		err = run.Get(ctx, &result)
	}
	fmt.Printf("plan: %d trips, %d stops, %d urgent left out, %d depots failed\n", result.Trips, result.Stops, result.Urgent, len(result.Failed))
	return err
}

func evaluate(ctx context.Context, conn *connection.Conn, o options) error {
	var result activities.Evaluation
	req := activities.EvaluateRequest{Input: o.request.Input, Out: o.request.Out, From: o.request.Date, To: o.to, Policies: []string{o.request.Policy}, Limit: o.request.Limit}
	began := time.Now()
	run, err := conn.ExecuteWorkflow(ctx, onQueue, workflows.Evaluate, req)
	if err == nil {
		err = run.Get(ctx, &result)
	}
	for _, m := range result.Policies {
		fmt.Printf("evaluation: %d plans, %.2f s each apart from %.0f s of solves\n", m.WorkingDays, (time.Since(began).Seconds()-m.SolveSeconds)/float64(m.WorkingDays), m.SolveSeconds)
	}
	return err
}
