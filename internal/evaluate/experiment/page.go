package experiment

import (
	"fmt"
	"strconv"

	"github.com/lpgplan/lpgplan/internal/publish/charts"
)

// Page shows the comparison as the paper's table and box plot.
func (r *ConventionalResult) Page() charts.Page {
	const decimals = 4
	table := &charts.Table{Header: []string{"Model", "RMSE mean", "Median", "IQR", "Maximum", "Upward rate"}}
	boxes := charts.Boxes{Frame: charts.Frame{Title: "Each meter's error", Y: charts.Axis{Label: "RMSE, m3 a day"}}}
	for _, m := range r.Models {
		mean, median, iqr, maximum := m.Summary()
		table.Rows = append(table.Rows, []charts.Cell{
			charts.Text(m.Name), charts.Number(mean, decimals), charts.Number(median, decimals),
			charts.Number(iqr, decimals), charts.Number(maximum, decimals), charts.Percent(m.Upward, 1),
		})
		boxes.Samples = append(boxes.Samples, charts.Sample{Name: m.Name, Values: m.RMSE})
	}
	return charts.Page{
		Title: "Forecasts for conventional meters",
		Notes: []string{
			fmt.Sprintf("%d smart meters, each with its readings hidden on %d days in %d, from %s to %s.", len(r.Models[0].RMSE), roundDays-1, roundDays, r.From, r.To),
			"RMSE is that of a meter's daily use, in m3. The upward rate is the share of forecasts that were at least the actual use.",
			"Pooled is the default policy's forecast; the others are the paper's.",
		},
		Sections: []charts.Section{{Title: "Error by model", Table: table, Charts: []charts.Chart{boxes}}},
	}
}

// Page shows, for each setting, how the cases spread around the true day.
func (r *SensitivityResult) Page() charts.Page {
	page := charts.Page{
		Title: "Sensitivity to q_high",
		Notes: []string{
			fmt.Sprintf("Forecasts made every %d days from %s to %s. In every case the stock truly falls below %.0f%% after %d days.", caseStepDays, r.From, r.To, 100*lowShare, TrueDays),
			"A late case turns high risk only after that day.",
			fmt.Sprintf("Conventional meters are smart ones with their readings hidden on %d days in %d.", roundDays-1, roundDays),
		},
	}
	for i := range r.Settings {
		page.Sections = append(page.Sections, r.Settings[i].section())
	}
	return page
}

func (s *Setting) section() charts.Section {
	kind := "Conventional"
	if s.Smart {
		kind = "Smart"
	}
	table := &charts.Table{Header: []string{"q_high", "Cases", "Commonest day", "Early", "On the day", "Late"}}
	lines := charts.Lines{Frame: charts.Frame{
		Title: "When cases turn high risk",
		X:     charts.Axis{Label: fmt.Sprintf("Days after the forecast (%d: that or later)", LatestDays), Marks: []charts.Mark{{At: TrueDays, Label: "true day"}}},
		Y:     charts.Axis{Label: "Cases", Scale: charts.Share},
	}}
	for _, t := range s.Timings {
		cases, q := float64(t.Count(0, LatestDays)), strconv.FormatFloat(t.QHigh, 'g', -1, 64)
		share := func(from, to int) charts.Cell { return charts.Percent(float64(t.Count(from, to))/cases, 1) }
		table.Rows = append(table.Rows, []charts.Cell{
			charts.Number(t.QHigh, 2), charts.Number(cases, 0), charts.Number(float64(t.Mode()), 0),
			share(0, TrueDays-1), share(TrueDays, TrueDays), share(TrueDays+1, LatestDays),
		})
		series := charts.Series{Name: "q_high " + q}
		for days, n := range t.Cases {
			series.Points = append(series.Points, charts.Point{X: float64(days), Y: float64(n) / cases})
		}
		lines.Series = append(lines.Series, series)
	}
	return charts.Section{Title: fmt.Sprintf("%s meters, %s forecast", kind, s.Forecast), Table: table, Charts: []charts.Chart{lines}}
}
