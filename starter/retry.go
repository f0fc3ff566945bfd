package main

import (
	"fmt"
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
		Long:  "Has a waiting run solve again, or accept the heuristic's answer. The run need\nnot be named when only one waits.",
		Example: `  lpgplan retry --time-limit 5m
  lpgplan retry --date 2024-11-19 --depot north --lower-bound 0
  lpgplan retry --heuristic`,
		Args: cobra.MaximumNArgs(1),
	}
	filter.flags(cmd)
	cmd.Flags().Var(positive{textValue{&answer.TimeLimit, "duration"}}, "time-limit", "a new limit for each solve")
	cmd.Flags().IntVar(&lowerBound, "lower-bound", 0, "the list's least stops on a trip")
	cmd.Flags().BoolVar(&heuristic, "heuristic", false, "accept the heuristic's answer")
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
		if len(args) == 0 {
			if args, err = soleWaiting(cmd, s, filter); err != nil {
				return err
			}
		}
		return sendAnswer(cmd, s, args[0], answer)
	}
	return cmd
}

func soleWaiting(cmd *cobra.Command, s *session, filter runFilter) (ids []string, err error) {
	runs, err := filter.find(cmd, s, connection.OpenRuns)
	for _, run := range runs {
		ids = append(ids, run.ID)
	}
	switch {
	case err != nil || len(ids) == 1:
		return ids, err
	case len(ids) == 0:
		return nil, fault.Newf("no such run is waiting for an answer; see `lpgplan runs`")
	}
	return nil, fault.Newf("%d runs are waiting; name one of:\n  %s", len(ids), strings.Join(ids, "\n  "))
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
