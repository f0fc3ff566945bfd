package geo

import "math"

// Unreachable is the time and distance of a pair with no road between them.
// It is longer than any shift, and small enough to be added up safely.
const Unreachable = 10_000_000

// Matrix holds driving times and distances between N places. A full one has
// every pair, row by row. A sparse one has Sparse in place of the rows.
type Matrix struct {
	N       int
	Seconds []int32
	Metres  []int32
	Sparse  *Sparse
}

// NewMatrix returns a matrix of zeros.
func NewMatrix(n int) Matrix {
	return Matrix{N: n, Seconds: make([]int32, n*n), Metres: make([]int32, n*n)}
}

// Time returns the seconds of driving from one place to another.
func (m Matrix) Time(from, to int) int {
	if m.Sparse != nil {
		seconds, _ := m.Sparse.leg(from, to)
		return int(seconds)
	}
	return int(m.Seconds[from*m.N+to])
}

// Distance returns the metres of driving from one place to another.
func (m Matrix) Distance(from, to int) int {
	_, metres := m.leg(from, to)
	return int(metres)
}

func (m Matrix) leg(from, to int) (seconds, metres int32) {
	if m.Sparse != nil {
		return m.Sparse.leg(from, to)
	}
	return m.Seconds[from*m.N+to], m.Metres[from*m.N+to]
}

// Set stores one leg of a full matrix.
func (m Matrix) Set(from, to int, seconds, metres float64) {
	m.Seconds[from*m.N+to], m.Metres[from*m.N+to] = Rounded(seconds, metres)
}

// Rounded returns a leg as a matrix holds it. The time is rounded up, so a schedule is never too tight.
func Rounded(seconds, metres float64) (wholeSeconds, wholeMetres int32) {
	return int32(min(math.Ceil(seconds), Unreachable)), int32(min(math.Round(metres), Unreachable))
}

// Select returns the full matrix of the given places, in that order.
func (m Matrix) Select(places []int) Matrix {
	sub := NewMatrix(len(places))
	for i, from := range places {
		for j, to := range places {
			sub.Seconds[i*sub.N+j], sub.Metres[i*sub.N+j] = m.leg(from, to)
		}
	}
	return sub
}

// Full returns the matrix with all its rows.
func (m Matrix) Full() Matrix {
	if m.Sparse == nil {
		return m
	}
	places := make([]int, m.N)
	for i := range places {
		places[i] = i
	}
	return m.Select(places)
}

// Subset is Select, except that a sparse matrix stays sparse.
func (m Matrix) Subset(places []int) Matrix {
	if m.Sparse == nil {
		return m.Select(places)
	}
	sub := *m.Sparse
	sub.At = make([]int, len(places))
	for i, place := range places {
		sub.At[i] = m.Sparse.At[place]
	}
	return sub.Matrix()
}

// Straight estimates driving as the great circle times a detour, at one speed.
type Straight struct {
	SpeedKmh float64
	Detour   float64
}

// Leg returns the estimate for one pair.
func (s Straight) Leg(from, to Point) (seconds, metres float64) { return s.over(Km(from, to)) }

func (s Straight) over(greatCircleKm float64) (seconds, metres float64) {
	km := greatCircleKm * s.Detour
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
