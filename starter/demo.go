package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/input/generate"
	"github.com/lpgplan/lpgplan/internal/model/civil"
)

// The demo is a retailer of the paper's size, on a Tuesday early in the heating season.
const demoCustomers = 1366

var demoDate = civil.NewDate(2024, 11, 19)

func demoCommand() *cobra.Command {
	var dir, address string
	cmd := &cobra.Command{
		Use:     "demo",
		Short:   "Make up a retailer and plan a day for it",
		Long:    "Installs HiGHS and Temporal if they are missing, makes up a retailer of 1,366\ncustomers, plans a day and says where the report is. With --open it goes on to\nserve the desk on that day, and prints a link that signs you in once.",
		Example: "  lpgplan demo --open\n  lpgplan demo --out ./demo",
	}
	cmd.Flags().Var(location{&dir}, "out", "the `folder` for the retailer and its plan (default: a new temporary one)")
	open := cmd.Flags().Bool("open", false, "serve the desk on the demo's day, until stopped")
	cmd.Flags().StringVar(&address, "desk", "127.0.0.1:0", "with --open, the loopback `address` to listen on; port 0 takes a free one")
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		if _, err := installTools(cmd); err != nil {
			return err
		}
		if dir == "" {
			if dir, err = os.MkdirTemp("", "lpgplan-demo-"); err != nil {
				return err
			}
		}
		req := activities.PlanRequest{Input: activities.Input{Data: dir + "/data"}, Out: dir, Date: demoDate}
		if *open {
			return openDemo(cmd, req, address)
		}
		if err := generateInto(cmd, req.Data, generate.Options{Customers: demoCustomers, Seed: 1}); err != nil {
			return err
		}
		return planDay(cmd, req, false)
	}
	return cmd
}
