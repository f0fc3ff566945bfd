package box

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/solver/mip"
)

// partners is how many other trips the largest box is tried with.
const partners = 3

// A part gets 1/partsPerBudget of the budget, or leastPartTime if that is more.
const (
	partsPerBudget = 10
	leastPartTime  = 400 * time.Millisecond
)

// Under an iteration limit a step solves leastParts parts, and one more for every iterationsPerPart.
const (
	leastParts        = 3
	iterationsPerPart = 1000
)

// shrinkLargest solves problem 4.1 for the largest box and one or two others,
// for as long as that makes it smaller.
func (s *search) shrinkLargest(ctx context.Context) error {
	for solved, shrunk := 0, true; shrunk; {
		shrunk = false
		largest := s.bySize()[0]
		beforeKm := s.km(largest)
		for _, part := range s.partsAround(largest) {
			budget, ok := s.partBudget(shrinkUntil, solved)
			if !ok || len(part) == len(s.trips) {
				return nil
			}
			solved++
			if _, err := s.solve(ctx, s.model(part), mip.Options{Budget: budget, RelativeGap: s.gap}); err != nil {
				return err
			}
			if shrunk = !slices.ContainsFunc(part, func(t int) bool { return s.km(t) > beforeKm-kmNoise }); shrunk {
				break
			}
		}
	}
	return nil
}

// breakTies lowers the sum of the boxes two at a time, the first days first.
// Its share of the objective is too small for the other steps to prove.
func (s *search) breakTies(ctx context.Context) error {
	const enoughKm = 0.1
	var done [][]int
	for t := range s.trips {
		parts := s.partsAround(t)
		if len(parts) == 0 || slices.ContainsFunc(done, func(part []int) bool { return slices.Equal(part, parts[0]) }) {
			continue
		}
		budget, ok := s.partBudget(1, len(done))
		if !ok {
			break
		}
		done = append(done, parts[0])
		if _, err := s.solve(ctx, s.model(parts[0]), mip.Options{Budget: budget, AbsoluteGap: tieWeight * enoughKm}); err != nil {
			return err
		}
	}
	return nil
}

// partBudget returns the budget for a step's next part, if it may have one.
func (s *search) partBudget(until float64, solved int) (plan.Budget, bool) {
	b := s.until(until)
	b.Time = min(b.Time, s.partTime())
	ok := b.Time > 0
	if b.Iterations > 0 {
		b.Iterations, ok = max(b.Iterations/partsPerBudget, 1), solved < leastParts+b.Iterations/iterationsPerPart
	}
	return b, ok && s.Failure == ""
}

func (s *search) partTime() time.Duration { return max(s.budget.Time/partsPerBudget, leastPartTime) }

// bySize returns the trips, the largest box first.
func (l *layout) bySize() []int {
	trips := indexes(len(l.trips))
	slices.SortStableFunc(trips, func(a, b int) int { return cmp.Compare(l.km(b), l.km(a)) })
	return trips
}

// partsAround returns the pairs and then the triples that a trip forms with
// those that could take its sites with least stretching.
func (l *layout) partsAround(t int) [][]int {
	ease := make([]float64, len(l.trips))
	for other, trip := range l.trips {
		box := l.boxes[other]
		for _, s := range l.members[t] {
			if other != t && l.sites[s].may(trip) {
				ease[other] += 1 / (1 + box.with(l.sites[s].at).km() - box.km())
			}
		}
	}
	near := slices.DeleteFunc(indexes(len(l.trips)), func(other int) bool { return ease[other] == 0 })
	slices.SortStableFunc(near, func(a, b int) int { return cmp.Compare(ease[b], ease[a]) })
	near = near[:min(len(near), partners)]
	var pairs, triples [][]int
	for i, a := range near {
		pairs = append(pairs, slices.Sorted(slices.Values([]int{t, a})))
		for _, b := range near[:i] {
			triples = append(triples, slices.Sorted(slices.Values([]int{t, a, b})))
		}
	}
	return append(pairs, triples...)
}
