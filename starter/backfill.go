package main

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"
	"go.temporal.io/sdk/client"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/temporal/connection"
	"github.com/lpgplan/lpgplan/internal/temporal/nightly"
	"github.com/lpgplan/lpgplan/workflows"
)

const waitHelp = "wait for the runs to end, and print how each did and any wait for ops"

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
	follower := follower{session: s, out: cmd.OutOrStdout(), schedule: daily.ID, since: since, seen: map[string]bool{}}
	for len(follower.ended) < runs {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(250 * time.Millisecond):
		}
		if err := follower.printNews(ctx); err != nil {
			return err
		}
	}
	s.awaitMessages(ctx, follower.ended...)
	if follower.failed > 0 {
		return fmt.Errorf("%d of the %d runs left a depot with no new plan", follower.failed, runs)
	}
	return nil
}

// follower prints each wait and each end of the runs that a schedule has started since some time.
type follower struct {
	*session
	out      io.Writer
	schedule string
	since    time.Time

	seen   map[string]bool // lines that are printed already
	ended  []string
	failed int
}

func (f *follower) printNews(ctx context.Context) error {
	const clockSkew = time.Second
	query := fmt.Sprintf("TemporalScheduledById = %q AND StartTime >= %q", f.schedule, f.since.Add(-clockSkew).UTC().Format(time.RFC3339Nano))
	open := map[string]bool{}
	for run, err := range f.Runs(ctx, query) {
		switch {
		case err != nil:
			return err
		case run.Closed.IsZero():
			open[run.ID] = true
		case !run.Closed.Before(f.since):
			f.printEnd(run)
		}
	}
	for run, err := range f.Runs(ctx, connection.OpenRuns) {
		if err != nil {
			return err
		}
		ours := open[run.ID] || open[run.Parent]
		if ours && run.State == workflows.StateWaiting && f.print(run) {
			f.say("With no answer by %s it goes on with the heuristic. Answer with `lpgplan retry %s`.", run.Until.Local().Format("15:04"), run.ID)
		}
	}
	return nil
}

func (f *follower) printEnd(run connection.Run) {
	if !f.print(run) {
		return
	}
	f.ended = append(f.ended, run.ID)
	switch run.State {
	case workflows.StateFailed, workflows.StatePartial, workflows.StateCancelled:
		f.failed++
	}
}

// print gives a run's state a line, and reports whether that is new.
func (f *follower) print(run connection.Run) bool {
	line := printable(fmt.Sprintf("%10s  %-9s  %s  %s", run.Date, run.State, run.ID, run.Failure))
	key := run.Started.String() + line // a backfill can use an ID again
	if f.seen[key] {
		return false
	}
	f.seen[key] = true
	fmt.Fprintln(f.out, line)
	return true
}
