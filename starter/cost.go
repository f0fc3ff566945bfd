package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/input"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/publish/words"
	"github.com/lpgplan/lpgplan/internal/route/travel"
)

const evaluationBilled notice.Kind = "evaluation_billed"

// warnOfCost says what an evaluation will be billed for, before it asks anything.
// Input that cannot be read from here is left to the run, which reports it.
func warnOfCost(cmd *cobra.Command, req activities.EvaluateRequest) {
	const defaultPolicies = 3
	data, set, err := req.Open(cmd.Context())
	if err != nil || set.Travel.Provider != "mapbox" {
		return
	}
	calendar, err := input.ReadCalendar(cmd.Context(), data, set)
	if err != nil {
		return
	}
	days := 0
	for day := req.From; day <= req.To; day++ {
		if calendar.Working(day) {
			days++
		}
	}
	policies := len(req.Policies)
	if policies == 0 {
		policies = defaultPolicies
	}
	elements := days * policies * max(req.Runs, 1) * len(set.Trucks) * travel.ElementsPerTruckDay
	fmt.Fprintln(cmd.ErrOrStderr(), evaluationBilled.With(notice.Fields{
		"days": notice.Int(days), "policies": notice.Int(policies), "trucks": notice.Int(len(set.Trucks)), "elements": words.Number(float64(elements), 0),
	}))
}
