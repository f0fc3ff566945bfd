package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"

	"github.com/spf13/cobra"

	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/temporal/devserver"
)

func (g scheduling) migrate() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "migrate",
		Short: "Carry the schedules into a new database, when a newer Temporal cannot use the old one",
		Long: `lpgplan serve runs Temporal's development server, which does not upgrade its
database. This makes a new one with the same schedules, from the copy that is
kept beside the database. Histories and open runs stay in the old one, which is
renamed. Plans are not touched. Stop lpgplan serve first.`,
		Example: "  lpgplan schedule migrate\n  lpgplan schedule migrate --from schedules.json",
		Args:    cobra.NoArgs,
	}
	from := cmd.Flags().String("from", "", "a `file` written by lpgplan schedule list --json, in place of the copy")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		file := cmp.Or(*from, devserver.SchedulesFile(*g.database))
		schedules, err := devserver.ReadSchedules(file)
		if errors.Is(err, fs.ErrNotExist) {
			return fault.Newf("there is no %s. With the Temporal that wrote the database named in LPGPLAN_TEMPORAL, "+
				"run `lpgplan schedule list --db %s`, which makes the copy; or move the database away and create the schedules again", file, *g.database)
		} else if err != nil {
			return err
		}
		old, err := devserver.Migrate(cmd.Context(), *g.database, schedules)
		if err != nil {
			return err
		}
		for _, daily := range schedules {
			fmt.Fprintln(cmd.OutOrStdout(), "Carried over", printable(daily.ID))
		}
		fmt.Fprintln(cmd.OutOrStdout(), "The old database is now", old)
		return nil
	}
	return cmd
}
