package geo

import (
	"cmp"
	"math"
	"slices"
)

// Sparse is the driving between many places, in room that grows with their
// number and not with its square: the legs that a road service gave, and a rule for the others.
type Sparse struct {
	// At gives the site of each place of the matrix. Places may share one. Site 0 is the depot.
	At    []int
	Sites []Site
	// Straight estimates a leg that is not listed, unless Fitted does or ListedOnly is set.
	Straight Straight
	Fitted   *Fit
	// ListedOnly makes such a leg Unreachable, so that no route rests on an estimate.
	ListedOnly bool
}

// Site is a point with the legs that are known from it.
type Site struct {
	Position Position
	// CutOff says that no truck can go there and come back.
	CutOff bool
	Legs   []Leg // in the order of To
}

// Leg is the drive to a site.
type Leg struct{ To, Seconds, Metres int32 }

// Fit estimates a leg from its great circle, by curves fitted to real legs.
type Fit struct{ Seconds, Metres Curve }

// Curve is Scale x km^Power.
type Curve struct{ Scale, Power float64 }

// Matrix returns s as a matrix.
func (s Sparse) Matrix() Matrix { return Matrix{N: len(s.At), Sparse: &s} }

// Sparse returns the estimates for all pairs, each worked out when it is asked for.
func (s Straight) Sparse(points []Point) Matrix {
	sparse := Sparse{Straight: s}
	for i, p := range points {
		sparse.At, sparse.Sites = append(sparse.At, i), append(sparse.Sites, Site{Position: p.Position()})
	}
	return sparse.Matrix()
}

// leg returns the drive between two places of the matrix.
func (s *Sparse) leg(fromPlace, toPlace int) (seconds, metres int32) {
	from, to := s.At[fromPlace], s.At[toPlace]
	switch {
	case from == to:
		return 0, 0
	case s.Sites[from].CutOff || s.Sites[to].CutOff:
		return Unreachable, Unreachable
	}
	if l, found := s.listed(from, to); found {
		return l.Seconds, l.Metres
	}
	switch {
	case s.ListedOnly:
		return Unreachable, Unreachable
	case s.Fitted != nil:
		return Rounded(s.fitted(from, to))
	}
	return Rounded(s.Straight.over(s.Sites[from].Position.Km(s.Sites[to].Position)))
}

func (s *Sparse) listed(from, to int) (Leg, bool) {
	legs := s.Sites[from].Legs
	if len(legs) == 0 {
		return Leg{}, false
	}
	at, found := slices.BinarySearchFunc(legs, int32(to), func(l Leg, to int32) int { return cmp.Compare(l.To, to) })
	if !found {
		return Leg{}, false
	}
	return legs[at], true
}

// fitted estimates a leg by the curves. The depot's legs bound it by the
// triangle inequality, which catches a customer beyond a river or up a valley.
func (s *Sparse) fitted(from, to int) (seconds, metres float64) {
	logKm := math.Log(s.Sites[from].Position.Km(s.Sites[to].Position))
	outFrom, _ := s.listed(0, from)
	outTo, _ := s.listed(0, to)
	backFrom, _ := s.listed(from, 0)
	backTo, _ := s.listed(to, 0)
	bounded := func(c Curve, outFrom, outTo, backFrom, backTo int32) float64 {
		least, most := max(outTo-outFrom, backFrom-backTo), backFrom+outTo
		return max(float64(least), min(c.Scale*math.Exp(c.Power*logKm), float64(most)))
	}
	return bounded(s.Fitted.Seconds, outFrom.Seconds, outTo.Seconds, backFrom.Seconds, backTo.Seconds),
		bounded(s.Fitted.Metres, outFrom.Metres, outTo.Metres, backFrom.Metres, backTo.Metres)
}
