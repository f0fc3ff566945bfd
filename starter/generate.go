package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/lpgplan/lpgplan/internal/input/generate"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

func generateCommand() *cobra.Command {
	var (
		options generate.Options
		out     string
	)
	cmd := &cobra.Command{
		Use:     "generate",
		Short:   "Write a synthetic retailer, with its true daily use",
		Long:    "Writes the tables and settings of a made-up retailer. They cover all of 2024\nunless --from or --to says otherwise. The same flags give the same bytes.",
		Example: "  lpgplan generate --customers 10000 --depots 7 --seed 3 --out ./retailer",
		RunE: func(cmd *cobra.Command, _ []string) error {
			if options.Depots < 1 {
				return fault.Newf("--depots must be at least 1")
			}
			return generateInto(cmd, out, options)
		},
	}
	cmd.Flags().IntVar(&options.Customers, "customers", 0, "the number of customers")
	cmd.Flags().IntVar(&options.Depots, "depots", 1, "the number of depots")
	cmd.Flags().Uint64Var(&options.Seed, "seed", 1, "another seed gives another retailer")
	cmd.Flags().BoolVar(&options.Door, "door", false, "also write what is seen at the door: times, cylinders put in, weighed returns and sightings")
	cmd.Flags().BoolVar(&options.Limits, "limits", false, "also give it real limits: several windows, lanes for a small truck, usual trucks, pins and part-day closures")
	periodFlags(cmd, &options.From, &options.To)
	outFlag(cmd, &out)
	require(cmd, "customers")
	return cmd
}

func generateInto(cmd *cobra.Command, url string, options generate.Options) error {
	out, err := store.Open(cmd.Context(), url)
	if err != nil {
		return err
	}
	if err := generate.Write(cmd.Context(), out, options); err != nil {
		return err
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "Wrote a synthetic retailer of %d customers to %s\n", options.Customers, out.URL(""))
	return nil
}
