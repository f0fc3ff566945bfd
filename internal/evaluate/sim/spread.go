package sim

import (
	"math"
	"reflect"
	"slices"
)

// Spread sums up the metrics of several runs or draws of one policy, each metric on its own.
type Spread struct {
	// Mean has counts rounded to whole numbers.
	Mean, Least, Most Metrics
}

// SpreadOf returns the spread of one or more samples.
func SpreadOf(samples []Metrics) Spread {
	var s Spread
	for field := range reflect.TypeFor[Metrics]().NumField() {
		sum, least, most := 0.0, math.Inf(1), math.Inf(-1)
		for _, sample := range samples {
			value := reflect.ValueOf(sample).Field(field).Convert(reflect.TypeFor[float64]()).Float()
			sum += value
			least = min(least, value)
			most = max(most, value)
		}
		s.Mean.set(field, min(max(sum/float64(len(samples)), least), most))
		s.Least.set(field, least)
		s.Most.set(field, most)
	}
	return s
}

func (m *Metrics) set(field int, value float64) {
	if target := reflect.ValueOf(m).Elem().Field(field); target.CanInt() {
		target.SetInt(int64(math.Round(value)))
	} else {
		target.SetFloat(value)
	}
}

// Range is the least and the most of a figure over runs and draws.
type Range struct{ Least, Most float64 }

// RangeOf returns the range of one or more values.
func RangeOf(values []float64) Range { return Range{slices.Min(values), slices.Max(values)} }

// Overlaps reports whether two ranges share a value, so that chance may be all that parts them.
func (r Range) Overlaps(other Range) bool { return r.Least <= other.Most && other.Least <= r.Most }
