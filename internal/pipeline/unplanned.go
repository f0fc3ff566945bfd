package pipeline

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/routing"
)

const (
	nextChance   notice.Kind = "next_chance"
	noNextChance notice.Kind = "no_next_chance"
	listedLater  notice.Kind = "listed_later"
	notListed    notice.Kind = "not_listed"
)

// unplanned names every customer that a step left out and every other due
// customer with no stop, the most urgent first.
func (d *Day) unplanned(a Answers) []plan.Unplanned {
	visited, dropped := map[string]bool{}, map[string]plan.Unplanned{}
	for _, trip := range a.Route.Trips {
		for _, stop := range trip.Stops {
			visited[stop.CustomerID] = true
		}
	}
	for _, left := range slices.Concat(a.List.Left, a.Route.Left) {
		dropped[left.CustomerID] = left
	}
	var all []plan.Unplanned
	for i := range d.Customers {
		id := d.Customers[i].ID
		left, wasDropped := dropped[id]
		if visited[id] || !wasDropped && !d.due(i) {
			continue
		}
		if cause, why := d.barred(i, a.ListRoads); cause != "" {
			left.Because(cause, why)
		} else if !wasDropped {
			left.Because(plan.CauseDeferred, passedOver(id, a.List.Picks))
		}
		left.CustomerID, left.Urgent = id, d.due(i)
		left.Risk, _ = d.Ratings[i].On(d.Date)
		all = append(all, left)
	}
	slices.SortStableFunc(all, plan.ByUrgency)
	return all
}

// barred returns what rules out a visit to customer i on the date, whatever the fleet's load.
func (d *Day) barred(i int, roads Roads) (plan.Cause, notice.Notice) {
	c := &d.Customers[i]
	place := slices.Index(roads.Places, c.ID)
	if place >= 0 {
		if left, blocked := d.obstacle(roads, place); blocked {
			return left.Cause, left.Why
		}
	}
	if left, closed := routing.Unavailable(&d.Depot, c, d.Date); closed {
		return left.Cause, d.nextVisit(i).Quoting("why", left.Why)
	}
	if place >= 0 {
		alone := d.alone(roads, place)
		if left := alone.Explain(0); left.Cause != plan.CauseFleetFull {
			return left.Cause, left.Why
		}
	}
	return "", notice.Notice{}
}

func (d *Day) nextVisit(i int) notice.Notice {
	const searchDays = 60
	for day := d.Date + 1; day <= d.Date+searchDays; day++ {
		if d.Depot.CanVisit(&d.Customers[i], day) {
			return nextChance.With(notice.Fields{"date": day.String()})
		}
	}
	return noNextChance.With(notice.Fields{"days": notice.Int(searchDays)})
}

func passedOver(customerID string, picks []plan.Pick) notice.Notice {
	if i := slices.IndexFunc(picks, func(p plan.Pick) bool { return p.CustomerID == customerID }); i >= 0 {
		return listedLater.With(notice.Fields{"date": picks[i].Date.String()})
	}
	return notListed.With(nil)
}
