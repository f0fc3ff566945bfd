package pipeline

import (
	"fmt"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/plan"
)

// mostOfAKind is how many warnings of one kind are spelled out. The plan's
// flags and `lpgplan validate` have the rest.
const mostOfAKind = 10

// warnings lists what the dispatcher must know, the gravest first.
func (d *Day) warnings(a Answers, p *plan.Plan) []string {
	var all []string
	if a.Stale != "" {
		all = append(all, a.Stale)
	}
	if urgent := p.Totals().Urgent; urgent > 0 {
		all = append(all, fmt.Sprintf("Urgent customers not in the plan: %d. Each is listed with the reason.", urgent))
	}
	if p.MissingTruckHours > 0 {
		all = append(all, fmt.Sprintf("The fleet is about %.1f truck-hours short.", p.MissingTruckHours))
	}
	if a.List.Failure != "" {
		all = append(all, fmt.Sprintf("The list is the heuristic's, because its solve failed: %s.", a.List.Failure))
	}
	if a.Route.Failure != "" {
		all = append(all, fmt.Sprintf("The routes are the heuristic's, because their solve failed: %s.", a.Route.Failure))
	}
	for _, warning := range slices.Concat(a.ListRoads.Warnings, a.RouteRoads.Warnings) {
		if !slices.Contains(all, warning) {
			all = append(all, warning)
		}
	}
	var unserved []string
	for i, id := range a.ListRoads.Places {
		if why, blocked := d.obstacle(a.ListRoads, i); blocked {
			unserved = append(unserved, fmt.Sprintf("Customer %s cannot be served: %s", id, why.Reason))
		}
	}
	return slices.Concat(all, firstFew(unserved, "customers cannot be served"), firstFew(a.Warnings, "warnings on the input; `lpgplan validate` lists them"), doubts(a.Notices))
}

// doubts returns the notices that make a customer's stock unreliable. Those
// that only ask for a look at a site stay among the plan's flags.
func doubts(notices []plan.Notice) []string {
	var all []string
	for _, kind := range []plan.NoticeKind{plan.NoticeNoReplacement, plan.NoticeNoReadings, plan.NoticeFallingIndex, plan.NoticeImplausible, plan.NoticeSilentMeter} {
		var texts []string
		for _, n := range notices {
			if n.Kind == kind {
				texts = append(texts, n.Text)
			}
		}
		all = append(all, firstFew(texts, "of this kind are among the plan's flags")...)
	}
	return all
}

func firstFew(texts []string, rest string) []string {
	if len(texts) <= mostOfAKind {
		return texts
	}
	return append(slices.Clone(texts[:mostOfAKind]), fmt.Sprintf("%d more %s.", len(texts)-mostOfAKind, rest))
}
