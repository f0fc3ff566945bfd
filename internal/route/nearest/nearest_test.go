package nearest_test

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/route/nearest"
	"github.com/lpgplan/lpgplan/internal/test/routetest"
)

func TestDrivesDownARoadUntilEmpty(t *testing.T) {
	depot := routetest.Depot(1)
	customers := routetest.Customers(rand.New(rand.NewPCG(1, 1)), depot.At, 6)
	for i, north := range []float64{5, 1, 4, 2, 6, 3} {
		customers[i].At = geo.Point{Lat: depot.At.Lat + north/100, Lon: depot.At.Lon}
	}
	in := routetest.Day(depot, customers)
	if got, want := in.Tours(nearest.Solve(in).Trips)[0], (routing.Tour{{1, 3, 5, 2}, {0, 4}}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestRoutesPassTheChecker(t *testing.T) {
	for seed := range uint64(100) {
		in := routetest.Hard(seed, 2, int(seed%25))
		routetest.Check(t, in, nearest.Solve(in))
	}
}
