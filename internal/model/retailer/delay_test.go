package retailer_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

func TestDelayShareIsLearntFromRecordedTimes(t *testing.T) {
	rng, left := rand.New(rand.NewPCG(1, 2)), civil.NewClock(8, 0)
	for _, sd := range []float64{0.03, 0.2} {
		var stops []retailer.TimedStop
		for i := range 2000 {
			out := 3600 + rng.IntN(6*3600)
			s := retailer.TimedStop{TruckLeft: left, Planned: left + civil.Clock(out)}
			s.Done = s.Planned + civil.Clock(sd*rng.NormFloat64()*float64(out))
			if i%100 == 0 {
				s.Done = civil.NewClock(23, 0) // entered in the evening
			}
			stops = append(stops, s)
		}
		if got := retailer.DelayShare(stops); math.Abs(got/sd-1) > 0.15 {
			t.Errorf("a spread of %v is learnt as %v", sd, got)
		}
		if got := retailer.DelayShare(stops[:1]); math.Abs(got-retailer.UsualDelayShare) > 0.01 {
			t.Errorf("one stop moves the share to %v", got)
		}
	}
}
