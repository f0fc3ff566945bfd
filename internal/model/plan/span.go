package plan

import "maps"

// Span is an expected number of cylinders, with the range that should hold the real one nine times in ten.
type Span struct {
	Expected int `json:"expected"`
	Low      int `json:"low"`
	High     int `json:"high"`
}

// Spans has a span for each size, by the kilograms of gas in a cylinder, such as "50".
type Spans map[string]Span

// Holds reports whether a count lies in the range.
func (s Span) Holds(count int) bool { return s.Low <= count && count <= s.High }

// Plus returns the sum of two depots' spans. Their ranges are added, as one cold spell moves them all.
func (s Spans) Plus(other Spans) Spans {
	if len(s) == 0 {
		return other
	}
	sum := maps.Clone(s)
	for kg, b := range other {
		a := sum[kg]
		sum[kg] = Span{a.Expected + b.Expected, a.Low + b.Low, a.High + b.High}
	}
	return sum
}
