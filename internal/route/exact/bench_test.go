package exact_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/lpgplan/lpgplan/internal/list/box"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/route/exact"
	"github.com/lpgplan/lpgplan/internal/route/twoopt"
	"github.com/lpgplan/lpgplan/internal/test/routetest"
)

// BenchmarkFallback lists and routes a day with no solver. Shifts of 6 hours
// are too short for what is due, which is the slow case.
func BenchmarkFallback(b *testing.B) {
	for _, size := range []struct{ trucks, hours int }{{2, 12}, {20, 12}, {20, 6}} {
		r, depot := rand.New(rand.NewPCG(1, 1)), routetest.Depot(size.trucks)
		for k := range depot.Trucks {
			truck := &depot.Trucks[k]
			truck.Shift, truck.PayloadKg, truck.MaxTrips, truck.Deck = routetest.Hours(7, 7+size.hours), 1500, 3, make([]int, 17)
		}
		customers := routetest.Customers(r, depot.At, 150*size.trucks)
		emptyAfter := make([]int, len(customers))
		for i := range customers {
			if emptyAfter[i] = r.IntN(6) - 1; i%10 == 0 {
				customers[i].Window = routetest.Hours(9+i%3, 12+i%3)
			}
		}
		in := routetest.List(depot, customers, emptyAfter)
		day, places := &routing.Input{Depot: depot, Date: in.Date}, []int{0}
		name := fmt.Sprintf("%d trucks, %d hours", size.trucks, size.hours)
		picks := box.Heuristic(in, box.DefaultParams()).Picks
		for i := range customers {
			for _, pick := range picks {
				if pick.CustomerID == customers[i].ID && pick.Date == in.Date {
					day.Visits, places = append(day.Visits, routing.Visit{Customer: &customers[i], Pick: pick}), append(places, i+1)
				}
			}
		}
		day.Roads = in.Roads.Select(places)
		b.Run("list, "+name, func(b *testing.B) {
			for b.Loop() {
				box.Heuristic(in, box.DefaultParams())
			}
		})
		b.Run("route, "+name, func(b *testing.B) {
			for b.Loop() {
				b.ReportMetric(float64(len(twoopt.Solve(day, exact.DefaultParams().WaitWeight).Left)), "left")
			}
		})
	}
}
