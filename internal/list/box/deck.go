package box

import (
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// load is a use of a truck, or its room, in the terms of rows (8), (9) and
// (10): weight, large cylinders, and deck space counted in small cylinders.
type load [3]float64

// loadNoise absorbs the rounding in sums of loads.
const loadNoise = 1e-9

func (l load) plus(times float64, other load) load {
	return load{l[0] + times*other[0], l[1] + times*other[1], l[2] + times*other[2]}
}

func (l load) within(room load) bool {
	return l[0] <= room[0]+loadNoise && l[1] <= room[1]+loadNoise && l[2] <= room[2]+loadNoise
}

// fitDeck returns the line a*l + b that stays on or under every entry of a deck
// table and gives away least in total. That is the edge of the table's lower
// hull which spans its middle.
func fitDeck(deck []int) (a, b float64) {
	last := len(deck) - 1
	if last < 0 {
		return 0, 0
	}
	b = float64(deck[0])
	for from := 0; 2*from < last; {
		to := from + 1
		slope := func(l int) float64 { return float64(deck[l]-deck[from]) / float64(l-from) }
		for l := to; l <= last; l++ {
			if slope(l) <= slope(to) {
				to = l
			}
		}
		a = slope(to)
		b, from = float64(deck[from])-a*float64(from), to
	}
	return a, b
}

// vehicle is a truck as the list sees it.
type vehicle struct {
	*retailer.Truck
	slope float64
	room  load
}

func newVehicle(t *retailer.Truck) vehicle {
	a, b := fitDeck(t.Deck)
	// The line may give away all room; a trip then holds one customer at a time.
	return vehicle{t, a, load{t.PayloadKg, float64(len(t.Deck) - 1), max(b, 0)}}
}

// use returns what a customer takes of the truck. One who fits the deck table
// but not the line takes the whole truck, and so is not lost to the fit.
func (v vehicle) use(c *retailer.Customer) load {
	large, small := c.Deck()
	use := load{c.LoadKg(), float64(large), float64(small) - v.slope*float64(large)}
	if !use.within(v.room) {
		return v.room
	}
	return use
}
