package main

import (
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/temporal/connection"
	"github.com/lpgplan/lpgplan/workflows"
)

var runStates = []string{
	workflows.StatePlanning, workflows.StateWaiting, workflows.StatePlanned, workflows.StatePublished, workflows.StatePartial,
	workflows.StateKept, workflows.StateSkipped, workflows.StateFailed, workflows.StateCancelled,
}

// runFilter picks runs; a field left empty picks any.
type runFilter struct {
	date         civil.Date
	depot, state string
	most         int
}

func (f *runFilter) flags(cmd *cobra.Command) {
	cmd.Flags().Var(textValue{&f.date, "date"}, "date", "only runs for this delivery date")
	cmd.Flags().StringVar(&f.depot, "depot", "", "only runs for this depot")
}

func (f *runFilter) picks(run connection.Run) bool {
	onDate := f.date.IsZero() || run.Date == f.date
	atDepot := f.depot == "" || run.Depot == f.depot
	inState := f.state == "" || run.State == f.state
	return onDate && atDepot && inState
}

func (f *runFilter) find(cmd *cobra.Command, s *session, query string) ([]connection.Run, error) {
	found := []connection.Run{}
	for run, err := range s.Runs(cmd.Context(), query) {
		if err != nil {
			return nil, err
		}
		if !f.picks(run) {
			continue
		}
		found = append(found, run)
		if len(found) == f.most {
			break
		}
	}
	return found, nil
}

func runsCommand() *cobra.Command {
	var filter runFilter
	cmd := &cobra.Command{
		Use:     "runs",
		Short:   "List planning runs by date, depot and state",
		Example: "  lpgplan runs --state waiting\n  lpgplan runs --date 2024-11-19 --replans --json",
	}
	filter.flags(cmd)
	cmd.Flags().StringVar(&filter.state, "state", "", "only runs in this state: "+strings.Join(runStates, ", "))
	cmd.Flags().IntVar(&filter.most, "limit", 50, "list at most this many; 0 lists all")
	replans := cmd.Flags().Bool("replans", false, "also list replans, and the runs that publish their drafts")
	database, asJSON := databaseFlag(cmd), jsonFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if filter.state != "" && !slices.Contains(runStates, filter.state) {
			return fault.Newf("--state is %q, which no run is ever in; the nearest is %q", filter.state, fault.Nearest(filter.state, runStates))
		}
		query := connection.AllRuns
		if *replans {
			query = connection.RunsAndReplans
		}
		s, err := connectLasting(cmd, *database)
		if err != nil {
			return err
		}
		defer s.close()
		runs, err := filter.find(cmd, s, query)
		if err != nil {
			return err
		}
		if *asJSON {
			return printJSON(cmd.OutOrStdout(), runs)
		}
		lines := []string{"DATE\tDEPOT\tSTATE\tSTARTED\tRUN\tNOTE"}
		for _, run := range runs {
			note, _, _ := strings.Cut(run.Failure, "\n")
			lines = append(lines, strings.Join([]string{run.Date.String(), run.Depot, run.State, run.Started.Local().Format(time.DateTime), run.ID, note}, "\t"))
		}
		return printTable(cmd.OutOrStdout(), lines)
	}
	return cmd
}
