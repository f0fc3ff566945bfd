package main

import (
	"cmp"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/temporal/connection"
)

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

func (f *runFilter) find(cmd *cobra.Command, s *session, query string) ([]connection.Run, error) {
	found := []connection.Run{}
	for run, err := range s.Runs(cmd.Context(), query) {
		if err != nil {
			return nil, err
		}
		if cmp.Or(f.date, run.Date) == run.Date && cmp.Or(f.depot, run.Depot) == run.Depot && cmp.Or(f.state, run.State) == run.State {
			if found = append(found, run); len(found) == f.most {
				break
			}
		}
	}
	return found, nil
}

func runsCommand() *cobra.Command {
	var filter runFilter
	cmd := &cobra.Command{
		Use:     "runs",
		Short:   "List planning runs by date, depot and state",
		Example: "  lpgplan runs --state waiting\n  lpgplan runs --date 2024-11-19 --json",
	}
	filter.flags(cmd)
	cmd.Flags().StringVar(&filter.state, "state", "", "planning, waiting, planned, published, partial, kept, skipped, failed or cancelled")
	cmd.Flags().IntVar(&filter.most, "limit", 50, "list at most this many; 0 lists all")
	database, asJSON := databaseFlag(cmd), jsonFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		s, err := connectLasting(cmd, *database)
		if err != nil {
			return err
		}
		defer s.close()
		runs, err := filter.find(cmd, s, connection.AllRuns)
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
