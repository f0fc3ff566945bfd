package review

import (
	"github.com/lpgplan/lpgplan/internal/publish/charts"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

// verdict returns three sentences: whether customers had gas, whether the plans were worked, and what that cost.
func (r *Review) verdict(l words.Language) []string {
	return []string{r.safety(l), r.planAgainstDone(l), r.cost(l)}
}

func (r *Review) safety(l words.Language) string {
	if r.NoGas == 0 {
		return l.Say("review.no_calls")
	}
	var foreseen, waiting int
	for _, call := range r.Calls {
		if call.Finding.foreseen() {
			foreseen++
		}
		if call.ReplacedOn.IsZero() {
			waiting++
		}
	}
	var seen, owed string
	switch foreseen {
	case 0:
		seen = l.Say("review.foreseen_none", words.Count(r.NoGas))
	case r.NoGas:
		seen = l.Say("review.foreseen_all", words.Count(r.NoGas))
	default:
		seen = l.Say("review.foreseen_some", words.Count(foreseen))
	}
	if waiting > 0 {
		owed = l.Say("review.still_owed", words.Count(waiting))
	}
	return l.Say("review.calls", words.Count(r.NoGas), seen, owed)
}

func (r *Review) planAgainstDone(l words.Language) string {
	var besides string
	if r.UnplannedVisits > 0 {
		besides = l.Say("review.besides", words.Count(r.UnplannedVisits))
	}
	switch {
	case r.DaysPlanned == 0:
		return l.Say("review.no_plans", besides)
	case r.Planned == 0:
		return l.Say("review.no_stops", besides)
	case r.Done == r.Planned:
		return l.Say("review.all_done", words.Count(r.Planned), besides)
	}
	parts := []string{l.Say("review.were_done", words.Count(r.Done), percent(float64(r.Done)/float64(r.Planned), 0))}
	if r.NotMade > 0 {
		parts = append(parts, l.Say("review.were_not_made", words.Count(r.NotMade)))
	}
	if r.Unreported > 0 {
		parts = append(parts, l.Say("review.have_no_record", words.Count(r.Unreported)))
	}
	return l.Say("review.of_planned", words.Count(r.Planned), l.List(parts), besides)
}

func (r *Review) cost(l words.Language) string {
	w := r.Work
	if w.Tonnes == 0 {
		return l.Say("review.no_cost")
	}
	var back string
	if r.SentBack.Weighed > 0 {
		back = l.Say("review.came_back", percent(r.SentBack.Share, 0))
	}
	tonnes := words.Number(w.Tonnes, 1)
	if r.Costs.Given() {
		return l.Say("review.cost_money", tonnes, l.Money(w.Cost, r.Costs.Currency), l.Money(w.CostPerTonne, r.Costs.Currency), back)
	}
	return l.Say("review.cost_work", tonnes, words.Number(w.HoursPerTonne, 1), words.Number(w.KmPerTonne, 0), back)
}

func percent(share float64, decimals int) string { return charts.Percent(share, decimals).String() }

// notes say what the figures leave out.
func (r *Review) notes(l words.Language) (notes []string) {
	note := func(key string, count int, more ...string) {
		if count > 0 {
			notes = append(notes, l.Say(key, append([]string{words.Count(count)}, more...)...))
		}
	}
	note("review.note_sheets", len(r.MissingSheets))
	if r.DaysPlanned > 0 {
		note("review.note_no_plan", len(r.DaysWithoutPlan))
	}
	var unread []string
	for _, date := range r.UnreadPlans {
		unread = append(unread, date.String())
	}
	note("review.note_unread", len(unread), l.List(unread))
	note("review.note_set_aside", r.RowsSetAside)
	note("review.note_unknown", r.UnknownCustomers)
	if !r.Costs.Given() && r.Work.Tonnes > 0 {
		notes = append(notes, l.Say("costs.hint"))
	}
	return notes
}

// verdict says whether the forecast's bounds held.
func (b Bounds) verdict(l words.Language) string {
	switch {
	case b.Compared == 0:
		return l.Say("review.bounds_none")
	case b.Compared < fewestWeights:
		return l.Say("review.bounds_few", words.Count(b.Held), words.Count(b.Compared))
	case b.failed():
		return l.Say("review.bounds_failed", percent(b.Share, 0), words.Count(b.Compared))
	}
	return l.Say("review.bounds_held", percent(b.Share, 0), words.Count(b.Compared))
}
