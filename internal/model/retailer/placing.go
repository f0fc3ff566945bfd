package retailer

import "github.com/lpgplan/lpgplan/internal/model/geo"

// Exactness is how much of an address a position stands for. A higher one is coarser.
type Exactness uint8

// The degrees of exactness.
const (
	Given           Exactness = iota // the customer's own lat and lon
	AtAddress                        // the whole address, with its house number
	OnStreet                         // its street, or its block in Japan
	InNeighbourhood                  // its 町丁目, 大字 or 小字
	InTown                           // its town or municipality alone
)

// String names the exactness, for programs and for the keys of phrases.
func (e Exactness) String() string {
	return [...]string{"given", "address", "street", "neighbourhood", "town"}[e]
}

// Placing says how a customer with an address alone got its position. It is zero for any other.
type Placing struct {
	Exactness Exactness
	// Beside is the customer whose position was taken. It is empty for one from the places table.
	Beside string
	// Match is the address of that customer or row, as written.
	Match string
}

// PlacedByAddress reports whether the customer's position is a guess from its address.
func (c *Customer) PlacedByAddress() bool { return c.Placing.Exactness != Given }

// WithinWalk reports whether two customers are known to lie within so many metres in a straight
// line. Guessed positions are not: all of a neighbourhood may have been given the same one.
func WithinWalk(a, b *Customer, metres float64) bool {
	return !a.PlacedByAddress() && !b.PlacedByAddress() && geo.Km(a.At, b.At)*1000 <= metres
}
