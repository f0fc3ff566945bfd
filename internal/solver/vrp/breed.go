package vrp

import (
	"context"
	"math"
)

const (
	// founderShare is the share of the search that cools the founders from scratch.
	founderShare = 0.25
	// founderSteps is the fewest steps for each stop that make a useful founder. Beyond
	// founderStops it grows with the square of the size, as a large problem still
	// gains more from one longer cooling than from several short ones.
	founderSteps = 40.0
	founderStops = 200.0
	// A population has fewestFounders to about mostFounders members.
	fewestFounders = 4
	mostFounders   = 16
	// childLength is the length of a child's cooling, as a share of a founder's.
	childLength = 0.15
	// warm is the temperature at which a child starts: low enough to keep its parents' shape.
	warm = 0.3
	// polishShare of the search is kept for the best solution, from the temperature mild.
	polishShare = 0.02
	mild        = 0.1
	// Two solutions are twins if no more than twinShare of the stops have different successors.
	twinShare = 0.1
	// driftShare of a cooling passes before its best solution counts, or it would
	// often be the one that the cooling started from.
	driftShare = 0.33
)

// foundersEach is how many founders each worker can afford with the given steps,
// or zero if they make no population.
func (t *team) foundersEach(steps float64) int {
	stops := float64(len(t.wanted))
	size := max(1, stops/founderStops)
	each := int(steps * founderShare / (founderSteps * size * size * stops))
	if each*len(t.workers) < fewestFounders {
		return 0
	}
	return min(each, (mostFounders+len(t.workers)-1)/len(t.workers))
}

// breed spends the search on a population. Given this many steps, one long cooling
// would only settle deeper into the valley that it happened on.
func (t *team) breed(ctx context.Context, foundersEach int) {
	population := []plan{t.best.clone()}
	length := founderShare / float64(foundersEach)
	for range foundersEach {
		t.coolAfresh(ctx, length, hot)
		for _, w := range t.workers {
			population = append(population, w.best.clone())
		}
	}
	for length *= childLength; t.lead.progress()+length < 1-polishShare && ctx.Err() == nil; {
		for _, w := range t.workers {
			a := w.rng.below(len(population))
			b := (a + 1 + w.rng.below(len(population)-1)) % len(population)
			w.cross(&population[a], &population[b])
		}
		t.coolAfresh(ctx, length, warm)
		for _, w := range t.workers {
			t.admit(population, &w.best)
		}
	}
	t.regroup(&t.best)
	t.anneal(ctx, stage{min(t.lead.progress(), 1-polishShare), 1, mild, cold})
}

// coolAfresh cools each worker's solution. Its best is then that of this cooling
// alone; if it met no feasible one, an older plan at an infinite cost.
func (t *team) coolAfresh(ctx context.Context, length, from float64) {
	now := t.lead.progress()
	whole := stage{now, now + length, from, cold}
	t.anneal(ctx, whole.part(0, driftShare))
	for _, w := range t.workers {
		w.best.cost = math.Inf(1)
		w.keepIfBest()
	}
	t.anneal(ctx, whole)
}

// admit lets a child replace its twin in the population or, having none, the worst
// member, if it is better. Twins compete only with each other, which keeps variety.
func (m *model) admit(population []plan, child *plan) {
	next := m.successors(child)
	worst, twin, fewest := 0, -1, int(twinShare*float64(len(m.wanted)))+1
	for i := range population {
		differences := 0
		for stop, node := range m.successors(&population[i]) {
			if node != next[stop] {
				differences++
			}
		}
		if differences < fewest {
			twin, fewest = i, differences
		}
		if population[worst].beats(population[i].score, 0) {
			worst = i
		}
	}
	if twin >= 0 {
		worst = twin
	}
	if child.beats(population[worst].score, 0) {
		population[worst] = child.clone()
	}
}
