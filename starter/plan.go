package main

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"path"
	"strings"

	"github.com/spf13/cobra"
	"go.temporal.io/sdk/client"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/workflows"
)

func planCommand() *cobra.Command {
	var req activities.PlanRequest
	cmd := &cobra.Command{
		Use:   "plan",
		Short: "Plan a day and publish the plan",
		Long: `Runs the DailyPlan workflow: on the cluster at TEMPORAL_ADDRESS if that is set,
or else on a server and worker of its own. Planning a date again makes a new
revision and keeps the old one.`,
		Example: `  lpgplan plan --data ./retailer --date 2024-11-19 --out ./plans
  lpgplan plan --data s3://gas/in --date 2024-11-19 --out s3://gas/out --policy paper --json`,
	}
	inputFlags(cmd, &req.Input)
	dateFlags(cmd, &req)
	outFlag(cmd, &req.Out)
	policyFlag(cmd, &req.Policy)
	limitFlags(cmd, &req.Limit)
	cmd.Flags().StringArrayVar(&req.Depots, "depot", nil, "plan only this depot, and keep the others' plans (repeatable)")
	cmd.Flags().Var(textValue{&req.OpsWait, "duration"}, "ops-wait", "how long a failed solve waits for ops before it falls back")
	skipBadRowsFlag(cmd, &req, "set bad rows aside and plan everyone else, as a scheduled run does")
	asJSON := jsonFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error { return planDay(cmd, req, *asJSON) }
	return cmd
}

func planDay(cmd *cobra.Command, req activities.PlanRequest, asJSON bool) error {
	out, err := store.Open(cmd.Context(), req.Out)
	if err != nil {
		return err
	}
	s, err := connect(cmd)
	if err != nil {
		return err
	}
	defer s.close()
	return s.planDay(cmd, out, req, asJSON)
}

func (s *session) planDay(cmd *cobra.Command, out store.Store, req activities.PlanRequest, asJSON bool) error {
	ctx := cmd.Context()
	id := fmt.Sprintf("plan-%s-%s", req.Date, strings.ToLower(rand.Text()[:8]))
	run, err := s.ExecuteWorkflow(ctx, client.StartWorkflowOptions{ID: id, TaskQueue: workflows.TaskQueue}, workflows.DailyPlan, req)
	if err != nil {
		return err
	}
	if s.server == nil {
		s.say("Started %s on %s", id, s.Address)
	}
	defer s.awaitMessages(ctx, id)
	result, err := await[workflows.PlanResult](ctx, s, run, func(ctx context.Context) { s.showSteps(ctx, run) })
	if err != nil {
		return err
	}
	// An interrupt that came too late to stop the plan must not hide it.
	if err := printPlan(context.WithoutCancel(ctx), cmd, out, result, asJSON); err != nil {
		return fmt.Errorf("the plan is published at %s, but cannot be read from here: %w", result.Report, err)
	}
	if !result.InForce {
		s.say("This plan is only stored: one made from newer input is in force. See %s", result.Index)
	}
	for _, part := range result.Failed {
		err = errors.Join(err, fmt.Errorf("depot %s was not planned: %s", part.Depot, part.Failure))
	}
	return err
}

func printPlan(ctx context.Context, cmd *cobra.Command, out store.Store, result workflows.PlanResult, asJSON bool) error {
	p, err := publish.ReadPlan(ctx, out, result.Folder)
	if err != nil {
		return err
	}
	if !asJSON {
		return printSummary(cmd.OutOrStdout(), p, result.Report)
	}
	published, err := store.Get(ctx, out, path.Join(result.Folder, publish.PlanFile))
	if err != nil {
		return err
	}
	_, err = cmd.OutOrStdout().Write(published)
	return errors.Join(err, printSummary(cmd.ErrOrStderr(), p, result.Report))
}
