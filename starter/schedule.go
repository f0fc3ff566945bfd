package main

import (
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"go.temporal.io/sdk/client"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/temporal/nightly"
)

const defaultScheduleID = "lpgplan-daily"

// scheduling builds the schedule commands, which share the way to the cluster.
type scheduling struct{ database *string }

func scheduleCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "schedule",
		Short: "Manage the Temporal Schedule that plans every working day",
		Long: `A schedule starts DailyPlan each day in the retailer's time zone. The run plans
the next working day: Friday's plans Monday. A schedule's ID is ` + defaultScheduleID + `
unless one is given.`,
		Example: "  lpgplan schedule create --data ./retailer --out ./plans --at 17:00",
		RunE:    showHelp,
	}
	g := scheduling{databaseFlag(cmd)}
	cmd.AddCommand(g.create(), g.list(), g.describe(), g.backfill(), g.migrate(),
		g.change("pause", "Stop a schedule from starting runs", "Paused", func(cmd *cobra.Command, h client.ScheduleHandle) error {
			return h.Pause(cmd.Context(), client.SchedulePauseOptions{Note: "paused with lpgplan"})
		}),
		g.change("resume", "Let a paused schedule start runs again", "Resumed", func(cmd *cobra.Command, h client.ScheduleHandle) error {
			return h.Unpause(cmd.Context(), client.ScheduleUnpauseOptions{Note: "resumed with lpgplan"})
		}),
		g.change("delete", "Delete a schedule; its plans and open runs stay", "Deleted", func(cmd *cobra.Command, h client.ScheduleHandle) error {
			return h.Delete(cmd.Context())
		}),
		g.trigger())
	return cmd
}

// command returns a subcommand that takes an optional ID, and acts with a session open.
func (g scheduling) command(name, short, example string, act func(cmd *cobra.Command, s *session, id string) error) *cobra.Command {
	return &cobra.Command{
		Use: name + " [ID]", Short: short, Example: strings.TrimRight("  lpgplan schedule "+name+" "+example, " "), Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			s, err := connectLasting(cmd, *g.database)
			if err != nil {
				return err
			}
			defer s.close()
			return act(cmd, s, append(args, defaultScheduleID)[0])
		},
	}
}

// existing is command for a schedule that must be there, and be lpgplan's.
func (g scheduling) existing(name, short, example string, act func(*cobra.Command, *session, nightly.Daily) error) *cobra.Command {
	return g.command(name, short, example, func(cmd *cobra.Command, s *session, id string) error {
		daily, err := nightly.Get(cmd.Context(), s, id)
		if err != nil {
			return err
		}
		return act(cmd, s, daily)
	})
}

func (g scheduling) change(name, short, done string, change func(*cobra.Command, client.ScheduleHandle) error) *cobra.Command {
	return g.existing(name, short, "", func(cmd *cobra.Command, s *session, daily nightly.Daily) error {
		err := change(cmd, s.ScheduleClient().GetHandle(cmd.Context(), daily.ID))
		if err == nil {
			fmt.Fprintln(cmd.OutOrStdout(), done, daily.ID)
		}
		return err
	})
}

func (g scheduling) create() *cobra.Command {
	daily := nightly.Daily{At: civil.NewClock(17, 0), Request: activities.PlanRequest{OpsWait: activities.Duration(2 * time.Hour)}}
	cmd := g.command("create", "Create a schedule, or update the one with that ID", "--data ./retailer --out ./plans --at 17:00",
		func(cmd *cobra.Command, s *session, id string) error {
			if daily.At >= civil.EndOfDay {
				return fault.Newf("--at must be from 00:00 to 23:59")
			}
			if _, err := daily.Request.Checked(); err != nil { // or else every night's run would fail
				return err
			}
			daily.ID = id
			created, err := nightly.Put(cmd.Context(), s, daily)
			if err != nil {
				return err
			}
			done := "Updated"
			if created {
				done = "Created"
			}
			fmt.Fprintln(cmd.OutOrStdout(), done, id)
			if s.server != nil {
				s.say("It runs only while `lpgplan serve` does.")
			}
			return nil
		})
	req := &daily.Request
	inputFlags(cmd, &req.Input)
	outFlag(cmd, &req.Out)
	policyFlag(cmd, &req.Policy)
	limitFlags(cmd, &req.Limit)
	cmd.Flags().Var(textValue{&daily.At, "HH:MM"}, "at", "when to plan, on the working day before the delivery")
	opsWaitFlag(cmd, &req.OpsWait)
	skipBadRowsFlag(cmd, &req.SkipBadRows, "set bad rows aside and plan everyone else; --skip-bad-rows=false fails the run instead (default true)")
	cmd.Flags().BoolVar(&daily.Paused, "paused", false, "start no runs until resumed")
	return cmd
}

func (g scheduling) list() *cobra.Command {
	var asJSON *bool
	cmd := g.command("list", "List lpgplan's schedules", "", func(cmd *cobra.Command, s *session, _ string) error {
		all, err := nightly.List(cmd.Context(), s)
		if err != nil {
			return err
		}
		if *asJSON {
			return printJSON(cmd.OutOrStdout(), all)
		}
		lines := []string{"ID\tAT\tZONE\tNEXT\tDATA"}
		for _, d := range all {
			lines = append(lines, strings.Join([]string{d.ID, d.At.String(), d.Timezone, nextRun(d), d.Request.Data}, "\t"))
		}
		return printTable(cmd.OutOrStdout(), lines)
	})
	cmd.Use, cmd.Args, asJSON = "list", cobra.NoArgs, jsonFlag(cmd)
	return cmd
}

func (g scheduling) describe() *cobra.Command {
	var asJSON *bool
	cmd := g.existing("describe", "Show a schedule and its latest runs", "", func(cmd *cobra.Command, _ *session, d nightly.Daily) error {
		if *asJSON {
			return printJSON(cmd.OutOrStdout(), d)
		}
		request, err := json.Marshal(d.Request)
		if err != nil {
			return err
		}
		lines := []string{"Schedule\t" + d.ID, fmt.Sprintf("Daily at\t%s %s", d.At, d.Timezone), "Next\t" + nextRun(d), "Input\t" + string(request), fmt.Sprint("Runs\t", d.Started)}
		return printTable(cmd.OutOrStdout(), appendSome(lines, d.Recent, func(id string) string { return "\t" + id }))
	})
	asJSON = jsonFlag(cmd)
	return cmd
}

func nextRun(d nightly.Daily) string {
	zone, err := time.LoadLocation(d.Timezone)
	if d.Paused || len(d.Next) == 0 || err != nil {
		return "paused"
	}
	return d.Next[0].In(zone).Format("Mon 2006-01-02 15:04")
}
