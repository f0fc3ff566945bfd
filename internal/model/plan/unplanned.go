package plan

import "github.com/lpgplan/lpgplan/internal/model/notice"

// Cause is why a due customer is not in the plan, for programs and translation.
type Cause string

// The causes of being left out.
const (
	CauseClosed      Cause = "closed"      // closed on the date
	CauseHeld        Cause = "held"        // an override holds the visit
	CauseNoTruck     Cause = "no_truck"    // no truck works on the date
	CauseUnreachable Cause = "unreachable" // no road, or too far for any shift
	CauseWindow      Cause = "window"      // no truck can work inside its window
	CauseTooLarge    Cause = "too_large"   // its cylinders fit on no truck
	CauseFleetFull   Cause = "fleet_full"  // the trucks' room or hours went to others
	CauseDeferred    Cause = "deferred"    // a later day costs less, at the price of a dry day
	CauseTrucks      Cause = "trucks"      // none of the trucks that may come can make the visit
	CausePinned      Cause = "pinned"      // the truck that an override names cannot make it
	CauseTruckOff    Cause = "truck_off"   // the trucks' closures for a part of the day leave no time
	CauseNotMade     Cause = "not_made"    // its stop is recorded as not made
	CauseBadRow      Cause = "bad_row"     // its own row is bad, and it has no last good row
)

// Unplanned is a due customer that the plan leaves out.
type Unplanned struct {
	CustomerID string  `json:"customer_id" parquet:"customer_id"`
	Reason     string  `json:"reason" parquet:"reason"`
	Cause      Cause   `json:"cause" parquet:"cause"`
	Urgent     bool    `json:"urgent" parquet:"urgent"`
	Risk       float64 `json:"risk" parquet:"risk"`
	// Why is the Reason as data.
	Why notice.Notice `json:"why,omitzero" parquet:"why"`
	// Dropped says that the customer had a stop which a replan gave up, and so comes first on the next day.
	Dropped bool `json:"dropped,omitempty" parquet:"dropped"`
}

// Because sets why the customer is left out.
func (u *Unplanned) Because(cause Cause, why notice.Notice) {
	u.Cause, u.Reason, u.Why = cause, why.String(), why
}
