// Command loop runs policies in closed loop in one process, for tuning. It does
// the work of `lpgplan evaluate` without Temporal or a store, and fits each
// day's forecast once for all policies.
//
//	go run ./internal/cmd/loop --data DIR --from 2024-10-21 --to 2024-12-20 default default:dry_day_price_min=5
//
// With --convert N it instead compares ways of choosing N conventional meters to make smart.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"text/tabwriter"
	"time"

	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
)

// options are the command's flags and arguments.
type options struct {
	data, config, depot string
	from, to            civil.Date
	policies            []string
	seeds, iterations   int
	mip                 time.Duration
	cache               string
	convert             int
}

func main() {
	if err := run(context.Background(), os.Args[1:], os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "loop:", err)
		os.Exit(1)
	}
}

func parse(args []string) (options, error) {
	var o options
	flags := flag.NewFlagSet("loop", flag.ContinueOnError)
	flags.StringVar(&o.data, "data", "", "the input `folder`")
	flags.StringVar(&o.config, "config", "", "the settings `file`, if not beside the tables")
	flags.StringVar(&o.depot, "depot", "", "the depot's `ID`; by default the first")
	flags.TextVar(&o.from, "from", o.from, "the period's first `date`")
	flags.TextVar(&o.to, "to", o.to, "the period's last `date`")
	flags.IntVar(&o.seeds, "seeds", 1, "runs of each policy, each with its own seed")
	flags.IntVar(&o.iterations, "iterations", 0, "steps of each solve; by default the policy's own, with no time limit")
	flags.DurationVar(&o.mip, "mip", 0, "run the MIPs too, with this time `limit` for a solve; by default searches and heuristics run alone")
	flags.StringVar(&o.cache, "cache", "", "a `folder` that keeps forecasts between runs; empty it when the data or the forecaster change")
	flags.IntVar(&o.convert, "convert", 0, "compare choices of this many conventional meters to make smart")
	if err := flags.Parse(args); err != nil {
		return o, err
	}
	if o.policies = flags.Args(); len(o.policies) == 0 {
		o.policies = []string{policy.Default}
	}
	if o.data == "" || o.from.IsZero() || o.to.IsZero() || o.seeds < 1 {
		return o, errors.New("give --data, --from and --to, and at least one seed")
	}
	return o, nil
}

func run(ctx context.Context, args []string, out io.Writer) error {
	o, err := parse(args)
	if err != nil {
		return err
	}
	w, err := load(ctx, o)
	if err != nil {
		return err
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	if o.convert > 0 {
		err = w.compareSitings(ctx, table)
	} else {
		err = w.comparePolicies(ctx, table)
	}
	return errors.Join(err, table.Flush())
}

func (w *world) comparePolicies(ctx context.Context, out io.Writer) error {
	trials, err := w.play(ctx)
	if err != nil {
		return err
	}
	fmt.Fprintln(out, "policy\tseed\t"+metricsHeader)
	for _, t := range trials {
		m, err := score(&w.records, w.truths, t.plans)
		if err != nil {
			return err
		}
		fmt.Fprintf(out, "%s\t%d\t%s\n", t.policy.Name, t.seed, metricsRow(m))
	}
	return nil
}

const metricsHeader = "run_out\tdry\tfail_out\trate_average\tvisits\ttrips\tkm_per_tonne\tminutes_per_tonne\tworkload_sd_min\tsolve_seconds"

func metricsRow(m sim.Metrics) string {
	return fmt.Sprintf("%.2f\t%.2f\t%.1f%%\t%.1f%%\t%d\t%d\t%.2f\t%.1f\t%.0f\t%.0f", m.RunOut, m.Dry, 100*m.FailOut, 100*m.RateAverage,
		m.Visits, m.Trips, m.KmPerTonne, m.MinutesPerTonne, m.WorkloadSDMin, m.SolveSeconds)
}
