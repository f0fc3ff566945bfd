package pipeline

import (
	"fmt"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/routing"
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
		if cause, reason := d.barred(i, a.ListRoads); cause != "" {
			left.Cause, left.Reason = cause, reason
		} else if !wasDropped {
			left.Cause, left.Reason = plan.CauseDeferred, passedOver(id, a.List.Picks)
		}
		left.CustomerID, left.Urgent = id, d.due(i)
		left.Risk, _ = d.Ratings[i].On(d.Date)
		all = append(all, left)
	}
	slices.SortStableFunc(all, plan.ByUrgency)
	return all
}

// barred returns what rules out a visit to customer i on the date, whatever the fleet's load.
func (d *Day) barred(i int, roads Roads) (plan.Cause, string) {
	c := &d.Customers[i]
	if place := slices.Index(roads.Places, c.ID); place >= 0 {
		if why, blocked := d.obstacle(roads, place); blocked {
			return why.Cause, why.Reason
		}
	}
	if why, closed := routing.Unavailable(&d.Depot, c, d.Date); closed {
		return why.Cause, why.Reason + " " + d.nextChance(i)
	}
	return "", ""
}

func (d *Day) nextChance(i int) string {
	const searchDays = 60
	for day := d.Date + 1; day <= d.Date+searchDays; day++ {
		if d.Depot.CanVisit(&d.Customers[i], day) {
			return fmt.Sprintf("The next possible visit is on %s.", day)
		}
	}
	return fmt.Sprintf("No visit is possible in the next %d days.", searchDays)
}

func passedOver(customerID string, picks []plan.Pick) string {
	if i := slices.IndexFunc(picks, func(p plan.Pick) bool { return p.CustomerID == customerID }); i >= 0 {
		return fmt.Sprintf("The list has it on %s instead.", picks[i].Date)
	}
	return "The list did not choose it for any of the coming days."
}
