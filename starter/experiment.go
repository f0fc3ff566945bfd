package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/evaluate/experiment"
	"github.com/lpgplan/lpgplan/internal/forecast"
	"github.com/lpgplan/lpgplan/internal/input"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
	"github.com/lpgplan/lpgplan/internal/publish/charts"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

func experimentCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "experiment",
		Short:   "Rerun one of the paper's experiments on any data",
		Example: "  lpgplan experiment planners --data ./retailer --from 2024-11-11 --to 2024-11-29 --out ./plans",
		RunE:    showHelp,
	}
	cmd.AddCommand(
		openLoop("conventional", "Forecasts for conventional meters, by hiding smart meters' readings 28 days in 29", experiment.Conventional),
		openLoop("sensitivity", "How q_high moves the day on which a customer turns high-risk", experiment.Sensitivity),
		closedLoop("planners", "Exp A to D: the provider's forecast or the paper's, with the provider's planning or the paper's",
			policy.StandIn, "exp-a", "exp-b", "exp-c", "exp-d"),
		closedLoop("thresholds", "Exp 1 to 5 and the field test's settings", "", "exp-1", "exp-2", "exp-3", "exp-4", "exp-5", "field-test"),
		closedLoop("depot-in-box", "The list's boxes with and without the depot inside", "", "paper", "depot-in-box"),
	)
	return cmd
}

// closedLoop is an experiment that evaluates a fixed set of policies.
func closedLoop(name, short, note string, policies ...string) *cobra.Command {
	req := activities.EvaluateRequest{Policies: policies}
	cmd := experimentOf(name, short, note)
	evaluateFlags(cmd, &req)
	asJSON := jsonFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error { return evaluate(cmd, req, *asJSON) }
	return cmd
}

// openLoop is an experiment on the forecasts alone, which needs no server.
func openLoop[R interface{ Page() charts.Page }](name, short string, run func(context.Context, []retailer.Records, experiment.Period, forecast.Params) (R, error)) *cobra.Command {
	var (
		in     activities.Input
		period experiment.Period
		outURL string
	)
	cmd := experimentOf(name, short, "")
	inputFlags(cmd, &in)
	periodFlags(cmd, &period.From, &period.To)
	require(cmd, "from", "to")
	outFlag(cmd, &outURL)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		ctx := cmd.Context()
		out, err := store.Open(ctx, outURL)
		if err != nil {
			return err
		}
		depots, paper, err := readDepots(ctx, in)
		if err != nil {
			return err
		}
		result, err := run(ctx, depots, period, paper.Forecast)
		if err != nil {
			return err
		}
		page, key := result.Page(), fmt.Sprintf("experiments/%s_%s_%s.html", name, period.From, period.To)
		html, err := page.HTML()
		if err == nil {
			err = store.PutBytes(ctx, out, key, html)
		}
		if err == nil {
			fmt.Fprintf(cmd.OutOrStdout(), "%s\nReport: %s\n", printable(page.Text()), out.URL(key))
		}
		return err
	}
	return cmd
}

// readDepots returns all of a retailer's records, and the paper policy as its settings have it.
func readDepots(ctx context.Context, in activities.Input) (depots []retailer.Records, paper policy.Policy, err error) {
	data, set, err := in.Open(ctx)
	if err != nil {
		return nil, paper, err
	}
	source, err := input.Read(ctx, data, set, input.Options{})
	if err != nil {
		return nil, paper, err
	}
	defer func() { _ = source.Close() }()
	for _, depot := range set.Depots {
		records, err := source.Records(depot.ID)
		if err != nil {
			return nil, paper, err
		}
		depots = append(depots, records)
	}
	paper, err = policy.Resolve(policy.Paper, set.Tuning())
	return depots, paper, err
}

func experimentOf(name, short, note string) *cobra.Command {
	return &cobra.Command{
		Use: name, Short: short, Long: short + ".\n" + note, Args: cobra.NoArgs,
		Example: "  lpgplan experiment " + name + " --data ./retailer --from 2024-11-11 --to 2024-11-29 --out ./plans",
	}
}
