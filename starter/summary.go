package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/lpgplan/lpgplan/internal/model/plan"
)

// printSummary prints a plan's trips, changes, customers left out and warnings.
func printSummary(w io.Writer, p *plan.Plan, report string) error {
	totals := p.Totals()
	lines := []string{
		fmt.Sprintf("Plan for %s %s, as of %s, policy %s", p.Date.Weekday(), p.Date, p.AsOf, p.Policy),
		fmt.Sprintf("%d trips, %d stops, %.1f km, %.1f hours of work", totals.Trips, totals.Stops, totals.Km, totals.WorkHours),
	}
	lines = appendSome(lines, p.Trips, func(t plan.Trip) string {
		return fmt.Sprintf("  %s\ttrip %d\t%s-%s\t%d stops\t%.1f km\t%.0f kg", t.Truck, t.Number, t.Depart, t.Return, len(t.Stops), t.Km, t.LoadKg)
	})
	lines = append(lines, changeLines(p)...)
	if totals.Unplanned == 0 {
		lines = append(lines, "Left out: nobody")
	} else {
		lines = append(lines, fmt.Sprintf("Left out: %d, of whom %d urgent", totals.Unplanned, totals.Urgent))
	}
	lines = appendSome(lines, p.Unplanned, func(u plan.Unplanned) string { return fmt.Sprintf("  %s\t%s", u.CustomerID, u.Reason) })
	if len(p.Warnings) > 0 {
		lines = appendSome(append(lines, "Warnings:"), p.Warnings, func(text string) string { return "  " + text })
	}
	return printTable(w, append(lines, "Report: "+report))
}

// changeLines tells what a revision changed, and offers to keep the loads if it changed those.
func changeLines(p *plan.Plan) (lines []string) {
	for _, r := range p.Revised {
		counts := plan.CountChanges(r.Changes)
		what := "Against revision " + r.From
		if r.Replanned {
			what = "Replanned from " + r.At.String()
		}
		if len(p.Revised) > 1 {
			what += " at depot " + r.Depot
		}
		lines = append(lines, fmt.Sprintf("%s: %d added, %d dropped, %d moved", what, counts.Added, counts.Dropped, counts.Moved))
		if r.Replanned {
			lines = appendSome(lines, r.Changes, changeLine)
		}
		if len(r.Reload) > 0 {
			again := "--keep-loads --from " + r.From
			if r.At > 0 {
				again += " --at " + r.At.String()
			}
			lines = append(lines, fmt.Sprintf("The first load of %s has changed. If it is on the truck already, keep it: lpgplan replan --date %s %s",
				strings.Join(r.Reload, ", "), p.Date, again))
		}
	}
	return lines
}

func changeLine(c plan.Change) string {
	slot := func(s plan.Slot) string { return fmt.Sprintf("%s trip %d at %s", s.Truck, s.Trip, s.Arrival) }
	switch c.Kind {
	case plan.Added:
		return fmt.Sprintf("  added\t%s\tto %s", c.CustomerID, slot(c.Now))
	case plan.Dropped:
		return fmt.Sprintf("  dropped\t%s\tfrom %s", c.CustomerID, slot(c.Was))
	}
	return fmt.Sprintf("  moved\t%s\tfrom %s to %s", c.CustomerID, slot(c.Was), slot(c.Now))
}
