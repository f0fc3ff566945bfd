package pipeline

import (
	"cmp"
	"context"
	"strings"

	"github.com/lpgplan/lpgplan/internal/forecast/risk"
	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/model/stock"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
	"github.com/lpgplan/lpgplan/internal/route/exact"
	"github.com/lpgplan/lpgplan/internal/route/nearest"
	"github.com/lpgplan/lpgplan/internal/route/search"
)

// This file has the bodies of the steps that decide something. The activities
// store what each returns, and package runner hands it straight to the next.

// NewDay returns a snapshot's customers for a delivery date, with their outlooks rated.
func NewDay(snap *retailer.Snapshot, date civil.Date, p policy.Policy, outlooks []stock.Outlook) *Day {
	d := &Day{Policy: p, Depot: snap.Depot, Date: date, AsOf: snap.AsOf, Customers: snap.Customers, Outlooks: outlooks}
	d.Rate()
	return d
}

// Rate fills in each customer's risk of running out.
func (d *Day) Rate() {
	d.Ratings = risk.Rate(&d.Depot, d.Customers, d.Outlooks, d.Policy.Risk)
}

// Attempt says how the list or the routes are to be made.
type Attempt struct {
	Budget plan.Budget
	// Failure, when set, asks for the last resort, and says what went wrong before.
	Failure string
	// SkipMIP takes the method's own search or heuristic without asking HiGHS, for quick tuning.
	SkipMIP bool
}

// ListStep makes one try at the list.
func (d *Day) ListStep(ctx context.Context, roads Roads, try list.Try, a Attempt) (listed list.Result, err error) {
	if a.Failure != "" || a.SkipMIP {
		listed, err = d.HeuristicList(ctx, roads, a.Budget)
	} else {
		listed, err = d.List(ctx, roads, try, a.Budget)
	}
	listed.Failure = cmp.Or(a.Failure, listed.Failure)
	return listed, err
}

// RouteStep orders the day's picks into trips, and gives any room that is left to the customers on standby.
func (d *Day) RouteStep(ctx context.Context, listed list.Result, roads Roads, a Attempt) (routed routing.Result, err error) {
	method := d.Policy.Steps.Route
	switch {
	case a.Failure != "", a.SkipMIP && method == policy.RouteExact:
		routed = d.HeuristicRoute(listed.Picks, roads)
	case method == policy.RouteExact:
		routed, err = exact.Solve(ctx, d.RouteInput(listed.Picks, roads), d.Policy.Exact, a.Budget)
	case method == policy.RouteNearest:
		routed = nearest.Solve(d.RouteInput(listed.Picks, roads))
	case a.SkipMIP:
		routed, err = d.searchRoutes(ctx, listed.Picks, roads, a.Budget, search.Heuristic)
	default:
		routed, err = d.searchRoutes(ctx, listed.Picks, roads, a.Budget, search.Solve)
	}
	if err != nil {
		return routed, err
	}
	routed.Failure = cmp.Or(a.Failure, routed.Failure)
	return d.Refill(listed, roads, routed), nil
}

// BrokenPlan is the rules that a plan breaks.
type BrokenPlan []string

// Error names the first few.
func (b BrokenPlan) Error() string {
	const told = 5
	return "the plan failed its check: " + strings.Join(b[:min(len(b), told)], "; ")
}

// CheckStep puts the answers together as a plan and replays it. The error is a BrokenPlan.
func (d *Day) CheckStep(a Answers) (plan.Plan, error) {
	p, broken := d.Assemble(a)
	if len(broken) > 0 {
		return p, BrokenPlan(broken)
	}
	return p, nil
}
