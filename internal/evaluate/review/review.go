// Package review tells what really happened in a period, by setting the
// input's records against the plans that were published.
//
// A day is judged by the plan that was in force at its end. Nothing is assumed:
// a stop counts as done only where the input has a record of it.
package review

import (
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

// Review is what happened from one date to another, both included.
type Review struct {
	FormatVersion int        `json:"format_version"`
	From          civil.Date `json:"from"`
	To            civil.Date `json:"to"`
	// Verdict is the English sentences with which the page opens.
	Verdict []string `json:"verdict"`
	Counts
	// DaysPlanned have a plan in force, and DaysWithoutPlan are the working days that have none.
	DaysPlanned     int          `json:"days_planned"`
	DaysWithoutPlan []civil.Date `json:"days_without_plan"`

	Work     Work           `json:"work"`
	Costs    settings.Costs `json:"costs,omitzero"`
	SentBack SentBack       `json:"sent_back"`
	Bounds   Bounds         `json:"bounds"`

	Calls         []Call         `json:"calls"`
	MissingSheets []MissingSheet `json:"missing_sheets"`
	// Exceptions are the stops and visits that did not go by the plan, but for those of MissingSheets.
	Exceptions []Exception `json:"exceptions"`
	Days       []Day       `json:"days"`
	Trucks     []Truck     `json:"trucks"`

	// RowsSetAside are bad rows of the input, and UnknownCustomers are stops at customers that it no longer lists.
	RowsSetAside     int `json:"rows_set_aside"`
	UnknownCustomers int `json:"unknown_customers"`
	// UnreadPlans are the dates of the period, or just before it, whose plans are damaged. They count as having none.
	UnreadPlans []civil.Date `json:"unread_plans"`
}

// Counts are stops, visits and calls. Planned is the sum of Done, NotMade and Unreported.
type Counts struct {
	Planned    int `json:"planned"`
	Done       int `json:"done"`
	NotMade    int `json:"not_made"`
	Unreported int `json:"unreported"`
	// UnplannedVisits are replacements of customers that had no stop on that date.
	UnplannedVisits int `json:"unplanned_visits"`
	NoGas           int `json:"no_gas"`

	// Replans counts those made during a day. Added are the Planned stops that
	// came from one, and Dropped are the stops that one gave up, which Planned lacks.
	Replans int `json:"replans"`
	Added   int `json:"added"`
	Dropped int `json:"dropped"`
}

func (c *Counts) add(other Counts) {
	c.Planned += other.Planned
	c.Done += other.Done
	c.NotMade += other.NotMade
	c.Unreported += other.Unreported
	c.UnplannedVisits += other.UnplannedVisits
	c.NoGas += other.NoGas
	c.Replans += other.Replans
	c.Added += other.Added
	c.Dropped += other.Dropped
}

// Day is one date that had a plan, a visit or a call.
type Day struct {
	Date      civil.Date `json:"date"`
	Revisions int        `json:"revisions"`
	Counts
	Work Work `json:"work"`
}

// Truck is one truck's share of the period.
type Truck struct {
	Truck         string `json:"truck"`
	Planned       int    `json:"planned"`
	Done          int    `json:"done"`
	NotMade       int    `json:"not_made"`
	Unreported    int    `json:"unreported"`
	MissingSheets int    `json:"missing_sheets"`
	Work          Work   `json:"work"`
}

// MissingSheet is a truck's day of which nothing at all is recorded.
type MissingSheet struct {
	Date  civil.Date `json:"date"`
	Truck string     `json:"truck"`
	Stops int        `json:"stops"`
}

// Outcome is what became of a stop, or that a visit had none.
type Outcome string

// The outcomes.
const (
	Done       Outcome = "done"
	NotMade    Outcome = "not_made"
	Unreported Outcome = "unreported"
	Unplanned  Outcome = "unplanned"
	Dropped    Outcome = "dropped"
)

// Exception is a customer's day that did not go by the plan.
type Exception struct {
	Date       civil.Date `json:"date"`
	CustomerID string     `json:"customer_id"`
	Name       string     `json:"name,omitempty"`
	Truck      string     `json:"truck,omitempty"`
	Outcome    Outcome    `json:"outcome"`
	// ReplacedOn is the first replacement from that date on, if there has been one.
	ReplacedOn civil.Date `json:"replaced_on,omitzero"`
}

// facts are what a review is made from.
type facts struct {
	from, to  civil.Date
	calendar  retailer.Calendar
	costs     settings.Costs
	customers []*retailer.Customer // sorted by ID
	byID      map[string]*retailer.Customer
	// days has the dates with a plan, from lookBackDays before the period.
	days map[civil.Date]*plannedDay
}

func (f *facts) within(day civil.Date) bool { return f.from <= day && day <= f.to }

func (f *facts) review() *Review {
	r := &Review{
		FormatVersion: plan.FormatVersion, From: f.from, To: f.to, Costs: f.costs,
		// A program that reads the JSON finds an empty list as [], never as null.
		DaysWithoutPlan: []civil.Date{}, MissingSheets: []MissingSheet{}, Exceptions: []Exception{},
		Days: []Day{}, Trucks: []Truck{}, UnreadPlans: []civil.Date{}, Calls: f.calls(),
	}
	r.countDays(f)
	r.weigh(f)
	r.Verdict = r.verdict(words.English)
	return r
}
