package charts

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// mostDottedPoints is the longest line that still shows a dot for each point.
const mostDottedPoints = 20

func (c Lines) draw(width float64) *Drawing {
	xs, ys := coordinates(c.Series)
	d := newDrawing(c.Frame, width, append(ys, 0))
	d.measure(xs)
	for i, s := range c.Series {
		d.name(i, s.Name)
		d.join(i, s)
		if len(s.Points) <= mostDottedPoints {
			d.dots(i, s, 3)
		}
	}
	d.labelPoints(c.Series)
	return d
}

func (c Scatter) draw(width float64) *Drawing {
	xs, ys := coordinates(c.Series)
	d := newDrawing(c.Frame, width, ys)
	d.measure(xs)
	for i, s := range c.Series {
		d.name(i, s.Name)
		if s.Joined {
			d.join(i, s)
		}
		d.dots(i, s, 5)
	}
	d.labelPoints(c.Series)
	return d
}

func coordinates(series []Series) (xs, ys []float64) {
	for _, s := range series {
		for _, p := range s.Points {
			xs, ys = append(xs, p.X), append(ys, p.Y)
		}
	}
	return xs, ys
}

// shown returns the points of a series that the axes can show.
func (d *Drawing) shown(s Series) []Point {
	return slices.DeleteFunc(slices.Clone(s.Points), func(p Point) bool { return !d.x.shows(p.X) || !d.y.shows(p.Y) })
}

func (d *Drawing) pixel(p Point) pixel { return pixel{d.x.pixel(p.X), d.y.pixel(p.Y)} }

func (d *Drawing) join(series int, s Series) {
	var line []pixel
	for i, p := range d.shown(s) {
		line = append(line, d.pixel(p))
		if i > 0 {
			d.keepClear(line[i-1], line[i])
		}
	}
	if len(line) > 1 {
		d.add("line", colour(series), s.Name, line...)
	}
}

// keepClear asks labels to stay off a stretch of line.
func (d *Drawing) keepClear(from, to pixel) {
	const spacing, half = 6, 1.5
	steps := math.Hypot(to.x-from.x, to.y-from.y) / spacing
	for i := 1.0; i < steps; i++ {
		x, y := from.x+(to.x-from.x)*i/steps, from.y+(to.y-from.y)*i/steps
		d.taken = append(d.taken, area{x - half, y - half, x + half, y + half})
	}
}

func (d *Drawing) dots(series int, s Series, radius float64) {
	for _, p := range d.shown(s) {
		class := "solid"
		if p.Hollow {
			class = "ring"
		}
		tip := fmt.Sprintf("%s %s (%s; %s)", s.Name, p.Label, d.x.write(p.X), d.y.write(p.Y))
		d.dot(class, colour(series), strings.TrimSpace(tip), d.pixel(p), radius)
	}
}

func (d *Drawing) labelPoints(series []Series) {
	for i, s := range series {
		for _, p := range d.shown(s) {
			d.annotate(p.Label, colour(i), d.pixel(p))
		}
	}
}
