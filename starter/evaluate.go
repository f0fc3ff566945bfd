package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"path"
	"strings"

	"github.com/spf13/cobra"
	"go.temporal.io/api/enums/v1"
	"go.temporal.io/sdk/client"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/input"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
	"github.com/lpgplan/lpgplan/internal/publish/words"
	"github.com/lpgplan/lpgplan/internal/route/travel"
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
	question, err := json.Marshal(req)
	if err != nil {
		return err
	}
	s, err := connect(cmd, req.Out)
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
	result, err := await[activities.Evaluation](ctx, s, run, s.showDays)
	if err != nil {
		return err
	}
	if asJSON {
		s.say("Report: %s", result.Report)
		return printJSON(cmd.OutOrStdout(), result)
	}
	summary, err := store.Get(ctx, s.out, path.Join(result.Folder, activities.SummaryFile))
	if err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "%s\n\nReport: %s\n", printable(strings.TrimSpace(string(summary))), result.Report)
	return nil
}

const evaluationBilled notice.Kind = "evaluation_billed"

// warnOfCost says what an evaluation will be billed for, before it asks anything.
// Input that cannot be read from here is left to the run, which reports it.
func warnOfCost(cmd *cobra.Command, req activities.EvaluateRequest) {
	const defaultPolicies = 3
	data, set, err := req.Open(cmd.Context())
	if err != nil || set.Travel.Provider != "mapbox" {
		return
	}
	calendar, err := input.ReadCalendar(cmd.Context(), data, set)
	if err != nil {
		return
	}
	days := 0
	for day := req.From; day <= req.To; day++ {
		if calendar.Working(day) {
			days++
		}
	}
	policies := cmp.Or(len(req.Policies), defaultPolicies)
	elements := days * policies * max(req.Runs, 1) * len(set.Trucks) * travel.ElementsPerTruckDay
	fmt.Fprintln(cmd.ErrOrStderr(), evaluationBilled.With(notice.Fields{
		"days": notice.Int(days), "policies": notice.Int(policies), "trucks": notice.Int(len(set.Trucks)), "elements": words.Number(float64(elements), 0),
	}))
}
