package review

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/publish/charts"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

// mostRows is how many calls, sheets or exceptions a table lists. The JSON has all.
const mostRows = 200

// Page returns the review in one language. It opens with the verdict.
func (r *Review) Page(l words.Language) charts.Page {
	p := pager{r, l}
	sections := []charts.Section{p.calls(), p.missingSheets(), p.days(), p.trucks(), p.weights(), p.exceptions()}
	return charts.Page{
		Language: l, Title: l.Say("review.title", r.From.String(), r.To.String()),
		Verdict: r.verdict(l), Figures: p.figures(), Notes: r.notes(l),
		Sections: slices.DeleteFunc(sections, func(s charts.Section) bool { return s.Table != nil && len(s.Table.Rows) == 0 }),
	}
}

type pager struct {
	*Review
	l words.Language
}

func (p pager) figures() []charts.Figure {
	figure := func(key string, n int, bad bool) charts.Figure {
		return charts.Figure{Label: p.l.Say("review.head." + key), Value: words.Count(n), Bad: bad && n > 0}
	}
	return []charts.Figure{
		figure("planned", p.Planned, false), figure("done", p.Done, false), figure("not_made", p.NotMade, false),
		figure("unreported", p.Unreported, true), figure("unplanned", p.UnplannedVisits, false), figure("no_gas", p.NoGas, true),
	}
}

// table returns a section whose title and headers are phrases.
func (p pager) table(title, headers string, rows [][]charts.Cell) charts.Section {
	s := charts.Section{Title: p.l.Say("review." + title), Note: p.l.Say("review." + title + ".note"), Table: &charts.Table{Rows: rows}}
	for key := range strings.FieldsSeq(headers) {
		s.Table.Header = append(s.Table.Header, p.l.Say("review.head."+key))
	}
	return s
}

func (p pager) shortened(s charts.Section) charts.Section {
	if more := len(s.Table.Rows) - mostRows; more > 0 {
		s.Table.Rows, s.Note = s.Table.Rows[:mostRows], s.Note+" "+p.l.Say("review.more", words.Count(more))
	}
	return s
}

func count(n int) charts.Cell { return charts.Number(float64(n), 0) }

func (p pager) day(d civil.Date) charts.Cell { return charts.Text(p.l.Day(d)) }

func customer(id, name string) charts.Cell { return charts.Text(strings.TrimSpace(id + " " + name)) }

// replaced says when a customer next got gas.
func (p pager) replaced(since, on civil.Date) charts.Cell {
	switch {
	case on.IsZero():
		return charts.Text(p.l.Say("review.not_yet"))
	case on == since:
		return charts.Text(p.l.Say("review.same_day"))
	}
	return charts.Text(p.l.Say("review.days_later", words.Count(on.Sub(since)), p.l.Day(on)))
}

func (p pager) calls() charts.Section {
	var rows [][]charts.Cell
	for _, c := range p.Calls {
		forecast := "-"
		if f := c.Forecast; f != nil {
			forecast = p.l.Say("review.forecast", words.Number(f.RemainingKg, 0), words.Number(f.RemainingP05Kg, 0), words.Number(f.RemainingP95Kg, 0))
		}
		key, args := "review.finding."+string(c.Finding), []string{p.l.Day(c.On), cmp.Or(p.l.Tell(c.why), c.Reason)}
		rows = append(rows, []charts.Cell{
			p.day(c.Date), customer(c.CustomerID, c.Name), charts.Text(p.l.Say(key, args...)), charts.Text(forecast), p.replaced(c.Date, c.ReplacedOn),
		})
	}
	return p.shortened(p.table("calls_title", "date customer said forecast replaced", rows))
}

func (p pager) missingSheets() charts.Section {
	var rows [][]charts.Cell
	for _, s := range p.MissingSheets {
		rows = append(rows, []charts.Cell{p.day(s.Date), charts.Text(s.Truck), count(s.Stops)})
	}
	return p.shortened(p.table("sheets_title", "date truck stops", rows))
}

func (p pager) days() charts.Section {
	var rows [][]charts.Cell
	planned, done := charts.Series{Name: p.l.Say("review.head.planned")}, charts.Series{Name: p.l.Say("review.head.done")}
	headers := "date planned done not_made unreported unplanned no_gas"
	if p.Replans > 0 {
		headers += " replans added dropped"
	}
	row := func(label charts.Cell, c Counts) {
		cells := []charts.Cell{label}
		for _, n := range []int{c.Planned, c.Done, c.NotMade, c.Unreported, c.UnplannedVisits, c.NoGas, c.Replans, c.Added, c.Dropped} {
			cells = append(cells, count(n))
		}
		rows = append(rows, cells[:len(strings.Fields(headers))])
	}
	for _, d := range p.Days {
		row(p.day(d.Date), d.Counts)
		if d.Revisions > 0 {
			planned.Points = append(planned.Points, charts.Point{X: float64(d.Date), Y: float64(d.Planned)})
			done.Points = append(done.Points, charts.Point{X: float64(d.Date), Y: float64(d.Done)})
		}
	}
	if len(rows) > 1 {
		row(charts.Text(p.l.Say("review.total")), p.Counts)
	}
	s := p.table("days_title", headers, rows)
	if len(planned.Points) > 1 {
		frame := charts.Frame{X: charts.Axis{Scale: charts.Days, Language: p.l}, Y: charts.Axis{Label: p.l.Say("review.head.stops")}}
		s.Charts = []charts.Chart{charts.Lines{Frame: frame, Series: []charts.Series{planned, done}}}
	}
	return s
}

func (p pager) trucks() charts.Section {
	var rows [][]charts.Cell
	headers := "truck planned done missing_sheets tonnes hours km hours_per_tonne km_per_tonne"
	if p.Costs.Given() {
		headers += " cost cost_per_tonne"
	}
	row := func(t Truck) {
		w := t.Work
		if w.Tonnes == 0 {
			w.HoursPerTonne, w.KmPerTonne, w.CostPerTonne = math.NaN(), math.NaN(), math.NaN()
		}
		cells := []charts.Cell{
			charts.Text(t.Truck), count(t.Planned), count(t.Done), count(t.MissingSheets), charts.Number(w.Tonnes, 1), charts.Number(w.Hours, 1),
			charts.Number(w.Km, 0), charts.Number(w.HoursPerTonne, 2), charts.Number(w.KmPerTonne, 1),
			charts.Money(w.Cost, p.Costs.Currency, p.l), charts.Money(w.CostPerTonne, p.Costs.Currency, p.l),
		}
		rows = append(rows, cells[:len(strings.Fields(headers))])
	}
	for _, t := range p.Trucks {
		row(t)
	}
	if len(rows) > 1 {
		row(Truck{Truck: p.l.Say("review.total"), Planned: p.Planned, Done: p.Done, MissingSheets: len(p.MissingSheets), Work: p.Work})
	}
	s := p.table("trucks_title", headers, rows)
	s.Note = p.l.Say("review.trucks_title.note", words.Count(p.Work.TimedDays), words.Count(p.Work.TruckDays))
	return s
}

func (p pager) weights() charts.Section {
	back, b := p.SentBack, p.Bounds
	var rows [][]charts.Cell
	row := func(key string, cell charts.Cell) {
		rows = append(rows, []charts.Cell{charts.Text(p.l.Say("review.row." + key)), cell})
	}
	row("visits", count(back.Visits))
	row("weighed", count(back.Weighed))
	if back.Weighed > 0 {
		row("back_kg", charts.Number(back.Kg, 0))
		row("back_share", charts.Percent(back.Share, 1))
		row("back_estimated", charts.Number(back.EstimatedKg, 0))
	}
	if b.Compared > 0 {
		row("held", count(b.Held))
		row("below", count(b.Below))
		row("above", count(b.Above))
		row("abs_error", charts.Number(b.MeanAbsErrorKg, 1))
		row("error", charts.Number(b.MeanErrorKg, 1))
	}
	s := p.table("weights_title", "figure value", rows)
	s.Note = b.verdict(p.l)
	return s
}

func (p pager) exceptions() charts.Section {
	var rows [][]charts.Cell
	for _, e := range p.Exceptions {
		rows = append(rows, []charts.Cell{
			p.day(e.Date), customer(e.CustomerID, e.Name), charts.Text(e.Truck), charts.Text(p.l.Say("review.head." + string(e.Outcome))), p.replaced(e.Date, e.ReplacedOn),
		})
	}
	s := p.shortened(p.table("exceptions_title", "date customer truck outcome replaced", rows))
	s.Folded = true
	return s
}
