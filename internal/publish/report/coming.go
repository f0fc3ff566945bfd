package report

import "github.com/lpgplan/lpgplan/internal/model/civil"

// emptyingDays is how far ahead the page counts banks that will empty.
const emptyingDays = 10

// The parts of an emptyingBar, from the bottom up.
const (
	plannedPart = iota
	otherPart
	reservePart // not planned, but with a reserve to draw on
	parts
)

// emptyingBar counts the customers whose bank in use empties on a day.
type emptyingBar struct {
	Date    civil.Date
	All     int
	Lengths [parts]float64 // in percent of the longest bar
}

// Emptying returns the demand ahead. The first day includes banks that are empty already.
func (v *view) Emptying() []emptyingBar {
	bars := make([]emptyingBar, emptyingDays)
	most := 0
	for _, s := range v.Sites {
		day := max(s.EmptyOn.Sub(v.Date), 0)
		if s.EmptyOn.IsZero() || day >= emptyingDays || !s.Active(v.Date.Add(day)) {
			continue
		}
		part := otherPart
		if s.Visit != nil {
			part = plannedPart
		} else if s.ReserveCylinders > 0 && !s.Dry() {
			part = reservePart
		}
		bars[day].All++
		bars[day].Lengths[part]++
		most = max(most, bars[day].All)
	}
	for i := range bars {
		bars[i].Date = v.Date.Add(i)
		for part, count := range bars[i].Lengths {
			bars[i].Lengths[part] = percent(count, float64(most))
		}
	}
	return bars
}
