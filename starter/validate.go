package main

import (
	"github.com/spf13/cobra"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/input"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

func validateCommand() *cobra.Command {
	var (
		in     activities.Input
		accept string
	)
	cmd := &cobra.Command{
		Use:     "validate",
		Short:   "Check the input, and print what was read and every problem",
		Example: "  lpgplan validate --data ./retailer\n  lpgplan validate --data ./retailer --accept ./out",
		RunE: func(cmd *cobra.Command, _ []string) error {
			data, err := store.Open(cmd.Context(), in.Data)
			if err != nil {
				return err
			}
			if accept != "" {
				out, err := store.Open(cmd.Context(), accept)
				if err != nil {
					return err
				}
				return input.Accept(cmd.Context(), cmd.OutOrStdout(), data, in.Config, out)
			}
			if set, err := input.ReadSettings(cmd.Context(), data, in.Config); err == nil { // Describe tells of any other fault in them
				if err := policy.CheckAll(set.Tuning()); err != nil {
					return err
				}
			}
			return input.Describe(cmd.Context(), cmd.OutOrStdout(), data, in.Config)
		},
	}
	inputFlags(cmd, &in)
	cmd.Flags().StringVar(&accept, "accept", "", "take tables that have shrunk or gone as meant, for the runs into this output `URL`")
	return cmd
}
