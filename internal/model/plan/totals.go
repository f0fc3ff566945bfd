package plan

import "cmp"

// Totals sums up a plan.
type Totals struct {
	Trips     int     `json:"trips"`
	Stops     int     `json:"stops"`
	Km        float64 `json:"km"`
	WorkHours float64 `json:"work_hours"`
	Unplanned int     `json:"unplanned"`
	Urgent    int     `json:"unplanned_urgent"`
}

// Totals returns the plan's sums.
func (p *Plan) Totals() Totals {
	t := Totals{Trips: len(p.Trips), Unplanned: len(p.Unplanned)}
	for _, trip := range p.Trips {
		t.Stops, t.Km, t.WorkHours = t.Stops+len(trip.Stops), t.Km+trip.Km, t.WorkHours+trip.WorkMin/60
	}
	for _, left := range p.Unplanned {
		if left.Urgent {
			t.Urgent++
		}
	}
	return t
}

// ByUrgency orders the urgent before the others, then by falling risk.
func ByUrgency(a, b Unplanned) int {
	switch {
	case a.Urgent == b.Urgent:
		return cmp.Compare(b.Risk, a.Risk)
	case a.Urgent:
		return -1
	}
	return 1
}
