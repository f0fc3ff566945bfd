package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"go.temporal.io/api/enums/v1"
	"go.temporal.io/sdk/client"
	"golang.org/x/term"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/storage/work"
	"github.com/lpgplan/lpgplan/workflows"
)

func evaluateCommand() *cobra.Command {
	var (
		req    activities.EvaluateRequest
		sweeps []string
	)
	cmd := &cobra.Command{
		Use:   "evaluate",
		Short: "Replay a past period under each policy, and compare the outcomes",
		Long: `Plans every working day of the period from what was known at the time, carries
the plans out and burns the gas that was really used. The policy "recorded" is
what the retailer did. Repeating the command resumes at the last finished day, or
at the first that was planned without HiGHS or without the road service.

Every stop is made and every record is true, unless --frictions or the settings
say otherwise. One run cannot tell a small difference from chance: --runs 3 can.`,
		Example: `  lpgplan evaluate --data ./retailer --from 2024-10-21 --to 2024-12-20 --out ./plans
  lpgplan evaluate --data ./retailer --from 2024-11-04 --to 2024-11-29 --out ./plans --sweep dry_day_price_min=2,5,15
  lpgplan evaluate --data ./retailer --from 2024-10-21 --to 2024-12-20 --out ./plans --frictions rough --runs 3`,
	}
	evaluateFlags(cmd, &req)
	cmd.Flags().StringArrayVar(&req.Policies, "policy", nil, "recorded, "+policyHelp+" (repeatable; default: default, paper and recorded)")
	cmd.Flags().StringArrayVar(&sweeps, "sweep", nil, "run each policy once for each value of a setting: `key=1,2,3` (repeatable)")
	asJSON := jsonFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		for _, sweep := range sweeps {
			if req.Policies, err = policy.Sweep(req.Policies, sweep); err != nil {
				return err
			}
		}
		return evaluate(cmd, req, *asJSON)
	}
	return cmd
}

func evaluateFlags(cmd *cobra.Command, req *activities.EvaluateRequest) {
	inputFlags(cmd, &req.Input)
	periodFlags(cmd, &req.From, &req.To)
	require(cmd, "from", "to")
	outFlag(cmd, &req.Out)
	limitFlags(cmd, &req.Limit)
	cmd.Flags().IntVar(&req.Runs, "runs", 1, "run each policy this often, each time with the next seed, and give the ranges")
	cmd.Flags().IntVar(&req.Draws, "draws", activities.DefaultDraws, "score each run on this many draws of the use that no meter measured")
	cmd.Flags().StringVar(&req.Frictions, "frictions", "", "roughen the world: rough, none, or `changes` to the settings' frictions, as rough,missed=0.1")
}

func evaluate(cmd *cobra.Command, req activities.EvaluateRequest, asJSON bool) error {
	ctx := cmd.Context()
	if err := req.Check(); err != nil {
		return err
	}
	warnOfCost(cmd, req)
	out, err := store.Open(ctx, req.Out)
	if err != nil {
		return err
	}
	question, err := json.Marshal(req)
	if err != nil {
		return err
	}
	s, err := connect(cmd)
	if err != nil {
		return err
	}
	defer s.close()
	run, err := s.ExecuteWorkflow(ctx, client.StartWorkflowOptions{ // the same question joins the run that is answering it
		ID: fmt.Sprintf("evaluate-%s-%s-%s", req.From, req.To, work.Digest(string(question))), TaskQueue: workflows.TaskQueue,
		WorkflowIDConflictPolicy: enums.WORKFLOW_ID_CONFLICT_POLICY_USE_EXISTING,
	}, workflows.Evaluate, req)
	if err != nil {
		return err
	}
	result, err := await[activities.Evaluation](ctx, s, run, func(ctx context.Context) { s.showDays(ctx, run, out) })
	if err != nil {
		return err
	}
	if asJSON {
		s.say("Report: %s", result.Report)
		return printJSON(cmd.OutOrStdout(), result)
	}
	summary, err := store.Get(ctx, out, path.Join(result.Folder, activities.SummaryFile))
	if err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "%s\n\nReport: %s\n", printable(strings.TrimSpace(string(summary))), result.Report)
	return nil
}

// showDays draws a bar of the days that the lanes have finished, which it counts in the store.
func (s *session) showDays(ctx context.Context, run client.WorkflowRun, out store.Store) {
	var study activities.Study
	for study.Days == 0 { // until the input has been read
		if reply, err := s.QueryWorkflow(ctx, run.GetID(), run.GetRunID(), workflows.StudyQuery); err == nil {
			_ = reply.Get(&study)
		}
		if study.Days == 0 && !waitToPoll(ctx) {
			return
		}
	}
	bar := s.newBar(study)
	defer fmt.Fprintln(s.progress)
	for done := study.Done; done < study.Days && waitToPoll(ctx); {
		done = 0
		for _, lane := range study.Lanes {
			plans, _ := out.List(ctx, lane.PlansFolder()) // a miss only makes the bar late
			done += len(plans)
		}
		if planned := done - study.Done; planned > int(bar.State().CurrentNum) {
			_ = bar.Set(planned)
		}
	}
}

// waitToPoll reports whether there is still a run to ask after.
func waitToPoll(ctx context.Context) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(500 * time.Millisecond):
		return true
	}
}

func (s *session) newBar(study activities.Study) *progressbar.ProgressBar {
	days, done := study.Days, study.Done
	if done > 0 {
		s.say("Resuming: %d of %d days are done.", done, days)
	}
	if study.Redone > 0 {
		s.say("Stored days to plan again: %d. They were planned without HiGHS or without roads, or after a day that was.", study.Redone)
	}
	redraw := 15 * time.Second // a log file keeps every drawing
	if file, ok := s.progress.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		redraw = 0
	}
	return progressbar.NewOptions(max(days-done, 1), progressbar.OptionSetWriter(s.progress), progressbar.OptionSetDescription("Days planned"),
		progressbar.OptionShowCount(), progressbar.OptionSetPredictTime(true),
		progressbar.OptionThrottle(redraw), progressbar.OptionSetWidth(30), progressbar.OptionSetRenderBlankState(true))
}
