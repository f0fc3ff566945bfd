package activities

import (
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/plan"
)

func TestNewNeedsNoCallbacksOrCores(t *testing.T) {
	for _, cores := range []int{-1, 0} {
		a := New(cores, nil, nil)
		a.solved(plan.Solve{})
		if a.searchable(t.Context()) || !a.free.TryAcquire(1) {
			t.Errorf("with %d cores, it claims search attributes or has no core to lend", cores)
		}
	}
}
