package main

import (
	"errors"
	"path"

	"github.com/spf13/cobra"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/workflow"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/workflows"
)

func replanCommand() *cobra.Command {
	var (
		req     activities.ReplanRequest
		draftID string
	)
	cmd := &cobra.Command{
		Use:   "replan",
		Short: "Plan the rest of a day that has a plan, changing as little as possible",
		Long: `Runs the Replan workflow on the plan in force and all records dated up to the day.
Stops that are recorded stay done, and those due before --at are assumed. Each
truck goes on from where it is, with the cylinders that it has on board. The new
revision holds the whole day, and shows what was added, dropped and moved.`,
		Example: `  lpgplan replan --data ./retailer --date 2024-11-19 --at 10:30 --out ./plans
  lpgplan replan --data ./retailer --date 2024-11-19 --keep-loads --out ./plans`,
	}
	inputFlags(cmd, &req.Input)
	outFlag(cmd, &req.Out)
	dateFlag(cmd, &req.Date)
	flags := cmd.Flags()
	flags.Var(textValue{&req.At, "time"}, "at", "the time on that date from which to plan, as 10:30")
	flags.Lookup("at").DefValue = ""
	flags.BoolVar(&req.KeepLoads, "keep-loads", false, "trucks that have not left are loaded already; without --at, it is the evening before")
	flags.StringVar(&req.From, "from", "", "start from this `revision`, and not from the one in force")
	flags.StringVar(&req.Policy, "policy", "", policyHelp+" (default: that of the plan in force)")
	limitFlags(cmd, &req.Limit)
	flags.StringArrayVar(&req.Depots, "depot", nil, "replan only this depot (repeatable)")
	flags.BoolVar(&req.Draft, "draft", false, "show what would change, and leave the plan in force")
	flags.StringVar(&draftID, "publish", "", "put this `draft` in force as it is, and plan nothing")
	skipBadRowsFlag(cmd, &req.SkipBadRows, "set bad rows aside and replan")
	asJSON := jsonFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		switch {
		case draftID != "" && req.Draft:
			return fault.Newf("--draft stores a new draft and --publish puts one in force: give only one")
		case draftID != "":
			ref := activities.DraftRef{Out: req.Out, Date: req.Date, ID: draftID}
			return replanDay(cmd, req.Out, workflows.PublishDraftID(ref), workflows.PublishDraft, ref, *asJSON)
		case !flags.Changed("at") && !req.KeepLoads:
			return fault.Newf("say from when to replan, as --at 10:30, or give --keep-loads on the evening before")
		}
		return replanDay(cmd, req.Out, newRunID("replan", req.Date), workflows.Replan, req, *asJSON)
	}
	return cmd
}

// replanDay runs Replan or PublishDraft, and prints what it made.
func replanDay[In any](cmd *cobra.Command, outURL, id string, process func(workflow.Context, In) (workflows.ReplanResult, error), in In, asJSON bool) error {
	ctx := cmd.Context()
	s, err := connect(cmd, outURL)
	if err != nil {
		return err
	}
	defer s.close()
	options := client.StartWorkflowOptions{ID: id, TaskQueue: workflows.TaskQueue, WorkflowExecutionErrorWhenAlreadyStarted: true}
	run, err := s.ExecuteWorkflow(ctx, options, process, in)
	if err != nil {
		return err
	}
	result, err := await[workflows.ReplanResult](ctx, s, run, s.showSteps)
	if err != nil {
		return err
	}
	failures := depotFailures(result.PlanResult, "replanned")
	if result.Revision == "" {
		return errors.Join(s.printDraft(cmd, result.Draft, asJSON), failures)
	}
	defer s.awaitMessages(ctx, workflows.PublishDraftID(result.Draft.DraftRef))
	return errors.Join(s.printPublished(cmd, result.PlanResult, asJSON), failures)
}

// printDraft prints the plan of each depot that a draft has, and says how to publish it.
func (s *session) printDraft(cmd *cobra.Command, draft activities.Draft, asJSON bool) error {
	defer s.say("This is a draft: the plan in force has not changed. To put it in force, run the same command with --publish %s in place of --draft.", draft.ID)
	for _, part := range draft.Revision.Parts {
		if part.Folder == "" {
			continue
		}
		if err := s.printPlan(cmd, part.Folder, s.out.URL(path.Join(part.Folder, publish.ReportFile)), asJSON); err != nil {
			return err
		}
	}
	return nil
}
