package list

import (
	"fmt"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
)

// ForcedOn reports whether an override or a call with no gas asks for a visit on day.
func (c Candidate) ForcedOn(day civil.Date) bool { return c.Customer.MustVisit(day) }

// WhyForced gives the reason for a visit that ForcedOn asks for.
func (c Candidate) WhyForced(day civil.Date) string {
	if c.Customer.Owed(day) {
		return fmt.Sprintf("Called with no gas on %s; check for leaks before restoring the supply.", Spoken(c.Customer.OwedSince()))
	}
	if left := c.Customer.LeftOver; !left.IsZero() {
		return fmt.Sprintf("Its stop on %s was given up during that day, so it comes first.", Spoken(left))
	}
	return "An override asks for a visit on this day."
}

// Spoken writes a day as a reason quotes it.
func Spoken(day civil.Date) string { return day.Time().Format("Mon 2 Jan") }

// Urgency ranks candidates for a visit on day: a call with no gas first, then
// an override, then by risk, then by the share of the bank that is used up.
func (c Candidate) Urgency(day civil.Date) float64 {
	const (
		override  = 10   // above any risk
		tieWeight = 1e-3 // below any difference in risk that matters
	)
	urgency, _ := c.Rating.On(day)
	if capacityKg := c.Customer.CapacityKg(); capacityKg > 0 {
		urgency += tieWeight * (1 - c.Outlook.Expected(day)/capacityKg)
	}
	if c.ForcedOn(day) {
		urgency += override
	}
	if c.Customer.Owed(day) {
		urgency += override
	}
	return urgency
}

// Leave adds a candidate that is due on the delivery date to r.Left. Where the
// fleet had no room, it adds the visit's work to r.MissingTruckHours: its
// service, and its load's share of the drive there and back.
func (r *Result) Leave(in *Input, candidate int, why plan.Unplanned) {
	c := in.Candidates[candidate]
	why.CustomerID, why.Urgent = c.Customer.ID, true
	why.Risk, _ = c.Rating.On(in.Date)
	r.Left = append(r.Left, why)
	if why.Cause != plan.CauseFleetFull {
		return
	}
	share := 1.0
	for _, t := range in.Depot.Trucks {
		if t.PayloadKg > 0 {
			share = min(share, c.Customer.LoadKg()/t.PayloadKg)
		}
	}
	roundMin := float64(in.Roads.Time(0, candidate+1)+in.Roads.Time(candidate+1, 0))/60 + in.Depot.ReloadMin
	r.MissingTruckHours += (c.Customer.ServiceMin + share*roundMin) / 60
}
