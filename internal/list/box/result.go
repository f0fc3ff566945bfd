package box

import (
	"fmt"
	"slices"

	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

// result turns a layout into picks, and names those who are high risk on the
// delivery date and not picked for it.
func (h *horizon) result(l *layout) list.Result {
	var r list.Result
	today := make([]bool, len(h.in.Candidates))
	driven := map[trip]int{}
	for _, t := range l.inTruckOrder() {
		trip := l.trips[t]
		driven[trip]++
		for _, s := range slices.Sorted(slices.Values(l.members[t])) {
			pick := h.pick(&l.sites[s], trip.day)
			pick.Truck, pick.Trip = h.trucks[trip.truck].ID, driven[trip]
			r.Picks = append(r.Picks, pick)
			today[l.sites[s].candidate] = trip.day == 0
		}
	}
	roads := h.in.Routing()
	for i, c := range h.in.Candidates {
		if _, high := thresholds(c, h.days); high == 0 && !today[i] {
			r.Leave(h.in, i, roads.Explain(i))
		}
	}
	return r
}

// inTruckOrder returns the trips that have stops, by day and then by truck.
func (l *layout) inTruckOrder() []int {
	used := slices.DeleteFunc(indexes(len(l.trips)), func(t int) bool { return len(l.members[t]) == 0 })
	rank := func(t int) int { return l.trips[t].day*len(l.trucks) + l.trips[t].truck }
	slices.SortStableFunc(used, func(a, b int) int { return rank(a) - rank(b) })
	return used
}

func (h *horizon) pick(s *site, day int) plan.Pick {
	c, date := h.in.Candidates[s.candidate], h.days[day]
	pick := plan.Pick{CustomerID: c.Customer.ID, Date: date, Urgent: day >= s.urgent, Priority: c.Urgency(date)}
	risk, class := c.Rating.On(date)
	switch {
	case c.ForcedOn(date):
		pick.Reason = c.WhyForced(date)
	case class == stock.High:
		pick.Reason = fmt.Sprintf("High risk: a %.0f%% chance of running short before the next possible visit.", 100*risk)
	case pick.Urgent:
		pick.Reason = "This is the last possible day before it turns high risk."
	case s.due:
		pick.Reason = fmt.Sprintf("Due by %s, and it fits this trip's area.", h.days[s.last])
	default:
		pick.Reason = "Moderate risk, and it fills a trip in its area."
	}
	return pick
}
