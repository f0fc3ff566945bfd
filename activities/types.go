package activities

import (
	"time"

	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/pipeline"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/storage/work"
)

// These aliases let a program outside this module name the types that the
// workflows and activities take and give.

// Dates and places.
type (
	// Date is a day of the calendar with no clock. Its zero value is no date.
	Date = civil.Date
	// Clock is a time of day, in seconds after midnight.
	Clock = civil.Clock
	// Point is a latitude and a longitude.
	Point = geo.Point
)

// NewDate returns the date of a day.
func NewDate(year int, month time.Month, day int) Date { return civil.NewDate(year, month, day) }

// ParseDate reads a date written as 2024-11-19.
func ParseDate(text string) (Date, error) { return civil.ParseDate(text) }

// A plan, as plan.json holds it.
type (
	// Plan is the work of one delivery date.
	Plan = plan.Plan
	// Trip is one round from the depot and back.
	Trip = plan.Trip
	// Stop is a visit to a customer.
	Stop = plan.Stop
	// Break is a driver's rest.
	Break = plan.Break
	// Unplanned is a due customer that a plan leaves out.
	Unplanned = plan.Unplanned
	// Cause is why a customer is left out.
	Cause = plan.Cause
	// Workload is the visits intended for a coming day.
	Workload = plan.Workload
	// Solve records how one solve ended.
	Solve = plan.Solve
	// Totals sums up a plan.
	Totals = plan.Totals
	// Flag is something doubtful about one customer or meter.
	Flag = plan.Flag
	// FlagKind says what a Flag is about.
	FlagKind = plan.FlagKind
	// Notice is a warning as data. Its method In words it in "en" or "ja".
	Notice = notice.Notice
	// SetAside is a row of the input that could not be used.
	SetAside = plan.SetAside
	// Assumed is an earlier stop that counts as made, with no record yet.
	Assumed = plan.Assumed
)

// What passes between the steps.
type (
	// Key names a stored table whose rows are T.
	Key[T any] = work.Key[T]
	// Try is one attempt at a list.
	Try = list.Try
	// Revision is a run's answer for a date.
	Revision = publish.Revision
	// Part is one depot's share of a Revision.
	Part = publish.Part
	// Metrics is how a policy did in an evaluation.
	Metrics = sim.Metrics
	// Policy is a choice of method for each step, with its settings.
	Policy = policy.Policy
	// Findings is what the input and the forecast have to tell the dispatcher.
	Findings = pipeline.Findings
)

// The retailer and its input.
type (
	// Settings is a checked settings file.
	Settings = settings.Settings
	// TravelSettings says where driving times come from.
	TravelSettings = settings.Travel
	// Store is a folder, or a prefix in an S3 bucket.
	Store = store.Store
	// Calendar says which days are worked.
	Calendar = retailer.Calendar
	// Depot is a yard with its trucks.
	Depot = retailer.Depot
	// Customer is a site with its cylinders.
	Customer = retailer.Customer
	// DepotSnapshot is all that a plan may know of one depot.
	DepotSnapshot = retailer.Snapshot
)
