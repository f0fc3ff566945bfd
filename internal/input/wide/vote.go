package wide

import (
	"cmp"

	"github.com/lpgplan/lpgplan/internal/input/schema"
)

const (
	// leastIndex is more than a day's use, so a series that says nothing else is of indexes from there on.
	leastIndex = 100
	// risesOfAnIndex in a row, with no fall, are too many for a usage.
	risesOfAnIndex = 5
)

// vote tells indexes from usages by how each meter's figures run: an index moves one way, and a usage both.
func vote(figures []figure) (c schema.Column, decided bool) {
	type series struct {
		last         float64
		rises, falls int
	}
	meters := map[string]*series{}
	for _, f := range figures {
		n := f.value.Number("m3")
		if n.Marks == 0 || f.known {
			continue
		}
		s := cmp.Or(meters[f.meter], &series{last: n.Small()})
		if n.Small() > s.last {
			s.rises++
		} else if n.Small() < s.last {
			s.falls++
		}
		s.last, meters[f.meter] = n.Small(), s
	}
	const stepsPerGlitch = 10
	var indexes, usages int
	for _, s := range meters {
		with, against := max(s.rises, s.falls), min(s.rises, s.falls)
		switch {
		case against*stepsPerGlitch > with:
			usages++
		case with >= risesOfAnIndex, s.last >= leastIndex:
			indexes++
		case with == 0:
			usages++
		}
	}
	if indexes > 2*usages {
		return schema.IndexM3, true
	}
	return schema.UsageM3, usages > 2*indexes
}
