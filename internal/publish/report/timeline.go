package report

import (
	"math"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
)

const (
	hour = civil.Clock(3600)
	// leastWait is the shortest wait drawn: a shorter one may be the estimate's error.
	leastWait = hour / 12
)

// timeline is the whole hours that hold every truck's day.
type timeline civil.Window

// span is a part of a truck's day, placed in percent of the timeline.
type span struct {
	civil.Window
	Kind        string // shift, off, drive, wait, service, reload or rest
	Colour      string
	Site        *site
	Left, Width float64
}

// Timeline returns the hours to draw.
func (v *view) Timeline() timeline {
	start, end := civil.EndOfDay, civil.Clock(0)
	for _, t := range v.Trucks {
		if t.Shift.End > t.Shift.Start {
			start, end = min(start, t.Shift.Start), max(end, t.Shift.End)
		}
	}
	for _, trip := range v.Trips {
		start, end = min(start, trip.Depart), max(end, trip.Return)
	}
	if end <= start {
		return timeline(civil.AllDay)
	}
	return timeline{start / hour * hour, (end + hour - 1) / hour * hour}
}

// Hours returns each hour of the timeline, its last moment included.
func (l timeline) Hours() []int {
	var hours []int
	for at := l.Start; at <= l.End; at += hour {
		hours = append(hours, int(at/hour))
	}
	return hours
}

// Spans returns a truck's day, to be drawn one over the other.
func (l timeline) Spans(t *truck, day civil.Date) []span {
	var spans []span
	add := func(kind string, start, end civil.Clock, colour string, s *site) {
		length := float64(l.End - l.Start)
		spans = append(spans, span{
			civil.Window{Start: start, End: end}, kind, colour, s,
			percent(float64(start-l.Start), length), percent(float64(end-start), length),
		})
	}
	if !t.Off {
		add("shift", t.Shift.Start, t.Shift.End, "", nil)
	}
	for _, off := range t.HoursOff(day) {
		add("off", off.Start, off.End, "", nil)
	}
	for i, r := range t.Rounds {
		if i > 0 {
			back := t.Rounds[i-1].Return
			add("reload", back, min(back+civil.Clock(civil.Seconds(t.Depot.ReloadMin)), r.Depart), "", nil)
		}
		add("drive", r.Depart, r.Return, r.Colour, nil)
		for _, stop := range r.Visits {
			if from, waits := stop.waitsFrom(); waits {
				add("wait", from, stop.Arrival, "", nil)
			}
			add("service", stop.Arrival, stop.Departure, r.Colour, stop.Site)
		}
	}
	for _, rest := range t.Breaks {
		add("rest", rest.Start, rest.End, "", nil)
	}
	return spans
}

// waitsFrom returns about when the truck arrives, if it then has to wait for
// the window to open. A plan has no times for legs, so each leg takes its share
// of the trip's driving by its straight length.
func (s *visit) waitsFrom() (civil.Clock, bool) {
	r := s.Round
	if !s.Site.OpenHours().OpensAt(s.Arrival) {
		return 0, false
	}
	var legKm, tripKm float64
	from, left := r.Vehicle.Depot.At, r.Depart
	for _, stop := range r.Visits {
		km := geo.Km(from, stop.Site.At)
		if stop == s {
			legKm = km
		} else if stop.Number < s.Number {
			left = stop.Departure
		}
		from, tripKm = stop.Site.At, tripKm+km
	}
	tripKm += geo.Km(from, r.Vehicle.Depot.At)
	there := left + civil.Clock(civil.Seconds(r.DriveMin*percent(legKm, tripKm)/100))
	return there, s.Arrival-there >= leastWait
}

// percent returns part of whole as a length to draw, from 0 to 100.
func percent(part, whole float64) float64 {
	if whole <= 0 {
		return 0
	}
	return rounded(min(max(100*part/whole, 0), 100), 2)
}

// rounded keeps a figure short in a file. What is not a number becomes zero, as JSON has no word for it.
func rounded(value float64, decimals int) float64 {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return 0
	}
	scale := math.Pow10(decimals)
	if value = math.Round(value*scale) / scale; value == 0 {
		return 0 // never -0
	}
	return value
}
