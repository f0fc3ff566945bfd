package vrp

import (
	"context"
	"math"
)

const (
	// batch is the number of steps between two looks at the clock.
	batch = 64
	// poolFrom is the progress after which solutions are good enough to pool.
	poolFrom = 0.3
	// Above the temperature squeezeAbove, each draw of a missed stop adds squeezeRate
	// to its pressure. Both are in the model's units.
	squeezeAbove = 0.3
	squeezeRate  = 0.02
	// mostOverload is the share by which a trip may be too full during the search.
	mostOverload = 0.3
	// The price of a whole trip's overload, in the model's units, starts at
	// firstPrice. It moves by priceStep a batch, between 1 and topPrice, so that
	// about feasibleShare of the batches end with no more overloads than are tolerated.
	firstPrice    = 30.0
	topPrice      = 10000.0
	priceStep     = 0.2
	feasibleShare = 0.3
	// In a large solution some trip is nearly always worth overloading. So while it is
	// hot overShare of the trips may stay so, and fewer down to none at strictBelow.
	overShare   = 0.2
	strictBelow = 0.05
)

// worker drives one search against the limits.
type worker struct {
	*search
	opts       *Options
	steps      int
	pool       pool
	nextSample float64
	// strict forbids overloads, because some other region misses a required stop.
	strict bool
}

func newWorker(m *model, opts *Options, seed uint64) *worker {
	return &worker{search: newSearch(m, seed), opts: opts, pool: pool{}, nextSample: poolFrom}
}

// progress is the share of the nearer limit that has been used.
func (w *worker) progress() float64 {
	done := 0.0
	if w.opts.Iterations > 0 {
		done = float64(w.steps) / float64(w.opts.Iterations)
	}
	if w.opts.TimeLimit > 0 {
		done = max(done, float64(w.opts.Elapsed())/float64(w.opts.TimeLimit))
	}
	return done
}

// anneal steps until the stage, the search or ctx ends.
func (w *worker) anneal(ctx context.Context, s stage) {
	for done := w.progress(); done < min(1, s.end) && ctx.Err() == nil; done = w.progress() {
		temperature := s.temperature(max(done, s.start))
		w.adjustSqueeze(temperature)
		w.adjustLeeway(temperature)
		w.recount()
		steps := batch
		if w.opts.Iterations > 0 {
			steps = min(steps, w.opts.Iterations-w.steps)
		}
		for range steps {
			w.step(temperature * w.unit)
		}
		w.steps += steps
		w.sample(done)
	}
}

// sample pools the solution's routes if it is time to.
func (w *worker) sample(progress float64) {
	if w.opts.PoolSize > 0 && progress >= w.nextSample {
		w.pool.collect(&w.state)
		w.nextSample = progress + (1-poolFrom)/float64(w.opts.PoolSize)
	}
}

// adjustSqueeze lifts the pressure on missed stops once it is cool, so that the
// rest of a cooling minimises the true cost.
func (w *worker) adjustSqueeze(temperature float64) {
	if temperature > squeezeAbove {
		w.squeeze = squeezeRate * w.unit
	} else if w.squeeze > 0 {
		w.squeeze = 0
		clear(w.pressure)
	}
}

// adjustLeeway prices overloads. None is allowed until the required stops are known
// to fit, as serving one more would outweigh any price.
func (w *worker) adjustLeeway(temperature float64) {
	heat := max(math.Log(temperature/strictBelow), 0) / math.Log(hot/strictBelow)
	tolerated := int(overShare * heat * float64(w.tripCount))
	switch {
	case w.most == 0 && (w.strict || w.best.urgency < w.allUrgency):
		return
	case w.most == 0:
		w.leeway = leeway{most: mostOverload, price: firstPrice * w.unit}
	case w.overloaded > tolerated:
		w.price = min(w.price*(1+priceStep*feasibleShare), topPrice*w.unit)
	default:
		w.price = max(w.price/(1+priceStep*(1-feasibleShare)), w.unit)
	}
}
