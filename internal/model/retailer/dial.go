package retailer

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
)

// Dial is what a meter last showed, against which a driver's reading is checked.
type Dial struct {
	Date   civil.Date // zero if no index is known
	M3     float64
	Digits int // 0 when not known
}

// LastDial returns the latest of the meter's indexes, as it was reported.
func (m *Meter) LastDial() Dial {
	for _, r := range slices.Backward(m.Readings) {
		if r.Kind != Usage {
			return Dial{r.Date, r.M3, m.Digits}
		}
	}
	return Dial{Digits: m.Digits}
}

// PeakDailyM3 returns the highest daily rate that the meter has shown, or 0 if it has shown none.
func (m *MeterUse) PeakDailyM3() (peak float64) {
	for _, use := range m.Use {
		if days := float64(max(use.Days(), 1)); use.M3 > peak*days {
			peak = use.M3 / days
		}
	}
	return peak
}
