package scorecard

import (
	"fmt"
	"slices"

	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/publish/charts"
)

func newTable(policies []Policy) *charts.Table {
	t := &charts.Table{Header: []string{"Metric"}}
	for _, p := range policies {
		t.Header = append(t.Header, p.Name)
	}
	return t
}

// table has a row for each metric and a column for each policy. It marks the
// best of a row and those that match it, unless all do.
func table(policies []Policy) *charts.Table {
	t := newTable(policies)
	for i, m := range metrics(sim.Metrics{}) {
		row, cells := figures(policies, i), []charts.Cell{charts.Text(m.label)}
		best := bestOf(row)
		hasWinner := m.better != neither && best >= 0 && slices.ContainsFunc(row, func(f figure) bool { return !f.matches(row[best]) })
		for _, f := range row {
			cell := f.show(f.value)
			cell.Best = hasWinner && f.matches(row[best])
			cells = append(cells, cell)
		}
		t.Rows = append(t.Rows, cells)
	}
	return t
}

// ranges lists the headline metrics' ranges, and how each policy stands to the first.
func ranges(policies []Policy) charts.Section {
	t := newTable(policies)
	for i, m := range metrics(sim.Metrics{})[:headlineRows] {
		row, cells := figures(policies, i), []charts.Cell{charts.Text(m.label)}
		for k, f := range row {
			text := fmt.Sprintf("%s to %s", f.show(f.span.Least), f.show(f.span.Most))
			switch {
			case k == 0:
			case f.matches(row[0]):
				text += " (within)"
			case f.beats(row[0]):
				text += " (better)"
			default:
				text += " (worse)"
			}
			cells = append(cells, charts.Text(text))
		}
		t.Rows = append(t.Rows, cells)
	}
	section := charts.Section{Title: "Ranges over " + policies[0].sampling(), Table: t}
	if len(policies) > 1 {
		section.Note = fmt.Sprintf("Each policy is set against %s. Within means that the two ranges meet, so the difference may be chance.", policies[0].Name)
	}
	return section
}

// sampling says what a policy's ranges are taken over.
func (p Policy) sampling() string {
	switch {
	case p.Runs == 1:
		return fmt.Sprintf("%d draws of the unmeasured use", p.Draws)
	case p.Draws == 1:
		return fmt.Sprintf("%d runs", p.Runs)
	}
	return fmt.Sprintf("%d runs, each with %d draws of the unmeasured use", p.Runs, p.Draws)
}
