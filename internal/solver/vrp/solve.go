package vrp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"
)

// Options say how long and how Solve searches. At least one limit must be set;
// the first one reached stops the search.
type Options struct {
	TimeLimit time.Duration
	// Iterations limits each worker's steps. With no TimeLimit, the same problem,
	// options and seed always give the same solution.
	Iterations int
	Seed       uint64
	// Workers is the number of cores to use. Zero means one.
	Workers int
	// WarmStart may be partial or infeasible: what does not fit is placed afresh.
	// The solution is never worse than a feasible warm start.
	WarmStart []Assignment
	// CoolFrom and CoolTo, from 0 (hot) to 1 (cold), run only that stretch of one
	// cooling. A later start keeps more of the WarmStart. A zero CoolTo means 1.
	CoolFrom, CoolTo float64
	// PoolSize asks for up to this many good routes in Solution.Pool, or as many
	// as the solution itself has.
	PoolSize int
	// Elapsed is the clock that TimeLimit is read against, safe for concurrent
	// use. Nil means the wall time since the call.
	Elapsed func() time.Duration
}

// Solve returns the best solution found within the limits. When ctx ends it
// returns the best so far, and no error: an error means a bad problem or bad options.
func Solve(ctx context.Context, p *Problem, opts Options) (Solution, error) {
	if opts.Elapsed == nil {
		start := time.Now()
		opts.Elapsed = func() time.Duration { return time.Since(start) }
	}
	if err := errors.Join(p.Validate(), opts.validate(p)); err != nil {
		return Solution{}, fmt.Errorf("routing problem: %w", err)
	}
	order := newNumbering(p)
	p, opts.WarmStart = order.apply(p, opts.WarmStart)
	team := newTeam(newModel(p), &opts)
	final := team.run(ctx)
	solution, err := p.report(final)
	if err != nil {
		return Solution{}, err
	}
	solution.Iterations = team.iterations()
	stepsLeft := opts.Iterations == 0 || solution.Iterations < opts.Iterations*len(team.workers)
	solution.OutOfTime = opts.TimeLimit > 0 && stepsLeft && opts.Elapsed() >= opts.TimeLimit
	if opts.PoolSize > 0 {
		solution.Pool, err = p.reportPool(final, team.pool(), solution.Routes, opts.PoolSize)
	}
	order.undo(&solution)
	return solution, err
}

func (o *Options) validate(p *Problem) error {
	if o.TimeLimit < 0 || o.Iterations < 0 || o.TimeLimit == 0 && o.Iterations == 0 {
		return fmt.Errorf("time limit %v and %d iterations: set one or both above zero", o.TimeLimit, o.Iterations)
	}
	if !nonNegative(o.CoolFrom, o.CoolTo) || o.CoolFrom >= o.coolTo() || o.CoolTo > 1 {
		return fmt.Errorf("cooling from %v to %v: both must lie in 0 to 1, in order", o.CoolFrom, o.CoolTo)
	}
	for _, a := range o.WarmStart {
		if err := p.checkIndexes(a); err != nil {
			return fmt.Errorf("warm start: %w", err)
		}
	}
	return nil
}

func (o *Options) coolTo() float64 { return cmp.Or(o.CoolTo, 1) }

// planOf lays out assignments as a plan, which need not be feasible.
func (m *model) planOf(assignments []Assignment) *plan {
	p := &plan{nodes: make([][]int32, len(m.vehicles))}
	for _, a := range assignments {
		for _, trip := range a.Trips {
			for _, stop := range trip {
				p.nodes[a.Vehicle] = append(p.nodes[a.Vehicle], int32(stop))
			}
			p.nodes[a.Vehicle] = append(p.nodes[a.Vehicle], m.vehicles[a.Vehicle].depot)
		}
	}
	return p
}

// assignmentOf is planOf's inverse for one route, which starts at its depot.
func (m *model) assignmentOf(vehicle int, nodes []int32) Assignment {
	a := Assignment{Vehicle: vehicle}
	for _, node := range nodes {
		if last := len(a.Trips) - 1; m.isStop(node) {
			a.Trips[last] = append(a.Trips[last], int(node))
		} else {
			a.Trips = append(a.Trips, nil)
		}
	}
	return a
}

// report schedules the final routes and lists what they leave out.
func (p *Problem) report(s *state) (Solution, error) {
	var solution Solution
	for i := range s.routes {
		if len(s.routes[i].trips) == 0 {
			continue
		}
		route, err := p.Evaluate(s.assignmentOf(i, appendNodes(nil, s.routes[i].visits)))
		if err != nil {
			return Solution{}, err
		}
		solution.Routes = append(solution.Routes, route)
		solution.Cost += route.Cost
	}
	solution.Cost += p.LevelCost(solution.Routes)
	for i, stop := range p.Stops {
		switch {
		case s.routeOf[i] != unserved:
		case stop.Required:
			solution.Missed = append(solution.Missed, i)
		default:
			solution.Skipped = append(solution.Skipped, i)
			solution.Cost += stop.Prize
		}
	}
	return solution, nil
}

// reportPool schedules the best pooled routes, after those of the solution.
func (p *Problem) reportPool(s *state, found pool, own []Route, size int) ([]Route, error) {
	for i := range s.routes {
		delete(found, s.routeKey(&s.routes[i]))
	}
	routes := slices.Clone(own)
	for _, entry := range found.ranked() {
		if len(routes) >= size {
			break
		}
		route, err := p.Evaluate(s.assignmentOf(entry.vehicle, entry.nodes))
		if err != nil {
			return nil, err
		}
		routes = append(routes, route)
	}
	return routes, nil
}
