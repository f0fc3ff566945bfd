package filling

import (
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
)

const (
	// keptShare of last night's figure stays in tonight's.
	keptShare = 0.65
	// Last night's figure counts as at most mostRatio above or below tonight's estimate. A larger
	// change is no noise of the weather: the customers or the records have changed.
	mostRatio = 1.4
)

// lastSaid is the last plan's coming days on which a truck was to work.
type lastSaid struct {
	days   []plan.Foretold
	weight float64
}

func newLastSaid(in *Input) lastSaid {
	nightsAgo := 0
	for _, day := range in.Foretold {
		if day.Date <= in.Date {
			nightsAgo++
		}
	}
	days := slices.DeleteFunc(slices.Clone(in.Foretold), func(day plan.Foretold) bool { return day.Date <= in.Date || day.Stops == 0 })
	return lastSaid{days, math.Pow(keptShare, float64(max(nightsAgo, 1)))}
}

// of returns the function that steadies one of the figures. A date that the last plan lacks takes the next that it has, or its last.
func (l lastSaid) of(figure func(plan.Foretold) float64) func(civil.Date, float64) float64 {
	return func(date civil.Date, count float64) float64 {
		if len(l.days) == 0 {
			return count
		}
		at, _ := slices.BinarySearchFunc(l.days, date, func(day plan.Foretold, date civil.Date) int { return day.Date.Sub(date) })
		said := figure(l.days[min(at, len(l.days)-1)])
		return count + l.weight*(min(max(said, count/mostRatio), count*mostRatio)-count)
	}
}
