package pipeline

import (
	"cmp"
	"slices"

	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
)

const standbyPassedOver notice.Kind = "standby_passed_over"

// mostStandby bounds the roads to fetch when far more is due than the fleet holds.
const mostStandby = 300

// Standby returns the IDs of the due customers for whom the list had no room,
// the most urgent first. A list that knows only weight and deck can fill a
// truck with visits whose windows clash, and their room is then free again.
// The priced list has tried them on real trips already.
func (d *Day) Standby(listed list.Result) []string {
	ids := d.withoutRoom(listed)
	return ids[:min(len(ids), mostStandby)]
}

// standbyLimit warns when more customers found no room than Standby holds.
func (d *Day) standbyLimit(listed list.Result) []notice.Notice {
	count := len(d.withoutRoom(listed))
	if count <= mostStandby {
		return nil
	}
	return []notice.Notice{standbyPassedOver.With(notice.Fields{"count": notice.Int(count), "limit": notice.Int(mostStandby)})}
}

func (d *Day) withoutRoom(listed list.Result) []string {
	if d.Policy.Steps.List == policy.ListPriced {
		return nil
	}
	var ids []string
	for _, left := range listed.Left {
		if left.Cause == plan.CauseFleetFull {
			ids = append(ids, left.CustomerID)
		}
	}
	slices.SortStableFunc(ids, func(a, b string) int { return cmp.Compare(d.urgency(b), d.urgency(a)) })
	return ids
}

// Refill adds to the routes the standby customers that fit. The places of
// roads are those of Picked, then those of Standby.
func (d *Day) Refill(listed list.Result, roads Roads, routed routing.Result) routing.Result {
	standby := d.Standby(listed)
	if len(standby) == 0 {
		return routed
	}
	in := d.RouteInput(listed.Picks, roads)
	in.Roads = roads.Matrix
	for _, id := range standby {
		pick := plan.Pick{CustomerID: id, Date: d.Date, Urgent: true, Priority: d.urgency(id), Reason: "Urgent, and the trips had room left."}
		in.Visits = append(in.Visits, d.visit(pick))
	}
	refilled := in.Result(in.Complete(in.Tours(routed.Trips)))
	refilled.Solves, refilled.Failure = routed.Solves, routed.Failure
	return refilled
}

func (d *Day) urgency(customerID string) float64 {
	return d.candidate(d.index(customerID)).Urgency(d.Date)
}
