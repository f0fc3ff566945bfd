package main

import (
	"github.com/spf13/cobra"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
)

func policiesCommand() *cobra.Command {
	var in activities.Input
	cmd := &cobra.Command{
		Use:     "policies [POLICY]...",
		Short:   "Print the method settings of policies, side by side",
		Example: "  lpgplan policies\n  lpgplan policies --data ./retailer default cautious",
		Args:    cobra.ArbitraryArgs,
		RunE: func(cmd *cobra.Command, specs []string) (err error) {
			var set settings.Settings
			if in.Data != "" {
				if _, set, err = in.Open(cmd.Context()); err != nil {
					return err
				}
			}
			if len(specs) == 0 {
				specs = []string{policy.Default, policy.Paper}
			}
			lines := []string{"setting"}
			for _, spec := range specs {
				p, err := policy.Resolve(spec, set.Tuning())
				if err != nil {
					return err
				}
				lines[0] += "\t" + p.Name
				for i, setting := range p.Settings() {
					if len(lines) == i+1 {
						lines = append(lines, setting.Key)
					}
					lines[i+1] += "\t" + setting.Value
				}
			}
			return printTable(cmd.OutOrStdout(), lines)
		},
	}
	cmd.Flags().Var(location{&in.Data}, "data", "the input whose settings file changes or adds policies")
	return cmd
}
