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
	"github.com/lpgplan/lpgplan/internal/model/civil"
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
	opsWaitFlag(cmd, &req.OpsWait)
	skipBadRowsFlag(cmd, &req.SkipBadRows, "set bad rows aside and plan everyone else, as a scheduled run does")
	asJSON := jsonFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error { return planDay(cmd, req, *asJSON) }
	return cmd
}

func planDay(cmd *cobra.Command, req activities.PlanRequest, asJSON bool) error {
	s, err := connect(cmd, req.Out)
	if err != nil {
		return err
	}
	defer s.close()
	return s.planDay(cmd, req, asJSON)
}

func (s *session) planDay(cmd *cobra.Command, req activities.PlanRequest, asJSON bool) error {
	ctx, id := cmd.Context(), newRunID("plan", req.Date)
	run, err := s.ExecuteWorkflow(ctx, client.StartWorkflowOptions{ID: id, TaskQueue: workflows.TaskQueue}, workflows.DailyPlan, req)
	if err != nil {
		return err
	}
	if s.server == nil {
		s.say("Started %s on %s", id, s.Address)
	}
	defer s.awaitMessages(ctx, id)
	result, err := await[workflows.PlanResult](ctx, s, run, s.showSteps)
	if err != nil {
		return err
	}
	return errors.Join(s.printPublished(cmd, result, asJSON), depotFailures(result, "planned"))
}

func newRunID(command string, date civil.Date) string {
	return fmt.Sprintf("%s-%s-%s", command, date, strings.ToLower(rand.Text()[:8]))
}

// depotFailures returns an error for each depot that was not "planned" or "replanned".
func depotFailures(result workflows.PlanResult, done string) (err error) {
	for _, part := range result.Failed {
		err = errors.Join(err, fmt.Errorf("depot %s was not %s: %s", part.Depot, done, part.Failure))
	}
	return err
}

func (s *session) printPublished(cmd *cobra.Command, result workflows.PlanResult, asJSON bool) error {
	if err := s.printPlan(cmd, result.Folder, result.Report, asJSON); err != nil {
		return fmt.Errorf("the plan is published at %s, but cannot be read from here: %w", result.Report, err)
	}
	if !result.InForce {
		s.say("This plan is only stored: one made from newer input is in force. See %s", result.Index)
	}
	return nil
}

// printPlan prints the plan in a folder of the results, whose page is at the URL report.
func (s *session) printPlan(cmd *cobra.Command, folder, report string, asJSON bool) error {
	ctx := context.WithoutCancel(cmd.Context()) // an interrupt that came too late to stop the plan must not hide it
	p, err := publish.ReadPlan(ctx, s.out, folder)
	if err != nil {
		return err
	}
	if !asJSON {
		return printSummary(cmd.OutOrStdout(), p, report)
	}
	published, err := store.Get(ctx, s.out, path.Join(folder, publish.PlanFile))
	if err != nil {
		return err
	}
	_, err = cmd.OutOrStdout().Write(published)
	return errors.Join(err, printSummary(cmd.ErrOrStderr(), p, report))
}
