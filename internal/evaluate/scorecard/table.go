package scorecard

import (
	"slices"
	"strconv"

	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/publish/charts"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

func newTable(l words.Language, policies []Policy) *charts.Table {
	t := &charts.Table{Header: []string{l.Say("score.metric")}}
	for _, p := range policies {
		t.Header = append(t.Header, p.Name)
	}
	return t
}

// table has a row for each metric and a column for each policy.
func table(l words.Language, policies []Policy) *charts.Table {
	t := newTable(l, policies)
	for i, m := range metrics(sim.Metrics{}) {
		t.Rows = append(t.Rows, cellsOf(l.Say("score.metric."+m.key), figures(policies, i)))
	}
	return t
}

// summary has the few rows that a manager decides by, in plain words.
func (c Card) summary(l words.Language) charts.Section {
	t := newTable(l, c.Policies)
	add := func(key string, row []figure) { t.Rows = append(t.Rows, cellsOf(l.Say("score.plain."+key), row)) }
	add("dry", figures(c.Policies, dryRow))
	add("calls", figures(c.Policies, callsRow))
	if c.Costs.Given() {
		add("cost", c.costFigures(l))
	}
	add("minutes", figures(c.Policies, costRow))
	add("km", figures(c.Policies, kmRow))
	add("sent_back", figures(c.Policies, sentBackRow))
	return charts.Section{Title: l.Say("score.summary"), Table: t}
}

// cellsOf returns a labelled row. It marks the best figure and those that match it, unless all do.
func cellsOf(label string, row []figure) []charts.Cell {
	cells, best := []charts.Cell{charts.Text(label)}, bestOf(row)
	hasWinner := best >= 0 && row[best].better != neither && slices.ContainsFunc(row, func(f figure) bool { return !f.matches(row[best]) })
	for _, f := range row {
		cell := f.show(f.value)
		cell.Best = hasWinner && f.matches(row[best])
		cells = append(cells, cell)
	}
	return cells
}

// ranges lists the headline metrics' ranges, and how each policy stands to the first.
func ranges(l words.Language, policies []Policy) charts.Section {
	t := newTable(l, policies)
	for i, m := range metrics(sim.Metrics{})[:headlineRows] {
		row, cells := figures(policies, i), []charts.Cell{charts.Text(l.Say("score.metric." + m.key))}
		for k, f := range row {
			text := f.showRange(l)
			switch {
			case k == 0:
			case f.matches(row[0]):
				text = l.Say("score.within", text)
			case f.beats(row[0]):
				text = l.Say("score.better", text)
			default:
				text = l.Say("score.worse", text)
			}
			cells = append(cells, charts.Text(text))
		}
		t.Rows = append(t.Rows, cells)
	}
	section := charts.Section{Title: l.Say("score.ranges", policies[0].sampling(l)), Table: t, Folded: true}
	if len(policies) > 1 {
		section.Note = l.Say("score.ranges.note", policies[0].Name)
	}
	return section
}

func (f figure) showRange(l words.Language) string {
	return l.Say("score.range", f.show(f.span.Least).String(), f.show(f.span.Most).String())
}

// sampling says what a policy's ranges are taken over.
func (p Policy) sampling(l words.Language) string {
	runs, draws := strconv.Itoa(p.Runs), strconv.Itoa(p.Draws)
	switch {
	case p.Runs == 1:
		return l.Say("score.draws", draws)
	case p.Draws == 1:
		return l.Say("score.runs", runs)
	}
	return l.Say("score.runs_and_draws", runs, draws)
}
