// Command loop runs policies in closed loop in one process, for tuning. With
// --mip and the same --iterations and --seed it makes the plans of `lpgplan
// evaluate`, without Temporal or a store, and fits each day's forecast once for
// all policies.
//
//	go run ./internal/cmd/loop --data DIR --from 2024-10-21 --to 2024-12-20 --frictions rough default default:dry_day_price_min=5
//
// With --convert N it instead compares ways of choosing N conventional meters to make smart.
// With --plant it scores the filling plant's figures against the plans that follow.
// With --replan it compares how long callers with no gas wait, with a replan at each call and without.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
)

// options are the command's flags and arguments.
type options struct {
	data, config, depot string
	from, to            civil.Date
	policies            []string
	frictions           string
	seed                uint64
	seeds, iterations   int
	mip                 time.Duration
	cache               string
	convert             int
	plant               bool
	replan              bool
	byDay, asJSON       bool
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
	flags.StringVar(&o.frictions, "frictions", "", "`changes` to the settings' frictions, as rough or rough,missed=0.1")
	flags.Uint64Var(&o.seed, "seed", 0, "the first run's seed, for its world and its solves")
	flags.IntVar(&o.seeds, "seeds", 1, "runs of each policy, each with the next seed")
	flags.IntVar(&o.iterations, "iterations", 0, "steps of each solve; by default the policy's own, with no time limit")
	flags.DurationVar(&o.mip, "mip", 0, "run the MIPs too, with this time `limit` for a solve; by default searches and heuristics run alone")
	flags.StringVar(&o.cache, "cache", "", "a `folder` that keeps forecasts between runs; empty it when the forecaster changes")
	flags.IntVar(&o.convert, "convert", 0, "compare choices of this many conventional meters to make smart")
	flags.BoolVar(&o.plant, "plant", false, "score the filling plant's figures against the plans that follow")
	flags.BoolVar(&o.replan, "replan", false, "let customers call during the day, and compare replanning at each call with none")
	flags.BoolVar(&o.byDay, "by-day", false, "also print each run's paid minutes and dry customers, day by day")
	flags.BoolVar(&o.asJSON, "json", false, "print all the metrics of each run, as a line of JSON")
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
	b, err := load(ctx, o)
	if err != nil {
		return err
	}
	if o.replan {
		return b.compareReplanning(ctx, out)
	}
	if o.convert > 0 {
		return b.compareSitings(ctx, out)
	}
	if o.plant {
		return b.scorePlant(ctx, out)
	}
	return b.comparePolicies(ctx, out)
}
