package priced

import (
	"math"

	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	// neighbours is how many customers are near enough to share a detour. About
	// one in this many is close enough to due to be visited on the same pass,
	// whatever the season, as a longer cycle also leaves more days to choose from.
	neighbours = 12
	// The driving assumed for a kilometre as the crow flies when no road is known.
	plainKm, plainMin = 1.3, 2.6
)

// Tariff says what visits cost in the long run, in minutes of work.
type Tariff struct {
	depot *retailer.Depot
	p     Params
	// kmPerKm and minPerKm are the driving for a kilometre as the crow flies.
	kmPerKm, minPerKm float64
	places            geo.Index // of all customers
}

// NewTariff learns the long-run cost of visits from where a depot's customers
// are, and from the roads to its candidates if it has any.
func NewTariff(in *list.Input, p Params) *Tariff {
	t := &Tariff{depot: &in.Depot, p: p, kmPerKm: plainKm, minPerKm: plainMin}
	var straightKm, km, minutes float64
	for i, c := range in.Candidates {
		if in.Roads.Time(0, i+1) < geo.Unreachable {
			straightKm += geo.Km(in.Depot.At, c.Customer.At)
			km += float64(in.Roads.Distance(0, i+1)) / 1000
			minutes += float64(in.Roads.Time(0, i+1)) / 60
		}
	}
	if straightKm > 0 {
		t.kmPerKm, t.minPerKm = km/straightKm, minutes/straightKm
	}
	var places []geo.Point
	for _, c := range in.All {
		if c.Customer.Active(in.Date) {
			places = append(places, c.Customer.At)
		}
	}
	t.places = geo.NewIndex(in.Depot.At, places)
	return t
}

// Visit returns what one more visit to c adds when it can be planned at
// leisure: its service, a detour among its neighbours, and its load's share of
// a full trip's way out and back and of a reload. costMin prices the
// kilometres too; workMin is the time alone.
func (t *Tariff) Visit(c *retailer.Customer) (costMin, workMin float64) {
	roundKm, share := 2*geo.Km(t.depot.At, c.At), t.p.LaterHaul*t.leastLoadShare(c)
	straightKm := min(share*roundKm+t.p.LaterDetour*t.neighbourKm(c), roundKm)
	workMin = c.ServiceMin + share*t.depot.ReloadMin + straightKm*t.minPerKm
	return workMin + straightKm*t.kmPerKm*t.p.KmPriceMin, workMin
}

// leastLoadShare returns the share of a trip that c's cylinders take on the truck that holds most of them.
func (t *Tariff) leastLoadShare(c *retailer.Customer) float64 {
	least := 1.0
	for i := range t.depot.Trucks {
		least = min(least, loadShare(&t.depot.Trucks[i], c))
	}
	return least
}

// loadShare returns the share of a truck's deck or payload, whichever is more, that c's cylinders take.
func loadShare(truck *retailer.Truck, c *retailer.Customer) float64 {
	if len(truck.Deck) == 0 || truck.PayloadKg <= 0 {
		return 1
	}
	large, small := c.Deck()
	deckShare := float64(large)/float64(max(len(truck.Deck)-1, 1)) + float64(small)/float64(max(truck.Deck[0], 1))
	return min(max(deckShare, c.LoadKg()/truck.PayloadKg), 1)
}

// neighbourKm returns the mean distance from c to its nearest neighbours.
// Where the depot is nearer than they are, or there are too few, it stands in for them.
func (t *Tariff) neighbourKm(c *retailer.Customer) float64 {
	east, north := geo.Project(t.depot.At, c.At)
	depotKm := math.Sqrt(east*east + north*north)
	nearest, sum := t.places.Nearest(c.At, neighbours+1), 0.0 // the first is c itself
	for k := 1; k <= neighbours; k++ {
		if k < len(nearest) {
			sum += min(math.Sqrt(nearest[k].SquaredKm), depotKm)
		} else {
			sum += depotKm
		}
	}
	return sum / neighbours
}
