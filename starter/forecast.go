package main

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/input"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
	"github.com/lpgplan/lpgplan/internal/pipeline"
	"github.com/lpgplan/lpgplan/internal/pipeline/runner"
)

func forecastCommand() *cobra.Command {
	var req activities.PlanRequest
	cmd := &cobra.Command{
		Use:     "forecast",
		Short:   "Print each customer's expected gas and risk for eight days, as CSV",
		Example: "  lpgplan forecast --data ./retailer --date 2024-11-19 > stock.csv",
		RunE: func(cmd *cobra.Command, _ []string) error {
			var rows []stock.Row
			err := forecastDepots(cmd, req, func(_ *retailer.Snapshot, day *pipeline.Day) {
				rows = append(rows, stock.Table(day.Outlooks, day.Ratings)...)
			})
			if err != nil {
				return err
			}
			slices.SortStableFunc(rows, func(a, b stock.Row) int { return cmp.Compare(a.CustomerID, b.CustomerID) })
			records := [][]string{{"customer_id", "date", "remaining_kg", "remaining_p05_kg", "remaining_p95_kg", "risk", "class"}}
			for _, r := range rows {
				records = append(records, []string{r.CustomerID, r.Date.String(),
					decimal(r.RemainingKg, 3), decimal(r.RemainingP05Kg, 3), decimal(r.RemainingP95Kg, 3), decimal(r.Risk, 4), string(r.Class)})
			}
			return csv.NewWriter(cmd.OutOrStdout()).WriteAll(records)
		},
	}
	inputFlags(cmd, &req.Input)
	dateFlags(cmd, &req)
	policyFlag(cmd, &req.Policy)
	cmd.Flags().Var(location{&req.Out}, "out", "where plans are published; their stops then count as they would in a plan into that folder")
	return cmd
}

// forecastDepots forecasts each depot in this process, and prints what is doubtful in its input.
func forecastDepots(cmd *cobra.Command, req activities.PlanRequest, use func(*retailer.Snapshot, *pipeline.Day)) error {
	ctx := cmd.Context()
	data, set, err := req.Open(ctx)
	if err != nil {
		return err
	}
	calendar, err := input.ReadCalendar(ctx, data, set)
	if err != nil {
		return err
	}
	if req.AsOf, err = activities.AsOf(calendar, req.Date, req.AsOf); err != nil {
		return err
	}
	var warnings []string
	err = activities.EachDepot(ctx, req, func(brief activities.Brief, snap *retailer.Snapshot) error {
		day, flags, err := runner.Forecast(ctx, snap, req.Date, brief.Policy)
		if err != nil {
			return err
		}
		warnings = append(warnings, notice.Sentences(slices.Concat(brief.Leading, brief.OnInput))...)
		for _, flag := range slices.Concat(brief.Notices, flags) {
			warnings = append(warnings, flag.Text)
		}
		use(snap, day)
		return nil
	})
	for _, line := range appendSome(nil, warnings, func(text string) string { return "warning: " + text }) {
		fmt.Fprintln(cmd.ErrOrStderr(), printable(line))
	}
	return err
}

// decimal writes a number to so many places, and never as minus zero.
func decimal(x float64, places int) string {
	text := strconv.FormatFloat(x, 'f', places, 64)
	if zero := strconv.FormatFloat(0, 'f', places, 64); text == "-"+zero {
		return zero
	}
	return text
}
