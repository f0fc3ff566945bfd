// Command example starts a DailyPlan from Go, and prints the plan. It imports
// only what any other module can. With `lpgplan serve` running:
//
//	go run ./docs/example "$PWD/retailer" "$PWD/plans" 2024-11-19
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"log/slog"
	"os"

	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/contrib/envconfig"
	temporallog "go.temporal.io/sdk/log"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/workflows"
)

func main() {
	if err := run(context.Background(), os.Args[1:]); err != nil {
		log.Fatal(workflows.Reason(err))
	}
}

func run(ctx context.Context, args []string) error {
	if len(args) != 3 {
		return errors.New("usage: example DATA OUT DATE, with the two folders as the worker sees them")
	}
	date, err := activities.ParseDate(args[2])
	if err != nil {
		return err
	}
	request := activities.PlanRequest{Input: activities.Input{Data: args[0]}, Out: args[1], Date: date}
	result, err := dailyPlan(ctx, request)
	if err != nil {
		return err
	}
	plan, err := activities.ReadPlan(ctx, request.Out, result.Folder)
	if err != nil {
		return err
	}
	printPlan(plan)
	return nil
}

// dailyPlan runs the workflow on the cluster that the TEMPORAL_ settings name, and waits for it.
func dailyPlan(ctx context.Context, request activities.PlanRequest) (result workflows.PlanResult, err error) {
	options, err := envconfig.LoadDefaultClientOptions()
	if err != nil {
		return result, err
	}
	options.Logger = temporallog.NewStructuredLogger(slog.Default())
	temporal, err := client.DialContext(ctx, options)
	if err != nil {
		return result, err
	}
	defer temporal.Close()

	run, err := temporal.ExecuteWorkflow(ctx, client.StartWorkflowOptions{TaskQueue: workflows.TaskQueue}, workflows.DailyPlan, request)
	if err != nil {
		return result, err
	}
	err = run.Get(ctx, &result)
	return result, err
}

func printPlan(plan *activities.Plan) {
	for _, warning := range plan.Warnings {
		fmt.Println("warning:", warning)
	}
	for _, trip := range plan.Trips {
		for _, stop := range trip.Stops {
			fmt.Printf("%s trip %d %s %s\n", trip.Truck, trip.Number, stop.Arrival, stop.CustomerID)
		}
	}
	for _, left := range plan.Unplanned {
		fmt.Printf("left out: %s: %s\n", left.CustomerID, left.Reason)
	}
}
