// Package scorecard scores a closed-loop evaluation's runs, and writes its
// results with the policies side by side.
package scorecard

import (
	"fmt"
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
	"github.com/lpgplan/lpgplan/internal/publish/charts"
)

// The histogram of gas left runs from well past empty to nearly full, in bins of five points.
const (
	leastRate = -0.3
	mostRate  = 0.8
	rateBins  = 22
)

// evenTonnes is the least share of another's gas that a policy must put back for their costs to compare well.
const evenTonnes = 0.8

// Card is an evaluation's results.
type Card struct {
	Policies  []Policy
	Frictions settings.Frictions
	// Interpolated counts those of the Meters whose true use is partly unknown.
	Interpolated, Meters int
}

// Page returns the evaluation's page, which opens with the verdict.
func (c Card) Page() charts.Page {
	policies := c.Policies
	sections := []charts.Section{{Title: "Policies side by side", Table: table(policies)}}
	if c.hasRanges() {
		sections[0].Note = "Each figure is the mean over the runs and draws. The best is marked, and so is any whose range meets its range."
		sections = append(sections, ranges(policies))
	}
	sections = append(sections, tradeOff(policies), withoutGas(policies), gasLeft(policies), workload(policies))
	return charts.Page{Title: title(policies), Verdict: c.Verdict(), Notes: c.notes(), Sections: sections}
}

func (c Card) hasRanges() bool { return slices.ContainsFunc(c.Policies, Policy.HasRanges) }

func (c Card) has(names ...string) bool {
	return slices.ContainsFunc(c.Policies, func(p Policy) bool { return slices.Contains(names, p.Name) })
}

// tonnes returns the least and the most gas that a policy put back.
func (c Card) tonnes() (least, most float64) {
	least = math.Inf(1)
	for _, p := range c.Policies {
		least = min(least, p.Mean.Tonnes)
		most = max(most, p.Mean.Tonnes)
	}
	return least, most
}

// notes say what kind of world the policies met.
func (c Card) notes() []string {
	rough := c.Frictions != settings.Frictions{}
	notes := []string{"The world had no frictions: every stop was made on time, and every record was true."}
	if rough {
		notes[0] = fmt.Sprintf("Every policy met the same frictions: %s.", c.Frictions)
	}
	notes = append(notes, fmt.Sprintf("The true use of %d of the %d meters is interpolated from readings on some day.", c.Interpolated, c.Meters))
	if c.Interpolated > 0 {
		notes = append(notes, "On those days it is drawn at random, within what the readings and the recorded cylinders allow.")
	}
	if c.has(policy.Recorded) && c.Interpolated > 0 {
		notes = append(notes, "A meter stands still when the gas is gone, so recorded shows only the run-outs that readings prove.")
	}
	if c.has(policy.Recorded) && rough {
		notes = append(notes, "The visits of recorded did happen: none is missed, and none answers a call or a friction.")
	}
	if least, most := c.tonnes(); least < evenTonnes*most {
		notes = append(notes, fmt.Sprintf("The policies put back from %.1f to %.1f tonnes. One that delivers ahead leaves less to do after the period, "+
			"and one that falls behind leaves more, so compare their costs over a longer period.", least, most))
	}
	if c.has("exp-a", "exp-b") {
		notes = append(notes, policy.StandIn)
	}
	if c.hasRanges() {
		notes = append(notes, "The charts by day and by visit show the first run and draw.")
	}
	return notes
}

func title(policies []Policy) string {
	var first, last civil.Date
	for _, p := range policies {
		for _, day := range p.Days {
			if first.IsZero() || day.Date < first {
				first = day.Date
			}
			last = max(last, day.Date)
		}
	}
	if first.IsZero() {
		return "Evaluation"
	}
	return fmt.Sprintf("Evaluation, %s to %s", first, last)
}

func withoutGas(policies []Policy) charts.Section {
	chart := func(label string, count func(sim.Day) int) charts.Chart {
		lines := charts.Lines{Frame: charts.Frame{X: charts.Axis{Scale: charts.Days}, Y: charts.Axis{Label: label}}}
		for _, p := range policies {
			line := charts.Series{Name: p.Name}
			for _, day := range sim.ByDate(p.Days) {
				line.Points = append(line.Points, charts.Point{X: float64(day.Date), Y: float64(count(day))})
			}
			lines.Series = append(lines.Series, line)
		}
		return lines
	}
	section := charts.Section{
		Title:  "Customers with no gas, by day",
		Note:   "Counted at the end of each day. Every policy starts from the same recorded state.",
		Charts: []charts.Chart{chart("Customers with no gas", func(d sim.Day) int { return d.Dry })},
	}
	if slices.ContainsFunc(policies, func(p Policy) bool { return p.Mean.RunOut > p.Mean.Dry }) {
		section.Note += " A customer whose bank in use is empty notices nothing while the standby bank lasts."
		section.Charts = append(section.Charts, chart("Customers whose bank in use is empty", func(d sim.Day) int { return d.RunOut }))
	}
	return section
}

func gasLeft(policies []Policy) charts.Section {
	var rates []charts.Sample
	for _, p := range policies {
		sample := charts.Sample{Name: p.Name}
		for _, visit := range p.Visits {
			sample.Values = append(sample.Values, visit.Rate)
		}
		rates = append(rates, sample)
	}
	rate := charts.Axis{
		Label: "Gas left, of capacity", Scale: charts.Share,
		Marks: []charts.Mark{{At: 0, Label: "empty"}, {At: sim.OverRate, Label: "too early"}},
	}
	return charts.Section{
		Title: "Gas left at the visit",
		Note: "Below zero the visit found the bank in use empty; above 15% it carried too much gas back. " +
			"The histogram's end bins include all beyond them. A box holds the middle half of the visits.",
		Charts: []charts.Chart{
			charts.Histogram{
				Frame:   charts.Frame{X: rate, Y: charts.Axis{Label: "Share of visits"}},
				Samples: rates, From: leastRate, To: mostRate, Bins: rateBins,
			},
			charts.Boxes{Frame: charts.Frame{Y: rate}, Samples: rates},
		},
	}
}

func workload(policies []Policy) charts.Section {
	hours := charts.Axis{Label: "Paid truck hours"}
	lines := charts.Lines{Frame: charts.Frame{X: charts.Axis{Scale: charts.Days}, Y: hours}}
	boxes := charts.Boxes{Frame: charts.Frame{Y: hours}}
	for _, p := range policies {
		line, sample := charts.Series{Name: p.Name}, charts.Sample{Name: p.Name}
		for _, day := range sim.ByDate(p.Days) {
			if day.Working || day.Visits > 0 {
				line.Points = append(line.Points, charts.Point{X: float64(day.Date), Y: day.PaidMin / 60})
				sample.Values = append(sample.Values, day.PaidMin/60)
			}
		}
		lines.Series, boxes.Samples = append(lines.Series, line), append(boxes.Samples, sample)
	}
	return charts.Section{
		Title:  "Daily workload",
		Note:   "The hours of all trucks on each working day, from leaving to coming back.",
		Charts: []charts.Chart{lines, boxes},
	}
}
