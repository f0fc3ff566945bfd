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
	"go.temporal.io/sdk/workflow"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/storage/store"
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
	flags := cmd.Flags()
	flags.Var(textValue{&req.Date, "date"}, "date", "the delivery date, as 2024-11-19")
	require(cmd, "date")
	flags.Var(textValue{&req.At, "time"}, "at", "the time on that date from which to plan, as 10:30")
	flags.Lookup("at").DefValue = ""
	flags.BoolVar(&req.KeepLoads, "keep-loads", false, "trucks that have not left are loaded already; without --at, it is the evening before")
	flags.StringVar(&req.From, "from", "", "start from this `revision`, and not from the one in force")
	flags.StringVar(&req.Policy, "policy", "", policyHelp+" (default: that of the plan in force)")
	limitFlags(cmd, &req.Limit)
	flags.StringArrayVar(&req.Depots, "depot", nil, "replan only this depot (repeatable)")
	flags.BoolVar(&req.Draft, "draft", false, "show what would change, and leave the plan in force")
	flags.StringVar(&draftID, "publish", "", "put this `draft` in force as it is, and plan nothing")
	flags.VarPF(optionalBool{&req.SkipBadRows}, "skip-bad-rows", "", "set bad rows aside and replan").NoOptDefVal = "true"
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
		id := fmt.Sprintf("replan-%s-%s", req.Date, strings.ToLower(rand.Text()[:8]))
		return replanDay(cmd, req.Out, id, workflows.Replan, req, *asJSON)
	}
	return cmd
}

func replanDay[In any](cmd *cobra.Command, outURL, id string, process func(workflow.Context, In) (workflows.ReplanResult, error), in In, asJSON bool) error {
	ctx := cmd.Context()
	out, err := store.Open(ctx, outURL)
	if err != nil {
		return err
	}
	s, err := connect(cmd)
	if err != nil {
		return err
	}
	defer s.close()
	options := client.StartWorkflowOptions{ID: id, TaskQueue: workflows.TaskQueue, WorkflowExecutionErrorWhenAlreadyStarted: true}
	run, err := s.ExecuteWorkflow(ctx, options, process, in)
	if err != nil {
		return err
	}
	result, err := await[workflows.ReplanResult](ctx, s, run, func(ctx context.Context) { s.showSteps(ctx, run) })
	if err != nil {
		return err
	}
	// An interrupt that came too late to stop the plan must not hide it.
	if result.Revision == "" {
		err = printDraft(context.WithoutCancel(ctx), cmd, out, result.Draft, asJSON)
		s.say("This is a draft: the plan in force has not changed. To put it in force, run the same command with --publish %s in place of --draft.", result.Draft.ID)
	} else {
		defer s.awaitMessages(ctx, workflows.PublishDraftID(result.Draft.DraftRef))
		err = printPlan(context.WithoutCancel(ctx), cmd, out, result.PlanResult, asJSON)
	}
	for _, part := range result.Failed {
		err = errors.Join(err, fmt.Errorf("depot %s was not replanned: %s", part.Depot, part.Failure))
	}
	return err
}

// printDraft prints the plan of each depot that a draft has.
func printDraft(ctx context.Context, cmd *cobra.Command, out store.Store, draft activities.Draft, asJSON bool) error {
	for _, part := range draft.Revision.Parts {
		if part.Folder == "" {
			continue
		}
		stored := activities.Published{Folder: part.Folder, Report: out.URL(path.Join(part.Folder, publish.ReportFile))}
		if err := printPlan(ctx, cmd, out, workflows.PlanResult{Published: stored}, asJSON); err != nil {
			return err
		}
	}
	return nil
}

// changeLines tells what a revision changed, and offers to keep the loads if it changed those.
func changeLines(p *plan.Plan) (lines []string) {
	for _, r := range p.Revised {
		counts := plan.CountChanges(r.Changes)
		what := "Against revision " + r.From
		if r.Replanned {
			what = "Replanned from " + r.At.String()
		}
		if len(p.Revised) > 1 {
			what += " at depot " + r.Depot
		}
		lines = append(lines, fmt.Sprintf("%s: %d added, %d dropped, %d moved", what, counts.Added, counts.Dropped, counts.Moved))
		if r.Replanned {
			lines = appendSome(lines, r.Changes, changeLine)
		}
		if len(r.Reload) > 0 {
			again := "--keep-loads --from " + r.From
			if r.At > 0 {
				again += " --at " + r.At.String()
			}
			lines = append(lines, fmt.Sprintf("The first load of %s has changed. If it is on the truck already, keep it: lpgplan replan --date %s %s",
				strings.Join(r.Reload, ", "), p.Date, again))
		}
	}
	return lines
}

func changeLine(c plan.Change) string {
	slot := func(s plan.Slot) string { return fmt.Sprintf("%s trip %d at %s", s.Truck, s.Trip, s.Arrival) }
	switch c.Kind {
	case plan.Added:
		return fmt.Sprintf("  added\t%s\tto %s", c.CustomerID, slot(c.Now))
	case plan.Dropped:
		return fmt.Sprintf("  dropped\t%s\tfrom %s", c.CustomerID, slot(c.Was))
	}
	return fmt.Sprintf("  moved\t%s\tfrom %s to %s", c.CustomerID, slot(c.Was), slot(c.Now))
}
