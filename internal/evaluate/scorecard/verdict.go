package scorecard

import (
	"slices"
	"strconv"

	"github.com/lpgplan/lpgplan/internal/publish/words"
)

// mostNamed is how many other policies a sentence names one by one.
const mostNamed = 3

// Verdict returns three sentences: which policy was the safest, which the
// cheapest, and how far that can be trusted.
func (c Card) Verdict(l words.Language) []string {
	if len(c.Policies) == 0 {
		return nil
	}
	dry, cost := figures(c.Policies, dryRow), c.costFigures(l)
	for i := range dry {
		dry[i].idle = false // where nobody needs a visit, making none is safe
	}
	return []string{winners(l, dry, "score.safest", "score.fact.dry"), c.cheapest(l, cost), c.trust(l, dry, cost)}
}

func (c Card) cheapest(l words.Language, cost []figure) string {
	switch {
	case bestOf(cost) < 0:
		return l.Say("score.no_visits")
	case c.Costs.Given():
		return winners(l, cost, "score.cheapest", "score.fact.money")
	}
	return winners(l, cost, "score.cheapest", "score.fact.minutes")
}

// winners names the best of a row, with any whose figure looks the same, and sets them against the rest.
func winners(l words.Language, row []figure, sentenceKey, factKey string) string {
	best, others := split(row)
	fact, names := l.Say(factKey, best.String()), []string{best.policy}
	for len(others) > 0 && others[0].String() == best.String() {
		names, others = append(names, others[0].policy), others[1:]
	}
	if len(others) == 0 {
		return l.Say("score.all_alike", l.List(names), fact)
	}
	if len(names) > 1 {
		sentenceKey += "_several"
	}
	return l.Say(sentenceKey, l.List(names), fact, list(l, others))
}

func (c Card) trust(l words.Language, dry, cost []figure) string {
	first := c.Policies[0]
	if lacked := c.lacked(l); lacked != "" {
		return l.Say("score.unreliable", lacked)
	}
	if !first.HasRanges() {
		return l.Say("score.one_run")
	}
	leads, caveat := lead(l, dry, l.Say("score.safety")), ""
	if bestOf(cost) >= 0 {
		leads = l.Say("score.both", leads, lead(l, cost, l.Say("score.cost")))
	}
	if first.Runs == 1 {
		caveat = l.Say("score.planned_once")
	}
	return l.Say("score.over", first.sampling(l), leads, caveat)
}

// lacked says which policies planned days without HiGHS or without roads, or nothing if none did.
func (c Card) lacked(l words.Language) string {
	var parts []string
	for _, p := range c.Policies {
		if days := p.Most.DaysWithoutSolver; days > 0 {
			parts = append(parts, l.Say("score.without_solver", strconv.Itoa(days), p.Name))
		}
		if days := p.Most.DaysWithoutRoads; days > 0 {
			parts = append(parts, l.Say("score.without_roads", strconv.Itoa(days), p.Name))
		}
	}
	if len(parts) > mostNamed {
		parts = append(parts[:mostNamed], l.Say("score.table_shows_more"))
	}
	return l.List(parts)
}

// lead says whether the best of a row is ahead of all others by more than runs and draws differ.
func lead(l words.Language, row []figure, matter string) string {
	best, others := split(row)
	if len(others) == 0 {
		return l.Say("score.ranged", matter, best.showRange(l))
	}
	if near := slices.IndexFunc(others, best.matches); near >= 0 {
		return l.Say("score.may_be_chance", matter, best.policy, others[near].policy)
	}
	return l.Say("score.led", best.policy, matter)
}

// split returns the best of a row that has one, and the others from the next best on.
func split(row []figure) (best figure, others []figure) {
	ranked := slices.DeleteFunc(slices.Clone(row), func(f figure) bool { return f.idle })
	slices.SortStableFunc(ranked, func(a, b figure) int {
		switch {
		case a.beats(b):
			return -1
		case b.beats(a):
			return 1
		}
		return 0
	})
	return ranked[0], ranked[1:]
}

// list words some ranked figures: each with its policy, or the span of many.
func list(l words.Language, ranked []figure) string {
	if len(ranked) > mostNamed {
		return l.Say("score.the_others", l.Say("score.range", ranked[0].String(), ranked[len(ranked)-1].String()), strconv.Itoa(len(ranked)))
	}
	var parts []string
	for _, f := range ranked {
		parts = append(parts, l.Say("score.under", f.String(), f.policy))
	}
	return l.List(parts)
}
