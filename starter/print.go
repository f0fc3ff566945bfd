package main

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/lpgplan/lpgplan/internal/model/plan"
)

// mostListed is how many trips, customers or warnings a summary spells out.
const mostListed = 12

func printJSON[T any](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

// printable keeps a user's text from steering the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// printTable aligns lines whose cells are parted by tabs.
func printTable(w io.Writer, lines []string) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, line := range lines {
		fmt.Fprintln(table, printable(line))
	}
	return table.Flush()
}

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

func appendSome[T any](lines []string, items []T, line func(T) string) []string {
	for i, item := range items {
		if i == mostListed {
			return append(lines, fmt.Sprintf("  and %d more", len(items)-i))
		}
		lines = append(lines, line(item))
	}
	return lines
}
