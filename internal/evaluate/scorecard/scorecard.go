// Package scorecard lays out a closed-loop evaluation's results, with the policies side by side.
package scorecard

import (
	"fmt"

	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/publish/charts"
)

// The histogram of gas left runs from well past empty to nearly full, in bins of five points.
const (
	leastRate = -0.3
	mostRate  = 0.8
	rateBins  = 22
)

// Policy is what one policy did over the period.
type Policy struct {
	Name    string
	Metrics sim.Metrics
	Days    []sim.Day // of any number of depots
	Visits  []sim.Visit
}

// Page returns the evaluation's page, headed by the period and the notes. Its
// first section holds its only table, that of the metrics.
func Page(policies []Policy, notes ...string) charts.Page {
	return charts.Page{
		Title: title(policies),
		Notes: notes,
		Sections: []charts.Section{
			{Title: "Policies side by side", Table: table(policies)},
			tradeOff(policies), runOuts(policies), gasLeft(policies), workload(policies),
		},
	}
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

func runOuts(policies []Policy) charts.Section {
	chart := charts.Lines{Frame: charts.Frame{X: charts.Axis{Scale: charts.Days}, Y: charts.Axis{Label: "Customers run out"}}}
	for _, p := range policies {
		line := charts.Series{Name: p.Name}
		for _, day := range sim.ByDate(p.Days) {
			line.Points = append(line.Points, charts.Point{X: float64(day.Date), Y: float64(day.RunOut)})
		}
		chart.Series = append(chart.Series, line)
	}
	return charts.Section{
		Title:  "Run-outs by day",
		Note:   "Customers whose cylinders in use are empty at the end of each day. Every policy starts from the same recorded state.",
		Charts: []charts.Chart{chart},
	}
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
		Note: "Below zero the visit came too late; above 15% it carried too much gas back. " +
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
	hours := charts.Axis{Label: "Truck hours"}
	lines := charts.Lines{Frame: charts.Frame{X: charts.Axis{Scale: charts.Days}, Y: hours}}
	boxes := charts.Boxes{Frame: charts.Frame{Y: hours}}
	for _, p := range policies {
		line, sample := charts.Series{Name: p.Name}, charts.Sample{Name: p.Name}
		for _, day := range sim.ByDate(p.Days) {
			if day.Working || day.Visits > 0 {
				line.Points = append(line.Points, charts.Point{X: float64(day.Date), Y: day.WorkMin / 60})
				sample.Values = append(sample.Values, day.WorkMin/60)
			}
		}
		lines.Series, boxes.Samples = append(lines.Series, line), append(boxes.Samples, sample)
	}
	return charts.Section{
		Title:  "Daily workload",
		Note:   "Driving, service and reloading of all trucks on each working day.",
		Charts: []charts.Chart{lines, boxes},
	}
}
