package charts

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// A chart's measures, in SVG units, which are about pixels on a desktop.
const (
	fullWidth   = 1100.0
	halfWidth   = 550.0
	chartHeight = 340.0
	topMargin   = 26.0
	sideMargin  = 24.0
	footMargin  = 44.0
	letterWidth = 6.8 // a generous mean
	lineHeight  = 14.0
)

// seriesColours start with Okabe and Ito's, which stay apart under colour blindness.
var seriesColours = [...]string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#3b3b3b", "#7b4fc9", "#8a6d3b", "#7f9a1b"}

func colour(series int) string { return seriesColours[series%len(seriesColours)] }

// Drawing is a chart as shapes, which chart.html writes as SVG.
type Drawing struct {
	Title         string
	Width, Height float64
	Legend        []legendEntry
	Shapes        []shape
	Labels        []label

	x, y  ruler
	taken []area // what a label should not cover
}

type legendEntry struct{ Name, Colour string }

// shape is an SVG path. Its class in study.css says how the colour is used.
type shape struct{ Class, Colour, Path, Tip string }

type label struct {
	Class, Colour, Text string
	X, Y                string
}

type pixel struct{ x, y float64 }

type area struct{ left, top, right, bottom float64 }

func (a area) overlap(b area) float64 {
	return max(min(a.right, b.right)-max(a.left, b.left), 0) * max(min(a.bottom, b.bottom)-max(a.top, b.top), 0)
}

// newDrawing returns a frame whose Y axis holds ys. The X axis is added by measure or divide.
func newDrawing(f Frame, width float64, ys []float64) *Drawing {
	const ticks = 6
	d := &Drawing{Title: f.Title, Width: width, Height: chartHeight, y: newRuler(f.Y, ys, ticks)}
	d.y.start, d.y.end = chartHeight-footMargin, topMargin
	d.x = ruler{Axis: f.X, start: sideMargin, end: width - sideMargin}
	for _, tick := range d.y.ticks {
		d.x.start = max(d.x.start, textWidth(f.Y.write(tick))+10)
	}
	for _, tick := range d.y.ticks {
		y := d.y.pixel(tick)
		d.add("grid", "", "", pixel{d.x.start, y}, pixel{d.x.end, y})
		d.write("end", "", f.Y.write(tick), pixel{d.x.start - 6, y})
	}
	d.write("start title", "", f.Y.Label, pixel{0, 8})
	return d
}

// measure adds an X axis that holds xs.
func (d *Drawing) measure(xs []float64) {
	const tickPixels = 70
	start, end := d.x.start, d.x.end
	d.x = newRuler(d.x.Axis, xs, min((end-start)/tickPixels, 12))
	d.x.start, d.x.end = start, end
	for _, tick := range d.x.ticks {
		x := d.x.pixel(tick)
		d.add("axis", "", "", pixel{x, d.y.start}, pixel{x, d.y.start + 4})
		d.write("middle", "", d.x.write(tick), pixel{x, d.y.start + lineHeight})
	}
	for _, mark := range d.x.Marks {
		if d.x.shows(mark.At) {
			x := d.x.pixel(mark.At)
			d.add("mark", "", "", pixel{x, d.y.start}, pixel{x, d.y.end})
			d.annotate(mark.Label, "", pixel{x, d.y.end + lineHeight/2})
		}
	}
	d.finishFrame()
}

// divide adds an X axis with a band for each name, and returns the width of one.
func (d *Drawing) divide(names []string) (band float64) {
	band = (d.x.end - d.x.start) / float64(max(len(names), 1))
	for i, name := range names {
		for n, line := range wrap(name, int(band/letterWidth)) {
			d.write("middle", "", line, pixel{d.x.start + band*(float64(i)+0.5), d.y.start + lineHeight*float64(n+1)})
			d.Height = max(d.Height, chartHeight+lineHeight*float64(n))
		}
	}
	d.finishFrame()
	return band
}

func (d *Drawing) finishFrame() {
	d.add("axis", "", "", pixel{d.x.start, d.y.start}, pixel{d.x.end, d.y.start})
	d.write("middle title", "", d.x.Label, pixel{(d.x.start + d.x.end) / 2, d.Height - 10})
	for _, mark := range d.y.Marks {
		if d.y.shows(mark.At) {
			y := d.y.pixel(mark.At)
			d.add("mark", "", "", pixel{d.x.start, y}, pixel{d.Width, y})
			d.write("end note", "", mark.Label, pixel{d.Width, y - lineHeight/2})
		}
	}
}

func (d *Drawing) add(class, colour, tip string, through ...pixel) {
	var path strings.Builder
	path.WriteString("M")
	for _, p := range through {
		fmt.Fprintf(&path, "%.1f,%.1f ", p.x, p.y)
	}
	d.Shapes = append(d.Shapes, shape{class, colour, path.String(), tip})
}

func (d *Drawing) rectangle(class, colour, tip string, a area) {
	d.add(class, colour, tip, pixel{a.left, a.top}, pixel{a.right, a.top}, pixel{a.right, a.bottom}, pixel{a.left, a.bottom}, pixel{a.left, a.top})
}

func (d *Drawing) dot(class, colour, tip string, p pixel, radius float64) {
	path := fmt.Sprintf("M%.1f,%.1f a%[3]g,%[3]g 0 1,0 0.01,0z", p.x, p.y-radius, radius)
	d.Shapes = append(d.Shapes, shape{class, colour, path, tip})
	d.taken = append(d.taken, area{p.x - radius, p.y - radius, p.x + radius, p.y + radius})
}

func (d *Drawing) write(class, colour, text string, at pixel) {
	if text != "" {
		d.Labels = append(d.Labels, label{class, colour, text, fmt.Sprintf("%.1f", at.x), fmt.Sprintf("%.1f", at.y)})
	}
}

// annotate writes text beside a pixel, on the side where it covers least and stays in the chart.
func (d *Drawing) annotate(text, colour string, at pixel) {
	if text == "" {
		return
	}
	const gap = 8
	w, inside := textWidth(text), area{d.x.start, topMargin - lineHeight, d.Width, d.y.start}
	best, least := area{}, math.Inf(1)
	for _, rise := range []float64{0, lineHeight, -lineHeight, 2 * lineHeight, -2 * lineHeight} {
		for _, left := range []float64{at.x + gap, at.x - gap - w} {
			a := area{left, at.y - rise - lineHeight/2, left + w, at.y - rise + lineHeight/2}
			covered := 10 * (w*lineHeight - a.overlap(inside))
			for _, other := range d.taken {
				covered += a.overlap(other)
			}
			if covered < least-1 {
				best, least = a, covered
			}
		}
	}
	d.taken = append(d.taken, best)
	if y := best.top + lineHeight/2; best.left > at.x {
		d.write("start note", colour, text, pixel{best.left, y})
	} else {
		d.write("end note", colour, text, pixel{best.right, y})
	}
}

// name adds a series to the legend.
func (d *Drawing) name(series int, name string) {
	if name != "" {
		d.Legend = append(d.Legend, legendEntry{name, colour(series)})
	}
}

func textWidth(text string) float64 { return letterWidth * float64(columns(text)) }

// wrap breaks text into lines of at most width characters, after a space or a sign where it can.
func wrap(text string, width int) []string {
	var lines []string
	rest, width := []rune(text), max(width, 3)
	for len(rest) > width {
		cut := width
		for i, r := range slices.Backward(rest[:width]) {
			if strings.ContainsRune(" :,=_", r) {
				cut = i + 1
				break
			}
		}
		lines, rest = append(lines, string(rest[:cut])), rest[cut:]
	}
	return append(lines, string(rest))
}
