package geo

import "math"

// Unreachable is the time and distance of a pair with no road between them.
// It is longer than any shift, and small enough to be added up safely.
const Unreachable = 10_000_000

// Matrix holds driving times and distances between N places, row by row.
type Matrix struct {
	N       int
	Seconds []int32
	Metres  []int32
}

// NewMatrix returns a matrix of zeros.
func NewMatrix(n int) Matrix {
	return Matrix{N: n, Seconds: make([]int32, n*n), Metres: make([]int32, n*n)}
}

// Time returns the seconds of driving from one place to another.
func (m Matrix) Time(from, to int) int { return int(m.Seconds[from*m.N+to]) }

// Distance returns the metres of driving from one place to another.
func (m Matrix) Distance(from, to int) int { return int(m.Metres[from*m.N+to]) }

// Set stores one leg. The time is rounded up, so a schedule is never too tight.
func (m Matrix) Set(from, to int, seconds, metres float64) {
	m.Seconds[from*m.N+to] = int32(min(math.Ceil(seconds), Unreachable))
	m.Metres[from*m.N+to] = int32(min(math.Round(metres), Unreachable))
}

// Select returns the matrix of the given places, in that order.
func (m Matrix) Select(places []int) Matrix {
	sub := NewMatrix(len(places))
	for i, from := range places {
		for j, to := range places {
			sub.Seconds[i*sub.N+j] = m.Seconds[from*m.N+to]
			sub.Metres[i*sub.N+j] = m.Metres[from*m.N+to]
		}
	}
	return sub
}

// Straight estimates driving as the great circle times a detour, at one speed.
type Straight struct {
	SpeedKmh float64
	Detour   float64
}

// Leg returns the estimate for one pair.
func (s Straight) Leg(from, to Point) (seconds, metres float64) {
	km := Km(from, to) * s.Detour
	return km / s.SpeedKmh * 3600, km * 1000
}

// Matrix returns the estimates for all pairs.
func (s Straight) Matrix(points []Point) Matrix {
	m := NewMatrix(len(points))
	for i, a := range points {
		for j, b := range points[:i] {
			seconds, metres := s.Leg(a, b)
			m.Set(i, j, seconds, metres)
			m.Set(j, i, seconds, metres)
		}
	}
	return m
}
