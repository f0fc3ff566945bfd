package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
)

// column is a metric of the printed table.
type column struct {
	name     string
	decimals int
	value    float64
}

func columns(m sim.Metrics) []column {
	return []column{
		{"dry", 2, m.Dry}, {"calls", 0, float64(m.Calls)}, {"run_out", 2, m.RunOut}, {"fail_out%", 1, 100 * m.FailOut},
		{"visits", 0, float64(m.Visits)}, {"both", 0, float64(m.BothBanks)}, {"trips", 0, float64(m.Trips)},
		{"paid_min/t", 1, m.PaidMinutesPerTonne}, {"min/t", 1, m.MinutesPerTonne}, {"km/t", 2, m.KmPerTonne},
		{"back_one%", 1, 100 * m.SentBackOneBank}, {"back_two%", 1, 100 * m.SentBackTwoBanks},
		{"late%", 1, 100 * m.LateShare}, {"wait%", 1, 100 * m.WaitingShare}, {"day_to_day", 3, m.DayToDay}, {"busiest", 0, m.BusiestDayMin},
		{"degraded", 0, float64(max(m.DaysWithoutSolver, m.DaysWithoutRoads))}, {"solve_s", 0, m.SolveSeconds},
	}
}

// Rows are printed as their runs end, so the columns have fixed widths and the name comes last.
const leastWidth = 6

func printHeader(out io.Writer, last string) {
	for _, c := range columns(sim.Metrics{}) {
		fmt.Fprintf(out, "%*s ", leastWidth, c.name)
	}
	fmt.Fprintln(out, " seed ", last)
}

func printRow(out io.Writer, m sim.Metrics, seed, last string) {
	for _, c := range columns(m) {
		fmt.Fprintf(out, "%*.*f ", max(len(c.name), leastWidth), c.decimals, c.value)
	}
	fmt.Fprintf(out, "%5s  %s\n", seed, last)
}

func printDays(out io.Writer, days []sim.Day) {
	var paid, dry []string
	for _, d := range days {
		dry = append(dry, fmt.Sprint(d.Dry))
		if d.Working {
			paid = append(paid, fmt.Sprintf("%.0f", d.PaidMin))
		}
	}
	fmt.Fprintf(out, "  paid by working day: %s\n  dry by day: %s\n", strings.Join(paid, " "), strings.Join(dry, " "))
}

// jsonRow is a run's line of --json.
type jsonRow struct {
	Policy string `json:"policy"`
	Seed   uint64 `json:"seed"`
	sim.Metrics
}

// comparePolicies prints a row for each policy and seed, and the mean of several seeds.
func (b *benchmark) comparePolicies(ctx context.Context, out io.Writer) error {
	if !b.asJSON {
		printHeader(out, "policy")
	}
	worlds := b.worlds()
	for _, p := range b.resolved {
		var samples []sim.Metrics
		for _, w := range worlds {
			run, _, err := b.play(ctx, w, p)
			if err != nil {
				return err
			}
			m := sim.Summarise(run.Visits, run.Days)
			if b.asJSON {
				if err := json.NewEncoder(out).Encode(jsonRow{p.Name, w.Seed, m}); err != nil {
					return err
				}
				continue
			}
			samples = append(samples, m)
			printRow(out, m, fmt.Sprint(w.Seed), p.Name)
			if b.byDay {
				printDays(out, run.Days)
			}
		}
		if len(samples) > 1 {
			printRow(out, sim.SpreadOf(samples).Mean, "mean", p.Name)
		}
	}
	return nil
}
