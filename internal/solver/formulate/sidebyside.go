package formulate

import (
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/lpgplan/lpgplan/internal/model/plan"
)

// SideBySide solves so many independent parts of a problem on a budget's cores,
// and returns the answers in order. The parts share its time. Each gets all its
// iterations, so that under those no answer depends on the number of cores.
func SideBySide[T any](budget plan.Budget, parts int, solve func(part int, own plan.Budget) (T, error)) ([]T, error) {
	began, threads := time.Now(), max(budget.Threads, 1)
	answers := make([]T, parts)
	var running errgroup.Group
	running.SetLimit(threads)
	for part := range parts {
		running.Go(func() (err error) {
			own, turnsLeft := budget, (parts-part+threads-1)/threads
			own.Threads = max(threads/parts, 1)
			// Parts that overran may take up to half of a later one's even share.
			even := budget.Time / time.Duration((parts+threads-1)/threads)
			own.Time = max((budget.Time-time.Since(began))/time.Duration(turnsLeft), even/2)
			answers[part], err = solve(part, own)
			return err
		})
	}
	return answers, running.Wait()
}
