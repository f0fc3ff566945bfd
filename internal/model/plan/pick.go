package plan

import "github.com/lpgplan/lpgplan/internal/model/civil"

// Pick is a customer chosen for a day. Picks of a trip stand together, in the
// order of driving if the method knows one, and a truck's trips in order.
type Pick struct {
	CustomerID string
	Date       civil.Date
	Truck      string
	Trip       int  // from 1 for each truck and day
	Urgent     bool // the route must keep it if at all possible
	// Priority ranks picks when some must go: the highest stays longest.
	Priority float64
	// BothBanks says that the visit replaces the standby bank too.
	BothBanks bool
	// Dry says that the customer has probably no gas, and so should come early in the day.
	Dry    bool
	Reason string // why this day, in plain words
}
