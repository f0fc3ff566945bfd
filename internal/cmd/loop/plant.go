package main

import (
	"context"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/lpgplan/lpgplan/internal/model/plan"
)

// mean averages what is added to it.
type mean struct{ sum, count float64 }

func (m *mean) add(x float64) { m.sum, m.count = m.sum+x, m.count+1 }
func (m mean) value() float64 { return m.sum / m.count }

// spanScore sets spans against the cylinders that later plans took out.
type spanScore struct{ held, actual, miss, bias, width mean }

func (s *spanScore) add(span plan.Span, actual int) {
	held := 0.0
	if span.Holds(actual) {
		held = 1
	}
	s.held.add(held)
	s.actual.add(float64(actual))
	s.miss.add(math.Abs(float64(span.Expected - actual)))
	s.bias.add(float64(span.Expected - actual))
	s.width.add(float64(span.High - span.Low))
}

// stopScore follows one source's number of stops for a day, on the days that the list has routed too.
type stopScore struct{ miss, moved mean }

// plantScore is how well the coming days of some runs foretold their own plans.
type plantScore struct {
	day, week, fortnight spanScore
	forecast, list       stopScore
}

// cylindersBySize counts what a plan takes out.
func cylindersBySize(p *plan.Plan) map[string]int {
	counts := map[string]int{}
	for _, trip := range p.Trips {
		for kg, count := range trip.Loaded() {
			counts[strconv.FormatFloat(kg, 'f', -1, 64)] += count
		}
	}
	return counts
}

func listedStops(day plan.Workload) (stops int) {
	for _, trip := range day.Trips {
		stops += len(trip.Customers)
	}
	return stops
}

// add takes a run's plans, one for each working day.
func (s *plantScore) add(plans []plan.Plan) {
	for i, p := range plans {
		soFar := map[string]int{}
		for ahead, day := range p.Coming[:min(len(p.Coming), len(plans)-i-1)] {
			later := &plans[i+1+ahead]
			actual := cylindersBySize(later)
			for kg, span := range day.Range {
				soFar[kg] += actual[kg]
				s.day.add(span, actual[kg])
				switch ahead + 1 {
				case 5:
					s.week.add(day.SoFar[kg], soFar[kg])
				case 10:
					s.fortnight.add(day.SoFar[kg], soFar[kg])
				}
			}
			if listedStops(day) == 0 {
				continue
			}
			s.forecast.miss.add(math.Abs(float64(day.Stops - later.Totals().Stops)))
			s.list.miss.add(math.Abs(float64(listedStops(day) - later.Totals().Stops)))
			if ahead > 0 {
				nextNight := plans[i+1].Coming[ahead-1]
				s.forecast.moved.add(math.Abs(float64(nextNight.Stops - day.Stops)))
				s.list.moved.add(math.Abs(float64(listedStops(nextNight) - listedStops(day))))
			}
		}
	}
}

func (s *plantScore) print(out io.Writer, policy string) {
	fmt.Fprintf(out, "%s\n  cylinders of a size  cases  held%%   mean   miss   bias  width\n", policy)
	for i, score := range []spanScore{s.day, s.week, s.fortnight} {
		fmt.Fprintf(out, "  %-19s %6.0f %6.1f %6.1f %6.1f %6.1f %6.1f\n", []string{"on one day", "in 5 working days", "in 10 working days"}[i],
			score.held.count, 100*score.held.value(), score.actual.value(), score.miss.value(), score.bias.value(), score.width.value())
	}
	fmt.Fprintln(out, "  stops of a day        miss  moved overnight")
	fmt.Fprintf(out, "  by the forecast     %6.1f %6.1f\n", s.forecast.miss.value(), s.forecast.moved.value())
	fmt.Fprintf(out, "  by the list         %6.1f %6.1f\n", s.list.miss.value(), s.list.moved.value())
}

// scorePlant prints, for each policy over all seeds, how the filling plant's figures fared.
func (b *benchmark) scorePlant(ctx context.Context, out io.Writer) error {
	worlds := b.worlds()
	for _, p := range b.resolved {
		var score plantScore
		for _, w := range worlds {
			_, plans, err := b.play(ctx, w, p)
			if err != nil {
				return err
			}
			score.add(plans)
		}
		score.print(out, p.Name)
	}
	return nil
}
