package main

import (
	"encoding/csv"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/evaluate/siting"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/pipeline"
)

func rankMetersCommand() *cobra.Command {
	var (
		req activities.PlanRequest
		top int
	)
	cmd := &cobra.Command{
		Use:   "rank-meters",
		Short: "Rank conventional meters by what a smart meter would save, as CSV",
		Long: `Ranks conventional meters by the minutes of work a year that daily readings
would save, with dry days counted at the policy's price.

The ranking is unproven. In simulation its top meters saved more than the
largest users did, but not clearly more than meters chosen at random.`,
		Example: "  lpgplan rank-meters --data ./retailer --date 2024-10-21 --top 100",
		RunE: func(cmd *cobra.Command, _ []string) error {
			var depots [][]siting.Row
			err := forecastDepots(cmd, req, func(snap *retailer.Snapshot, day *pipeline.Day) {
				depots = append(depots, siting.Rank(snap, day.Outlooks, day.Policy.Priced))
			})
			if err != nil {
				return err
			}
			records := [][]string{{"rank", "meter_id", "customer_id", "depot", "saving_min_per_year", "use_kg_per_year", "error_kg", "smart_error_kg", "site_meters"}}
			for _, r := range siting.Merge(depots...) {
				if top <= 0 || r.Rank <= top {
					records = append(records, []string{strconv.Itoa(r.Rank), r.MeterID, r.CustomerID, r.Depot,
						decimal(r.SavingMin, 1), decimal(r.UseKg, 0), decimal(r.ErrorKg, 1), decimal(r.SmartErrorKg, 1), strconv.Itoa(r.SiteMeters)})
				}
			}
			return csv.NewWriter(cmd.OutOrStdout()).WriteAll(records)
		},
	}
	inputFlags(cmd, &req.Input)
	dateFlags(cmd, &req)
	policyFlag(cmd, &req.Policy)
	cmd.Flags().IntVar(&top, "top", 0, "print only this many (default: all)")
	return cmd
}
