package pooled

import "github.com/lpgplan/lpgplan/internal/forecast/daily"

// holiday is the class of day that follows the seven weekdays.
const holiday = 7

// week multiplies a meter's use on each weekday, and on holidays.
type week [holiday + 1]float64

var evenWeek = week{1, 1, 1, 1, 1, 1, 1, 1}

const (
	// A meter's week is shaped by its latest weekSpans, if it has minWeekDays.
	weekSpans   = 30 * 7
	minWeekDays = 14
	// weekCaution inflates the noise that a weekly pattern must stand out from.
	weekCaution = 1.3
	// minWeekday leaves some use on a closing day, so that a reading on it can be explained.
	minWeekday = 0.05
)

// fitWeek compares each day with the seven around it. The differences between
// weekdays are shrunk by the share of them that noise would explain, so a
// restaurant keeps its closing day and a home with no routine gets none.
func (c *pool) fitWeek(spans []daily.Span) *week {
	spans = spans[max(len(spans)-weekSpans, 0):]
	var used, expected week
	var squares, total float64
	type sample struct {
		class          uint8
		used, expected float64
	}
	samples := make([]sample, 0, len(spans))
	for i := 3; i+3 < len(spans); i++ {
		if around := spans[i-3 : i+4]; around[6].To-around[0].From == 7 {
			d := spans[i].From
			s := sample{c.weekday[d], spans[i].M3, c.factor.Level(around) * c.factor.Daily[d]}
			used[s.class] += s.used
			expected[s.class] += s.expected
			total += s.expected
			samples = append(samples, s)
		}
	}
	if len(samples) < minWeekDays || total == 0 {
		return &evenWeek
	}
	ratio := evenWeek
	for class := range ratio {
		if expected[class] > 0 {
			ratio[class] = used[class] / expected[class]
		}
	}
	for _, s := range samples {
		miss := s.used - ratio[s.class]*s.expected
		squares += miss * miss
	}
	// noise over expected[class] is the variance of a class's ratio.
	noise := squares / total * float64(len(samples)) / float64(len(samples)-len(ratio))
	var spread float64
	for class := range holiday {
		spread += (ratio[class] - 1) * (ratio[class] - 1) / (holiday - 1)
	}
	spread = max(spread-weekCaution*noise*holiday/total, 0)
	for class := range ratio {
		sure := spread * expected[class]
		ratio[class] = max(1+(ratio[class]-1)*sure/(sure+noise+minVariance), minWeekday)
	}
	return &ratio
}
