package sim

import (
	"fmt"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
)

// roundingKg keeps a bank that is exactly empty from counting as below zero.
const roundingKg = 1e-9

// Visit is one replacement, with what it found.
type Visit struct {
	Date       civil.Date `parquet:"date"`
	Depot      string     `parquet:"depot"`
	CustomerID string     `parquet:"customer_id"`
	Truck      string     `parquet:"truck"` // empty for a recorded visit that fitted no route
	Trip       int        `parquet:"trip"`
	Arrival    string     `parquet:"arrival"`
	CapacityKg float64    `parquet:"capacity_kg"`
	LeftKg     float64    `parquet:"left_kg"` // at the start of the day; negative if it ran out
	Rate       float64    `parquet:"rate"`    // LeftKg over CapacityKg
	PutBackKg  float64    `parquet:"put_back_kg"`
	// ReturnedKg is the gas that went back on the truck, a reserve's shortfall taken off.
	ReturnedKg   float64 `parquet:"returned_kg"`
	MissedWindow bool    `parquet:"missed_window"`
}

// Day is one calendar day of one depot.
type Day struct {
	Date    civil.Date `parquet:"date"`
	Depot   string     `parquet:"depot"`
	Working bool       `parquet:"working"`

	RunOut       int `parquet:"run_out"`        // customers whose stock is below zero at its end
	RunOutEvents int `parquet:"run_out_events"` // those among them who had gas at its start
	Dry          int `parquet:"dry"`            // those among them whose reserve is spent too

	Visits   int     `parquet:"visits"`
	Trips    int     `parquet:"trips"`
	Km       float64 `parquet:"km"`
	DriveMin float64 `parquet:"drive_min"`
	WorkMin  float64 `parquet:"work_min"` // driving, service and reloading

	BurntKg float64 `parquet:"burnt_kg"`
	UnmetKg float64 `parquet:"unmet_kg"` // wanted by dry sites
	HeldKg  float64 `parquet:"held_kg"`  // at all sites at its end, reserves included

	// A solve fell back when the answer kept is not the MIP's.
	ListSolves     int     `parquet:"list_solves"`
	ListFallbacks  int     `parquet:"list_fallbacks"`
	RouteSolves    int     `parquet:"route_solves"`
	RouteFallbacks int     `parquet:"route_fallbacks"`
	SolverErrors   int     `parquet:"solver_errors"`
	SolveSeconds   float64 `parquet:"solve_seconds"`
}

// Score carries out one depot's plans over the period of its truths, which are
// those of TrueUse for rec. Plans dated outside the period, and other depots'
// trips and solves, are passed over.
func Score(rec *retailer.Records, truths []Truth, plans []plan.Plan) ([]Visit, []Day, error) {
	w, err := newWorld(rec, truths)
	if err != nil || len(truths) == 0 {
		return nil, nil, err
	}
	days := make([]Day, len(truths[0].UseKg))
	for d := range days {
		date := truths[0].First.Add(d)
		day := &days[d]
		*day = Day{Date: date, Depot: rec.Depot.ID, Working: rec.Depot.Calendar.Working(date)}
		for i := range plans {
			if plans[i].Date != date {
				continue
			}
			if err := w.carryOut(&plans[i], day); err != nil {
				return nil, nil, err
			}
			day.countSolves(plans[i].Solves)
		}
		for i := range w.sites {
			day.burn(&w.sites[i], truths[i].UseKg[d])
		}
	}
	return w.visits, days, nil
}

// world is a depot's sites as the plans leave them.
type world struct {
	sites  []site
	byID   map[string]*site
	visits []Visit
}

func newWorld(rec *retailer.Records, truths []Truth) (*world, error) {
	if len(truths) != len(rec.Customers) {
		return nil, fmt.Errorf("the true use is of %d customers, the records of %d", len(truths), len(rec.Customers))
	}
	w := &world{sites: make([]site, len(truths)), byID: map[string]*site{}}
	for i, t := range truths {
		c := &rec.Customers[i]
		if t.CustomerID != c.ID || len(t.UseKg) != len(truths[0].UseKg) {
			return nil, fmt.Errorf("the true use of customer %q is missing or of another period", c.ID)
		}
		w.sites[i] = site{customer: c, stockKg: t.StartKg, drawnKg: t.StartDrawnKg}
		w.byID[c.ID] = &w.sites[i]
	}
	return w, nil
}

func (w *world) carryOut(p *plan.Plan, day *Day) error {
	for _, trip := range p.Trips {
		if !day.owns(trip.Depot) {
			continue
		}
		day.Trips++
		day.Km += trip.Km
		day.DriveMin += trip.DriveMin
		day.WorkMin += trip.WorkMin
		for _, stop := range trip.Stops {
			s := w.byID[stop.CustomerID]
			if s == nil {
				return fmt.Errorf("the plan of %s visits %q, who is no customer of depot %q", p.Date, stop.CustomerID, day.Depot)
			}
			v, window := day.visit(s), s.customer.Window
			v.Truck, v.Trip, v.Arrival = trip.Truck, trip.Number, stop.Arrival.String()
			v.MissedWindow = stop.Arrival < window.Start || stop.Departure > window.End
			w.visits = append(w.visits, v)
		}
	}
	for _, u := range p.Unplanned {
		if s := w.byID[u.CustomerID]; s != nil && p.Policy == policy.Recorded {
			day.WorkMin += s.customer.ServiceMin
			w.visits = append(w.visits, day.visit(s))
		}
	}
	return nil
}

// owns reports whether a trip or solve that names a depot, or none, is this one's.
func (d *Day) owns(depot string) bool { return depot == "" || depot == d.Depot }

func (d *Day) visit(s *site) Visit {
	d.Visits++
	c, leftKg := s.customer, s.stockKg
	if leftKg < 0 && leftKg > -roundingKg {
		leftKg = 0
	}
	return Visit{
		Date: d.Date, Depot: d.Depot, CustomerID: c.ID,
		CapacityKg: c.CapacityKg(), LeftKg: leftKg, Rate: ratio(leftKg, c.CapacityKg()),
		PutBackKg: c.CapacityKg() - max(leftKg, 0), ReturnedKg: s.replace(),
	}
}

func (d *Day) burn(s *site, useKg float64) {
	hadGas := s.stockKg >= -roundingKg
	burntKg := s.burn(useKg)
	d.BurntKg += burntKg
	d.UnmetKg += useKg - burntKg
	d.HeldKg += max(s.heldKg(), 0)
	if s.stockKg >= -roundingKg || !s.customer.Active(d.Date) {
		return
	}
	d.RunOut++
	if hadGas {
		d.RunOutEvents++
	}
	if s.heldKg() < -roundingKg {
		d.Dry++
	}
}

// countSolves counts the solves that gave an answer: a try that proved infeasible gave none.
func (d *Day) countSolves(solves []plan.Solve) {
	for _, s := range solves {
		if !d.owns(s.Depot) {
			continue
		}
		d.SolveSeconds += s.Seconds
		if s.Status == plan.StatusInfeasible && s.Method == plan.MethodMIP {
			continue
		}
		solved, fellBack := &d.RouteSolves, &d.RouteFallbacks
		if s.Stage == plan.StageList {
			solved, fellBack = &d.ListSolves, &d.ListFallbacks
		}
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
