package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/lpgplan/lpgplan/internal/input"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

func initCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "init DIR",
		Short:   "Write empty tables and commented settings",
		Example: "  lpgplan init ./retailer",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			dir, err := store.Open(cmd.Context(), args[0])
			if err != nil {
				return err
			}
			if err := input.Init(cmd.Context(), dir); err != nil {
				return err
			}
			fmt.Fprintf(cmd.OutOrStdout(), "Put your depot and trucks in %s, fill in the tables beside it, then run\n  lpgplan validate --data %q\n",
				dir.URL("lpgplan.yaml"), args[0])
			return nil
		},
	}
}
