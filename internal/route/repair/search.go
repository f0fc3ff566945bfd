package repair

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/routing"
)

const (
	// longestSearch ends the search under any larger time limit: a dispatcher is on the phone.
	longestSearch = 1500 * time.Millisecond
	// patience is how many steps may pass with no better answer.
	patience = 600
	// mostRuined visits are taken out in a step, and mostRetried of those left out are tried again.
	mostRuined, mostRetried = 8, 6
	// driftMin is how much worse than the best an answer may be for the search to go on from it.
	driftMin = 30
	// noiseMin is a gain too small to count.
	noiseMin = 1e-6
)

// solution is a tour for each truck. Tours are never changed in place, so copies share them.
type solution struct {
	tours []routing.Tour
	costs []cost
	left  []int
}

func (s *solution) clone() *solution {
	return &solution{slices.Clone(s.tours), slices.Clone(s.costs), slices.Clone(s.left)}
}

func (f *fleet) total(s *solution) float64 {
	total := f.leftOutMin(s.left)
	for _, c := range s.costs {
		total += c.total
	}
	return total
}

// Solve repairs the day. It always has an answer: at worst the trucks go home and every visit is left.
func Solve(ctx context.Context, p *Problem, budget plan.Budget) (answer Answer) {
	began := time.Now()
	f := newFleet(p)
	s, broke := f.mend()
	answer.Solve = plan.Solve{Stage: plan.StageRoute, Method: plan.MethodHeuristic, Status: plan.StatusSkipped, Problem: plan.ProblemSearch, Detail: "no news"}
	if p.News || broke {
		f.recreate(s, f.takeLeft(s), 1)
		s = f.improve(ctx, s, budget, began)
		f.fill(s, func(int) bool { return true })
		answer.Solve.Status, answer.Solve.Detail = plan.StatusTimeLimit, "replan"
	} else {
		f.fill(s, func(v int) bool { return f.Stakes[v].Postponed })
	}
	for k, tour := range s.tours {
		day, _, _ := f.schedule(k, tour)
		answer.Days = append(answer.Days, f.published(k, day))
		answer.Changed = append(answer.Changed, !tour.Equal(f.inForce(k)))
	}
	answer.Left = slices.SortedFunc(slices.Values(s.left), f.byStake)
	answer.Solve.Seconds = time.Since(began).Seconds()
	return answer
}

// mend returns the tours in force less what they can no longer do, and whether there is any such thing.
func (f *fleet) mend() (s *solution, broke bool) {
	s = &solution{}
	placed := make([]bool, len(f.in.Visits))
	for k := range f.trucks {
		tour, _, _ := f.shed(k, f.inForce(k).Without(f.closed), math.Inf(1))
		c, _ := f.price(k, tour)
		s.tours, s.costs = append(s.tours, tour), append(s.costs, c)
		for _, v := range slices.Concat(tour...) {
			placed[v] = true
		}
	}
	for v := range f.visits {
		if !placed[v] {
			s.left = append(s.left, v)
			broke = broke || f.Stakes[v].Was != plan.Slot{}
		}
	}
	return s, broke
}

// takeLeft removes the visits that are left out, and returns them from the highest stake down.
func (f *fleet) takeLeft(s *solution) []int {
	queue := slices.SortedFunc(slices.Values(s.left), f.byStake)
	s.left = nil
	return queue
}

// recreate inserts visits in turn. One that is pushed out has a lower stake, and joins the queue; so this ends.
func (f *fleet) recreate(s *solution, queue []int, pushedShare float64) {
	for i := 0; i < len(queue); i++ {
		pushed, placed := f.insert(s, queue[i], true, pushedShare)
		if !placed {
			s.left = append(s.left, queue[i])
		}
		queue = append(queue, pushed...)
	}
}

// fill gives any room that is left to the wanted visits.
func (f *fleet) fill(s *solution, wanted func(visit int) bool) {
	for _, v := range f.takeLeft(s) {
		var placed bool
		if wanted(v) {
			_, placed = f.insert(s, v, false, 1)
		}
		if !placed {
			s.left = append(s.left, v)
		}
	}
}

// improve ruins and recreates until it has found nothing better for a while, or its budget is spent.
func (f *fleet) improve(ctx context.Context, best *solution, budget plan.Budget, began time.Time) *solution {
	random := rand.New(rand.NewPCG(budget.Seed, uint64(f.visits)))
	spent := func(step int) bool {
		if budget.Iterations > 0 {
			return step >= budget.Iterations
		}
		return time.Since(began) >= min(budget.Time, longestSearch)
	}
	current := best
	for step, lastGain := 0, 0; f.visits > 0 && step-lastGain < patience && !spent(step) && ctx.Err() == nil; step++ {
		trial := current.clone()
		queue, ok := f.ruin(trial, random)
		if !ok {
			continue
		}
		f.recreate(trial, queue, random.Float64())
		if f.total(trial) < f.total(best)+driftMin*random.Float64() {
			current = trial
		}
		if f.total(trial) < f.total(best)-noiseMin {
			best, lastGain = trial, step
		}
	}
	return best
}

// ruin takes out the visits nearest to one, and returns them with some that were left out, in the order to insert them.
func (f *fleet) ruin(s *solution, random *rand.Rand) (queue []int, ok bool) {
	centre := f.centre(s, random)
	near := make([]int, f.visits)
	for v := range near {
		near[v] = v
	}
	slices.SortFunc(near, func(a, b int) int {
		return cmp.Or(cmp.Compare(f.in.Drive(centre, a), f.in.Drive(centre, b)), cmp.Compare(a, b))
	})
	queue = near[:min(len(near), 1+random.IntN(mostRuined))]
	for _, i := range random.Perm(len(s.left))[:min(len(s.left), mostRetried)] {
		if !slices.Contains(queue, s.left[i]) {
			queue = append(queue, s.left[i])
		}
	}
	taken := func(v int) bool { return slices.Contains(queue, v) }
	s.left = slices.DeleteFunc(s.left, taken)
	for k, tour := range s.tours {
		if slices.ContainsFunc(tour, func(trip []int) bool { return slices.ContainsFunc(trip, taken) }) {
			s.tours[k] = tour.Without(taken)
			if s.costs[k], ok = f.price(k, s.tours[k]); !ok { // a shared parking place may be lost with a stop
				return nil, false
			}
		}
	}
	random.Shuffle(len(queue), func(i, j int) { queue[i], queue[j] = queue[j], queue[i] })
	if random.IntN(2) == 0 {
		slices.SortFunc(queue, f.byStake)
	}
	return queue, true
}

// centre picks a visit at random: two times in three, one that is left out, waits, or is on a truck new to it.
func (f *fleet) centre(s *solution, random *rand.Rand) int {
	unsettled := slices.Clone(s.left)
	for k, tour := range s.tours {
		for _, v := range slices.Concat(tour...) {
			if !f.isStart(v) && (f.Stakes[v].Waiting || f.Stakes[v].Was.Truck != f.trucks[k].ID) {
				unsettled = append(unsettled, v)
			}
		}
	}
	if len(unsettled) == 0 || random.IntN(3) == 0 {
		return random.IntN(f.visits)
	}
	return unsettled[random.IntN(len(unsettled))]
}
