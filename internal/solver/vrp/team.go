package vrp

import (
	"context"
	"math"
	"sync"
)

const (
	// A cooling goes geometrically from hot to cold, in the model's units.
	hot  = 2.0
	cold = 0.03
	// probeShare is the share of the search that measures how many steps it will have.
	probeShare = 0.01
	// rounds is how often the workers of one long cooling compare their solutions.
	rounds = 8
	// huntShare is the most of the search that goes to fitting in missed stops alone.
	huntShare = 0.15
)

// team runs one worker on each core. They meet only between stages, so the
// result does not depend on how the goroutines are scheduled.
type team struct {
	*model
	workers []*worker
	// lead is the first worker. Its progress sets the stages.
	lead *worker
	best plan
}

func newTeam(m *model, opts *Options) *team {
	t := &team{model: m}
	seeds := random{opts.Seed}
	for range max(1, opts.Workers) {
		t.workers = append(t.workers, newWorker(m, opts, seeds.next()))
	}
	t.lead = t.workers[0]
	t.lead.build()
	t.lead.complete()
	m.unit = max(m.unit, t.lead.meanDrive())
	if len(opts.WarmStart) > 0 {
		t.lead.resume(m.planOf(opts.WarmStart))
	}
	t.lead.store(&t.best)
	t.regroup(&t.best)
	return t
}

// run searches until a limit, and returns the best solution.
func (t *team) run(ctx context.Context) *state {
	if len(t.wanted) > 0 {
		opts := t.lead.opts
		cooling := stage{0, 1, hot, cold}.part(opts.CoolFrom, opts.coolTo())
		begun := t.lead.progress()
		t.anneal(ctx, stage{begun, begun + probeShare, cooling.hot, cooling.hot})
		founders := t.foundersEach(float64(t.lead.steps) / probeShare)
		t.hunt(ctx)
		if whole := cooling.start == 0 && cooling.end == 1; whole && founders > 0 {
			t.breed(ctx, founders)
		} else {
			t.coolOnce(ctx, cooling.hot, cooling.cold)
		}
	}
	t.lead.leeway = leeway{}
	t.lead.restore(&t.best)
	t.lead.complete()
	return &t.lead.state
}

// stage is a stretch of the search: as progress goes from start to end, the
// temperature goes from hot to cold.
type stage struct{ start, end, hot, cold float64 }

func (s stage) temperature(progress float64) float64 {
	return s.hot * math.Pow(s.cold/s.hot, (progress-s.start)/(s.end-s.start))
}

// part is the stretch between two shares of a stage.
func (s stage) part(from, to float64) stage {
	start, end := s.start+from*(s.end-s.start), s.start+to*(s.end-s.start)
	return stage{start, end, s.temperature(start), s.temperature(end)}
}

// hunt looks for a solution that misses nothing, as if all priorities were equal.
// Missed stops can then take turns, where priorities would always leave out the same one.
func (t *team) hunt(ctx context.Context) {
	level := t.withEqualUrgency()
	if t.best.urgency == t.lead.allUrgency || level == nil {
		return
	}
	whole := stage{t.lead.progress(), t.lead.progress() + huntShare, hot, squeezeAbove}
	hunters := &team{model: level}
	for _, w := range t.workers {
		h := newWorker(level, w.opts, w.rng.next())
		h.steps = w.steps
		hunters.workers = append(hunters.workers, h)
	}
	hunters.regroup(&t.best)
	for round := 0; round < rounds && hunters.best.urgency < hunters.workers[0].allUrgency; round++ {
		hunters.anneal(ctx, whole.part(float64(round)/float64(rounds), float64(round+1)/float64(rounds)))
	}
	for i, w := range t.workers {
		w.steps = hunters.workers[i].steps
	}
	t.lead.restore(&hunters.best)
	if t.lead.beats(t.best.score, 0) {
		t.lead.store(&t.best)
	}
	t.regroup(&t.best)
}

// coolOnce spends the rest of the search on one cooling. After each round, all
// the workers go on from the solution of the one that is ahead.
func (t *team) coolOnce(ctx context.Context, from, to float64) {
	whole := stage{min(t.lead.progress(), 1-probeShare), 1, from, to}
	if t.canSplit() {
		for round := 0.0; round < partRounds && ctx.Err() == nil; round++ {
			t.annealParts(ctx, whole.part(round/partRounds, (round+1)/partRounds))
		}
		t.regroup(&t.best)
		t.anneal(ctx, stage{0, 1, to, to})
		return
	}
	var ahead plan
	for round := range rounds {
		t.anneal(ctx, whole.part(float64(round)/float64(rounds), float64(round+1)/float64(rounds)))
		leader := t.lead
		for _, w := range t.workers {
			if w.beats(leader.score, 0) {
				leader = w
			}
		}
		leader.store(&ahead)
		for _, w := range t.workers {
			if w != leader {
				w.restore(&ahead)
			}
		}
	}
	t.anneal(ctx, stage{0, 1, to, to}) // whatever rounding left over
}

// regroup starts every worker again from a feasible plan.
func (t *team) regroup(p *plan) {
	for _, w := range t.workers {
		w.restore(p)
		w.storeBest()
		w.focus = w.focus[:0]
	}
}

// anneal takes every worker through a stage, and keeps the best solution.
func (t *team) anneal(ctx context.Context, s stage) {
	annealAll(ctx, t.workers, s)
	t.keepBest()
}

func annealAll(ctx context.Context, workers []*worker, s stage) {
	var wg sync.WaitGroup
	for _, w := range workers[1:] {
		wg.Go(func() { w.anneal(ctx, s) })
	}
	workers[0].anneal(ctx, s)
	wg.Wait()
}

func (t *team) keepBest() {
	for _, w := range t.workers {
		if t.best.nodes == nil || w.best.beats(t.best.score, 0) {
			t.best = w.best.clone()
		}
	}
}

func (t *team) iterations() int {
	total := 0
	for _, w := range t.workers {
		total += w.steps
	}
	return total
}

// pool merges the workers' pools.
func (t *team) pool() pool {
	all := pool{}
	for _, w := range t.workers {
		all.absorb(w.pool)
	}
	return all
}
