package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"go.temporal.io/sdk/client"

	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/temporal/connection"
	"github.com/lpgplan/lpgplan/workflows"
)

func retryCommand() *cobra.Command {
	var (
		filter     = runFilter{state: workflows.StateWaiting}
		answer     = workflows.Answer{Action: workflows.ActionRetry}
		lowerBound int
		heuristic  bool
	)
	cmd := &cobra.Command{
		Use:   "retry [RUN]",
		Short: "Answer a run that waits after a failed solve",
		Long:  "Has a waiting run solve again, or accept the heuristic's answer. The run need\nnot be named when only one waits. --heuristic holds for the rest of the run, and\nfor all its depots unless one is named.",
		Example: `  lpgplan retry --time-limit 5m
  lpgplan retry --date 2024-11-19 --depot north --lower-bound 0
  lpgplan retry --heuristic`,
		Args: cobra.MaximumNArgs(1),
	}
	filter.flags(cmd)
	cmd.Flags().Var(positive{textValue{&answer.TimeLimit, "duration"}}, "time-limit", "a new limit for each solve")
	cmd.Flags().IntVar(&lowerBound, "lower-bound", 0, "the list's least stops on a trip")
	cmd.Flags().BoolVar(&heuristic, "heuristic", false, "accept the heuristic's answer, for this and any later solve that fails")
	database := databaseFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if cmd.Flags().Changed("lower-bound") {
			answer.LowerBound = &lowerBound
		}
		if heuristic {
			answer.Action = workflows.ActionHeuristic
		}
		s, err := connectLasting(cmd, *database)
		if err != nil {
			return err
		}
		defer s.close()
		if len(args) > 0 {
			return sendAnswer(cmd, s, args[0], answer)
		}
		allDepots := heuristic && filter.depot == ""
		id, err := soleWaiting(cmd, s, filter, allDepots)
		if err != nil {
			return err
		}
		return sendAnswer(cmd, s, id, answer)
	}
	return cmd
}

// soleWaiting returns the ID of the one run that waits. With allDepots, a
// DailyPlan stands for those of its depots that do.
func soleWaiting(cmd *cobra.Command, s *session, filter runFilter, allDepots bool) (string, error) {
	runs, err := filter.find(cmd, s, connection.OpenRuns)
	if err != nil {
		return "", err
	}
	var ids []string
	for _, run := range runs {
		id := run.ID
		if allDepots && run.Parent != "" {
			id = run.Parent
		}
		if !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	switch len(ids) {
	case 0:
		return "", fault.Newf("no such run is waiting for an answer; see `lpgplan runs`")
	case 1:
		return ids[0], nil
	}
	return "", fault.Newf("%d runs are waiting; name one of:\n  %s", len(ids), strings.Join(ids, "\n  "))
}

func sendAnswer(cmd *cobra.Command, s *session, id string, answer workflows.Answer) error {
	ctx := cmd.Context()
	if s.server != nil || !s.HasWorker(ctx) {
		return fmt.Errorf("no worker is running to take the answer; start `lpgplan serve` or lpgplan-worker")
	}
	update, err := s.UpdateWorkflow(ctx, client.UpdateWorkflowOptions{
		WorkflowID: id, UpdateName: workflows.RetryName, Args: []any{answer}, WaitForStage: client.WorkflowUpdateStageCompleted,
	})
	var reply string
	if err == nil {
		err = update.Get(ctx, &reply)
	}
	if err != nil && s.Healthy(ctx) == nil { // the server is there, so it or the run refused
		return fault.Newf("run %s did not take the answer: %s", id, workflows.Reason(err))
	} else if err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "%s: %s\n", id, reply)
	return nil
}
