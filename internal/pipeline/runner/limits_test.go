package runner_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/pipeline"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
	"github.com/lpgplan/lpgplan/internal/pipeline/roads"
	"github.com/lpgplan/lpgplan/internal/pipeline/runner"
	"github.com/lpgplan/lpgplan/internal/route/travel"
	"github.com/lpgplan/lpgplan/internal/test/miptest"
	"github.com/lpgplan/lpgplan/internal/test/routetest"
)

var (
	straight = travel.New(settings.Travel{Provider: "straight", SpeedKmh: 30, Detour: 1.3}, nil)
	// policies have every list and every router among them.
	policies = []string{policy.Default, "paper", "exp-b"}
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// town returns customers in the order of their IDs.
func town(r *rand.Rand, depot *retailer.Depot, n int) []retailer.Customer {
	customers := routetest.Customers(r, depot.At, n)
	for i := range customers {
		customers[i].ID = fmt.Sprintf("c%02d", i)
	}
	return customers
}

// newDay returns Monday, with each customer's gas running out so many days after.
func newDay(name string, depot retailer.Depot, customers []retailer.Customer, emptyAfter []int) *pipeline.Day {
	day := &pipeline.Day{Policy: must(policy.Resolve(name, plan.Tuning{})), Depot: depot, Date: routetest.Monday, AsOf: routetest.Monday - 3, Customers: customers}
	for _, c := range routetest.List(depot, customers, emptyAfter).All {
		day.Outlooks = append(day.Outlooks, *c.Outlook)
	}
	day.Rate()
	return day
}

func limitedDay(name string, seed uint64) *pipeline.Day {
	r := rand.New(rand.NewPCG(seed, 2))
	depot := routetest.Depot(2 + r.IntN(2))
	depot.Trucks[0].BreakMin, depot.Trucks[0].BreakWindow = 45, routetest.Hours(11, 13)
	customers := town(r, &depot, 10+r.IntN(20))
	var emptyAfter []int
	var all []*retailer.Customer
	for i := range customers {
		emptyAfter, all = append(emptyAfter, max(r.IntN(6)-2, 0)), append(all, &customers[i])
	}
	routetest.Limit(r, &depot, all, 4)
	return newDay(name, depot, customers, emptyAfter)
}

// checkPicks fails the test for a pick that no truck could serve on its day, or not the one that the list names.
func checkPicks(t *testing.T, day *pipeline.Day, among pipeline.Roads, picks []plan.Pick) {
	t.Helper()
	for _, pick := range picks {
		at := slices.IndexFunc(day.Customers, func(c retailer.Customer) bool { return c.ID == pick.CustomerID })
		alone := routing.Input{Depot: day.Depot, Date: pick.Date, Visits: []routing.Visit{{Customer: &day.Customers[at]}},
			Roads: among.Matrix.Select([]int{0, slices.Index(among.Places, pick.CustomerID) + 1})}
		if !slices.ContainsFunc(alone.Trucks(), func(truck retailer.Truck) bool {
			return (pick.Truck == "" || pick.Truck == truck.ID) && alone.Fits(&truck, routing.Tour{{0}})
		}) {
			t.Errorf("%s is listed for truck %q on %s, against a limit", pick.CustomerID, pick.Truck, pick.Date)
		}
	}
}

// planStrictly runs the steps with no second try at the routes, so that a fallback cannot hide a broken plan.
func planStrictly(t *testing.T, day *pipeline.Day, attempt pipeline.Attempt) plan.Plan {
	t.Helper()
	ctx := t.Context()
	a := pipeline.Answers{ListRoads: must(roads.ForList(ctx, straight, day))}
	for try, more := day.FirstTry(a.ListRoads), true; more; try, more = try.Next() {
		if a.List = must(day.ListStep(ctx, a.ListRoads, try, attempt)); a.List.Solve.Status != plan.StatusInfeasible {
			break
		}
	}
	checkPicks(t, day, a.ListRoads, a.List.Picks)
	a.RouteRoads = must(roads.ForRoutes(ctx, straight, day, a.List))
	a.Route = must(day.RouteStep(ctx, a.List, a.RouteRoads, attempt))
	p, err := day.CheckStep(a)
	if err != nil || a.List.Failure != attempt.Failure || a.Route.Failure != attempt.Failure {
		t.Errorf("the check says %v, the list %q and the routes %q", err, a.List.Failure, a.Route.Failure)
	}
	return p
}

func TestEveryPolicyAndFallbackKeepsTheLimits(t *testing.T) {
	miptest.Ample(t)
	budget := plan.Budget{Iterations: 300}
	for _, name := range policies {
		causes, stops := map[plan.Cause]bool{}, 0
		for seed := range uint64(40) {
			attempt := pipeline.Attempt{Budget: budget, SkipMIP: seed >= 3}
			if seed%4 == 3 {
				attempt.Failure = "the solver is gone"
			}
			t.Run(fmt.Sprint(name, "/", seed), func(t *testing.T) {
				p := planStrictly(t, limitedDay(name, seed), attempt)
				for _, trip := range p.Trips {
					stops += len(trip.Stops)
				}
				for _, left := range p.Unplanned {
					causes[left.Cause] = true
				}
			})
		}
		if stops < 300 || !causes[plan.CausePinned] || !causes[plan.CauseTruckOff] || !causes[plan.CauseClosed] || !causes[plan.CauseFleetFull] {
			t.Errorf("%s: the cases are too easy or too hard: %d stops, and the causes %v", name, stops, causes)
		}
	}
}

func TestTheUsualTruckComesWhenThatIsWorthItsPrice(t *testing.T) {
	for _, name := range policies {
		for priceMin, want := range map[float64]bool{0: false, 200: true} {
			depot := routetest.Depot(2)
			depot.UsualTruckPriceMin = priceMin
			customers := town(rand.New(rand.NewPCG(5, 0)), &depot, 12)
			for i := range customers {
				customers[i].UsualTruck, customers[i].Forced = depot.Trucks[i%2].ID, []civil.Date{routetest.Monday}
			}
			planner := runner.Runner{Travel: straight, Budget: plan.Budget{Iterations: 1000}, SkipMIP: true}
			p := must(planner.Plan(t.Context(), newDay(name, depot, customers, make([]int, 12)), pipeline.Findings{}))
			usual := 0
			for _, trip := range p.Trips {
				for _, stop := range trip.Stops {
					if slices.ContainsFunc(customers, func(c retailer.Customer) bool { return c.ID == stop.CustomerID && c.UsualTruck == trip.Truck }) {
						usual++
					}
				}
			}
			if (usual == len(customers)) != want || len(p.Unplanned) > 0 {
				t.Errorf("%s at a price of %g: %d of 12 have their usual truck, and %d are left out", name, priceMin, usual, len(p.Unplanned))
			}
		}
	}
}

func TestAVisitIsMadeAheadOfDaysThatLimitsRuleOut(t *testing.T) {
	var week []civil.Date // from Tuesday on
	for day := range 7 {
		week = append(week, routetest.Monday.Add(1+day))
	}
	closed := func(from, to int) (closures []retailer.PartClosure) {
		for _, day := range week {
			closures = append(closures, retailer.PartClosure{Date: day, Hours: routetest.Hours(from, to)})
		}
		return closures
	}
	type fleet = []retailer.Truck
	for what, limit := range map[string]func(*retailer.Customer, fleet){
		"":                       func(*retailer.Customer, fleet) {},
		"its truck is away":      func(c *retailer.Customer, f fleet) { c.Trucks, f[1].Closures = []string{"t2"}, week },
		"its window is shut":     func(c *retailer.Customer, _ fleet) { c.Window, c.PartClosures = routetest.Hours(9, 12), closed(0, 13) },
		"it is shut every shift": func(c *retailer.Customer, _ fleet) { c.PartClosures = closed(7, 18) },
		"the fleet is off in its window": func(c *retailer.Customer, f fleet) {
			c.Window, f[0].PartClosures, f[1].PartClosures = routetest.Hours(14, 16), closed(13, 24), closed(12, 17)
		},
	} {
		for _, name := range policies {
			depot := routetest.Depot(2)
			customers := town(rand.New(rand.NewPCG(5, 0)), &depot, 1)
			limit(&customers[0], depot.Trucks)
			p := planStrictly(t, newDay(name, depot, customers, []int{7}), pipeline.Attempt{Budget: plan.Budget{Iterations: 100}, SkipMIP: true})
			if visited := len(p.Trips) > 0; visited != (what != "") {
				t.Errorf("%s, with the limit %q for the rest of its gas: visited on Monday is %v", name, what, visited)
			}
		}
	}
}

func TestALimitThatTheForecastMetIsAWarningAndNoFlag(t *testing.T) {
	depot := routetest.Depot(1)
	day := newDay(policies[0], depot, town(rand.New(rand.NewPCG(5, 0)), &depot, 2), make([]int, 2))
	found := pipeline.Findings{Flags: []plan.Flag{{Kind: "method_limit", Text: "A sample was taken."}}}
	p := must(runner.Runner{Travel: straight, Budget: plan.Budget{Iterations: 100}, SkipMIP: true}.Plan(t.Context(), day, found))
	if len(p.Flags) > 0 || !slices.Contains(p.Warnings, "A sample was taken.") {
		t.Errorf("flags %v, warnings %q", p.Flags, p.Warnings)
	}
}
