package sim

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/route/travel"
)

// Visit is one replacement that was made, with what it found.
type Visit struct {
	Date       civil.Date `parquet:"date"`
	Depot      string     `parquet:"depot"`
	CustomerID string     `parquet:"customer_id"`
	Truck      string     `parquet:"truck"` // empty for a recorded visit that fitted no route
	Trip       int        `parquet:"trip"`
	Arrival    string     `parquet:"arrival"`
	CapacityKg float64    `parquet:"capacity_kg"` // of one bank
	LeftKg     float64    `parquet:"left_kg"`     // at the start of the day; negative if it ran out
	Rate       float64    `parquet:"rate"`        // LeftKg over CapacityKg
	// PutBackKg is the gas that the site gained, and ReturnedKg what went back
	// on the truck. Together they are the gas that was carried out.
	PutBackKg    float64 `parquet:"put_back_kg"`
	ReturnedKg   float64 `parquet:"returned_kg"`
	MissedWindow bool    `parquet:"missed_window"`
	TwoBanks     bool    `parquet:"two_banks"`  // the site has a standby bank
	BothBanks    bool    `parquet:"both_banks"` // and that was replaced too
}

// Day is one calendar day of one depot.
type Day struct {
	Date    civil.Date `parquet:"date"`
	Depot   string     `parquet:"depot"`
	Working bool       `parquet:"working"`

	RunOut       int `parquet:"run_out"`        // customers whose stock is below zero at its end
	RunOutEvents int `parquet:"run_out_events"` // those among them who had gas at its start
	Dry          int `parquet:"dry"`            // those among them whose reserve is spent too
	Calls        int `parquet:"calls"`          // those among the dry who were not so the day before

	Visits      int     `parquet:"visits"`
	NotMade     int     `parquet:"not_made"` // stops driven to where nothing was replaced
	Trips       int     `parquet:"trips"`
	Km          float64 `parquet:"km"`
	DriveMin    float64 `parquet:"drive_min"`
	WorkMin     float64 `parquet:"work_min"` // driving, service and reloading, as planned
	PaidMin     float64 `parquet:"paid_min"` // from each truck's leaving to its coming back, as driven
	WaitingMin  float64 `parquet:"waiting_min"`
	OvertimeMin float64 `parquet:"overtime_min"`
	WindowStops int     `parquet:"window_stops"` // stops, made or not, that had a time to be done by
	LateStops   int     `parquet:"late_stops"`   // those among them that ended after it

	BurntKg float64 `parquet:"burnt_kg"`
	UnmetKg float64 `parquet:"unmet_kg"` // wanted by dry sites
	HeldKg  float64 `parquet:"held_kg"`  // at all sites at its end, reserves included

	// A solve fell back when the MIP neither gave nor confirmed the answer that was kept.
	ListSolves     int     `parquet:"list_solves"`
	ListFallbacks  int     `parquet:"list_fallbacks"`
	RouteSolves    int     `parquet:"route_solves"`
	RouteFallbacks int     `parquet:"route_fallbacks"`
	SolverErrors   int     `parquet:"solver_errors"`
	SolveSeconds   float64 `parquet:"solve_seconds"`
	// ListGain and RouteGain add up the shares by which the MIPs bettered the answers that they started from.
	ListGain  float64 `parquet:"list_gain"`
	RouteGain float64 `parquet:"route_gain"`
	// WithoutSolver and WithoutRoads are 1 if the day's plan had to do without HiGHS, or the road service.
	WithoutSolver int `parquet:"without_solver"`
	WithoutRoads  int `parquet:"without_roads"`
}

// Degraded reports whether a plan was made without HiGHS or without the road
// service. It then shows the fallback, and not the policy.
func Degraded(p plan.Plan) bool { return withoutSolver(&p) || withoutRoads(&p) }

func withoutSolver(p *plan.Plan) bool {
	return slices.ContainsFunc(p.Solves, func(s plan.Solve) bool { return s.Status == plan.StatusError })
}

func withoutRoads(p *plan.Plan) bool { return slices.ContainsFunc(p.Said(), travel.WithoutRoads) }

// owns reports whether a trip or solve that names a depot, or none, is this one's.
func (d *Day) owns(depot string) bool { return depot == "" || depot == d.Depot }

// countSolves counts the solves that gave an answer: a try that proved infeasible gave none.
func (d *Day) countSolves(p *plan.Plan) {
	if withoutSolver(p) {
		d.WithoutSolver = 1
	}
	if withoutRoads(p) {
		d.WithoutRoads = 1
	}
	for _, s := range p.Solves {
		if !d.owns(s.Depot) {
			continue
		}
		d.SolveSeconds += s.Seconds
		if s.Status == plan.StatusInfeasible && s.Method == plan.MethodMIP {
			continue
		}
		solved, fellBack, gain := &d.RouteSolves, &d.RouteFallbacks, &d.RouteGain
		if s.Stage == plan.StageList {
			solved, fellBack, gain = &d.ListSolves, &d.ListFallbacks, &d.ListGain
		}
		*gain += s.Gain
		if s.Problem != plan.ProblemSearch { // the MIP that follows it speaks for the stage
			*solved++
		}
		if s.FellBack() {
			*fellBack++
		}
		if s.Status == plan.StatusError {
			d.SolverErrors++
		}
	}
}

func (d *Day) add(e Day) {
	d.Working = d.Working || e.Working
	d.RunOut += e.RunOut
	d.RunOutEvents += e.RunOutEvents
	d.Dry += e.Dry
	d.Calls += e.Calls
	d.Visits += e.Visits
	d.NotMade += e.NotMade
	d.Trips += e.Trips
	d.Km += e.Km
	d.DriveMin += e.DriveMin
	d.WorkMin += e.WorkMin
	d.PaidMin += e.PaidMin
	d.WaitingMin += e.WaitingMin
	d.OvertimeMin += e.OvertimeMin
	d.WindowStops += e.WindowStops
	d.LateStops += e.LateStops
	d.BurntKg += e.BurntKg
	d.UnmetKg += e.UnmetKg
	d.HeldKg += e.HeldKg
	d.ListSolves += e.ListSolves
	d.ListFallbacks += e.ListFallbacks
	d.RouteSolves += e.RouteSolves
	d.RouteFallbacks += e.RouteFallbacks
	d.SolverErrors += e.SolverErrors
	d.SolveSeconds += e.SolveSeconds
	d.ListGain += e.ListGain
	d.RouteGain += e.RouteGain
	d.WithoutSolver += e.WithoutSolver
	d.WithoutRoads += e.WithoutRoads
}
