package scorecard

import (
	"fmt"
	"slices"
	"strings"
)

// mostNamed is how many other policies a sentence names one by one.
const mostNamed = 3

// Verdict returns three sentences: which policy was the safest, which the
// cheapest, and how far that can be trusted.
func (c Card) Verdict() []string {
	if len(c.Policies) == 0 {
		return nil
	}
	dry, cost := figures(c.Policies, dryRow), figures(c.Policies, costRow)
	for i := range dry {
		dry[i].idle = false // where nobody needs a visit, making none is safe
	}
	return []string{safety(dry), costs(cost), c.trust(dry, cost)}
}

func safety(dry []figure) string {
	return winners(dry, "safest", "%s customers had no gas on an average day")
}

func costs(cost []figure) string {
	if bestOf(cost) < 0 {
		return "No visit was made, so there is no cost to compare."
	}
	return winners(cost, "cheapest", "a tonne of gas took %s paid minutes to deliver")
}

// winners names the best of a row, with any whose figure looks the same, and sets them against the rest.
func winners(row []figure, superlative, format string) string {
	best, others := split(row)
	fact, names := fmt.Sprintf(format, best), []string{best.policy}
	for len(others) > 0 && others[0].String() == best.String() {
		names, others = append(names, others[0].policy), others[1:]
	}
	switch {
	case len(others) == 0:
		return fmt.Sprintf("Under %s, %s.", joined(names), fact)
	case len(names) > 1:
		return fmt.Sprintf("The %s policies were %s: %s, against %s.", superlative, joined(names), fact, list(others))
	}
	return fmt.Sprintf("The %s policy was %s: %s, against %s.", superlative, best.policy, fact, list(others))
}

func (c Card) trust(dry, cost []figure) string {
	first := c.Policies[0]
	if lacked := c.lacked(); lacked != "" {
		return fmt.Sprintf("Do not rely on these figures: %s, so mend that and repeat the command.", lacked)
	}
	if !first.HasRanges() {
		return "Each figure comes from one run, so a small difference may be chance: --runs 3 gives their ranges."
	}
	sentence := fmt.Sprintf("Over %s, %s", first.sampling(), lead(dry, "safety"))
	if bestOf(cost) >= 0 {
		sentence += ", and " + lead(cost, "cost")
	}
	if first.Runs == 1 {
		sentence += "; the plans were made once, and --runs 3 would show their chance too"
	}
	return sentence + "."
}

// lacked says which policies planned days without HiGHS or without roads, or nothing if none did.
func (c Card) lacked() string {
	var parts []string
	for _, p := range c.Policies {
		if days := p.Most.DaysWithoutSolver; days > 0 {
			parts = append(parts, fmt.Sprintf("%s planned %s without HiGHS", p.Name, dayCount(days)))
		}
		if days := p.Most.DaysWithoutRoads; days > 0 {
			parts = append(parts, fmt.Sprintf("%s planned %s without the road service", p.Name, dayCount(days)))
		}
	}
	if len(parts) > mostNamed {
		parts = append(parts[:mostNamed], "the table shows more")
	}
	return joined(parts)
}

func dayCount(days int) string {
	if days == 1 {
		return "1 day"
	}
	return fmt.Sprintf("%d days", days)
}

// lead says whether the best of a row is ahead of all others by more than runs and draws differ.
func lead(row []figure, matter string) string {
	best, others := split(row)
	if len(others) == 0 {
		return fmt.Sprintf("the figure for %s ranged from %s to %s", matter, best.show(best.span.Least), best.show(best.span.Most))
	}
	if near := slices.IndexFunc(others, best.matches); near >= 0 {
		return fmt.Sprintf("the difference in %s between %s and %s may be chance", matter, best.policy, others[near].policy)
	}
	return fmt.Sprintf("%s led in %s every time", best.policy, matter)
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
func list(ranked []figure) string {
	if len(ranked) > mostNamed {
		return fmt.Sprintf("%s to %s under the other %d", ranked[0], ranked[len(ranked)-1], len(ranked))
	}
	var parts []string
	for _, f := range ranked {
		parts = append(parts, fmt.Sprintf("%s under %s", f, f.policy))
	}
	return joined(parts)
}

func joined(parts []string) string {
	if len(parts) < 2 {
		return strings.Join(parts, "")
	}
	last := len(parts) - 1
	return strings.Join(parts[:last], ", ") + " and " + parts[last]
}
