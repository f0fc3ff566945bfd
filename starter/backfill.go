package main

import (
	"fmt"
	"time"

	"github.com/spf13/cobra"
	"go.temporal.io/sdk/client"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/temporal/connection"
	"github.com/lpgplan/lpgplan/internal/temporal/nightly"
	"github.com/lpgplan/lpgplan/workflows"
)

const waitHelp = "wait for the runs to end, and print how each did"

func (g scheduling) trigger() *cobra.Command {
	var wait bool
	cmd := g.existing("trigger", "Plan the next working day now", "--wait", func(cmd *cobra.Command, s *session, daily nightly.Daily) error {
		since := time.Now()
		if err := s.ScheduleClient().GetHandle(cmd.Context(), daily.ID).Trigger(cmd.Context(), client.ScheduleTriggerOptions{}); err != nil {
			return err
		}
		return followRuns(cmd, s, daily, since, 1, wait)
	})
	cmd.Flags().BoolVar(&wait, "wait", false, waitHelp)
	return cmd
}

func (g scheduling) backfill() *cobra.Command {
	var (
		from, to civil.Date
		wait     bool
	)
	cmd := g.existing("backfill", "Plan past delivery dates in order; plans already published stay in force", "--from 2024-11-04 --to 2024-11-29 --wait",
		func(cmd *cobra.Command, s *session, daily nightly.Daily) error {
			since := time.Now()
			runs, err := nightly.Backfill(cmd.Context(), s, daily, from, to)
			if err != nil {
				return err
			}
			return followRuns(cmd, s, daily, since, runs, wait)
		})
	periodFlags(cmd, &from, &to)
	require(cmd, "from", "to")
	cmd.Flags().BoolVar(&wait, "wait", false, waitHelp)
	return cmd
}

// followRuns prints how the schedule's next runs end. With a server of its
// own the command must wait, and be their worker too.
func followRuns(cmd *cobra.Command, s *session, daily nightly.Daily, since time.Time, runs int, wait bool) error {
	ctx := cmd.Context()
	if s.server != nil {
		if err := s.work(); err != nil {
			return err
		}
	} else if !wait {
		fmt.Fprintf(cmd.OutOrStdout(), "Asked %s for %d run(s); follow them with `lpgplan runs`.\n", daily.ID, runs)
		return nil
	}
	const clockSkew = time.Second
	query := fmt.Sprintf("TemporalScheduledById = %q AND StartTime >= %q", daily.ID, since.Add(-clockSkew).UTC().Format(time.RFC3339Nano))
	ended, failed := map[connection.Run]bool{}, 0
	for len(ended) < runs {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(250 * time.Millisecond):
		}
		for run, err := range s.Runs(ctx, query) {
			if err != nil {
				return err
			}
			if run.Closed.IsZero() || run.Closed.Before(since) || ended[run] {
				continue
			}
			if ended[run] = true; run.State == workflows.StateFailed || run.State == workflows.StatePartial || run.State == workflows.StateCancelled {
				failed++
			}
			fmt.Fprintln(cmd.OutOrStdout(), printable(fmt.Sprintf("%10s  %-9s  %s  %s", run.Date, run.State, run.ID, run.Failure)))
		}
	}
	if failed > 0 {
		return fmt.Errorf("%d of the %d runs left a depot with no new plan", failed, runs)
	}
	return nil
}
