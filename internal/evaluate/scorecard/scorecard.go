// Package scorecard scores a closed-loop evaluation's runs, and writes its
// results with the policies side by side.
package scorecard

import (
	"math"
	"slices"
	"strconv"

	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
	"github.com/lpgplan/lpgplan/internal/publish/charts"
	"github.com/lpgplan/lpgplan/internal/publish/words"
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
	Costs     settings.Costs
	// Language is that in which the page opens, and that of its text.
	Language words.Language
	// Interpolated counts those of the Meters whose true use is partly unknown.
	Interpolated, Meters int
}

// Page returns the evaluation's page, which opens with the verdict and a few figures in plain words.
func (c Card) Page(l words.Language) charts.Page {
	policies := c.Policies
	all := charts.Section{Title: l.Say("score.all"), Table: table(l, policies), Folded: true}
	sections := []charts.Section{c.summary(l), tradeOff(l, policies), withoutGas(l, policies), gasLeft(l, policies), workload(l, policies), all}
	if c.hasRanges() {
		sections[0].Note = l.Say("score.means")
		sections = append(sections, ranges(l, policies))
	}
	return charts.Page{Language: l, Title: title(l, policies), Verdict: c.Verdict(l), Notes: c.notes(l), Sections: sections}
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
func (c Card) notes(l words.Language) []string {
	rough := c.Frictions != settings.Frictions{}
	notes := []string{l.Say("score.smooth")}
	if rough {
		notes[0] = l.Say("score.frictions", c.Frictions.String())
	}
	notes = append(notes, l.Say("score.interpolated", strconv.Itoa(c.Interpolated), strconv.Itoa(c.Meters)))
	if c.Interpolated > 0 {
		notes = append(notes, l.Say("score.drawn"))
	}
	if c.has(policy.Recorded) && c.Interpolated > 0 {
		notes = append(notes, l.Say("score.recorded_run_outs"))
	}
	if c.has(policy.Recorded) && rough {
		notes = append(notes, l.Say("score.recorded_visits"))
	}
	if least, most := c.tonnes(); least < evenTonnes*most {
		notes = append(notes, l.Say("score.uneven", words.Number(least, 1), words.Number(most, 1)))
	}
	if c.has("exp-a", "exp-b") {
		notes = append(notes, l.Say("score.stand_in"))
	}
	if c.hasRanges() {
		notes = append(notes, l.Say("score.first_run"))
	}
	if !c.Costs.Given() {
		notes = append(notes, l.Say("costs.hint"))
	}
	return notes
}

func title(l words.Language, policies []Policy) string {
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
		return l.Say("score.title")
	}
	return l.Say("score.title_period", first.String(), last.String())
}

func withoutGas(l words.Language, policies []Policy) charts.Section {
	chart := func(label string, count func(sim.Day) int) charts.Chart {
		lines := charts.Lines{Frame: charts.Frame{X: charts.Axis{Scale: charts.Days, Language: l}, Y: charts.Axis{Label: label}}}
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
		Title:  l.Say("score.dry_by_day"),
		Note:   l.Say("score.dry_by_day.note"),
		Charts: []charts.Chart{chart(l.Say("score.dry_axis"), func(d sim.Day) int { return d.Dry })},
	}
	if slices.ContainsFunc(policies, func(p Policy) bool { return p.Mean.RunOut > p.Mean.Dry }) {
		section.Note += " " + l.Say("score.standby")
		section.Charts = append(section.Charts, chart(l.Say("score.empty_axis"), func(d sim.Day) int { return d.RunOut }))
	}
	return section
}

func gasLeft(l words.Language, policies []Policy) charts.Section {
	var rates []charts.Sample
	for _, p := range policies {
		sample := charts.Sample{Name: p.Name}
		for _, visit := range p.Visits {
			sample.Values = append(sample.Values, visit.Rate)
		}
		rates = append(rates, sample)
	}
	rate := charts.Axis{
		Label: l.Say("score.rate_axis"), Scale: charts.Share, Language: l,
		Marks: []charts.Mark{{At: 0, Label: l.Say("score.empty")}, {At: sim.OverRate, Label: l.Say("score.too_early")}},
	}
	return charts.Section{
		Title: l.Say("score.gas_left"),
		Note:  l.Say("score.gas_left.note"),
		Charts: []charts.Chart{
			charts.Histogram{
				Frame:   charts.Frame{X: rate, Y: charts.Axis{Label: l.Say("score.share_axis")}},
				Samples: rates, From: leastRate, To: mostRate, Bins: rateBins,
			},
			charts.Boxes{Frame: charts.Frame{Y: rate}, Samples: rates},
		},
	}
}

func workload(l words.Language, policies []Policy) charts.Section {
	hours := charts.Axis{Label: l.Say("score.hours_axis"), Language: l}
	lines := charts.Lines{Frame: charts.Frame{X: charts.Axis{Scale: charts.Days, Language: l}, Y: hours}}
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
		Title:  l.Say("score.workload"),
		Note:   l.Say("score.workload.note"),
		Charts: []charts.Chart{lines, boxes},
	}
}
