package charts

import (
	"math"
	"slices"
	"strconv"
)

const (
	defaultBins = 30
	// mostFilledSamples is how many filled histograms can lie over each other and still be told apart.
	mostFilledSamples = 3
	// whiskerReach is Tukey's, in interquartile ranges.
	whiskerReach = 1.5
)

// sorted returns the values that an axis can show, rising.
func (s Sample) sorted(axis Axis) []float64 {
	values := slices.DeleteFunc(slices.Clone(s.Values), func(v float64) bool { return !axis.shows(v) })
	slices.Sort(values)
	return values
}

func allValues(samples []Sample, axis Axis) (values []float64) {
	for _, s := range samples {
		values = append(values, s.sorted(axis)...)
	}
	return values
}

func (c Histogram) draw(width float64) *Drawing {
	if c.X.Scale == Log {
		c.X.Scale = Plain // the bins are equal
	}
	if c.Bins <= 0 {
		c.Bins = defaultBins
	}
	if values := allValues(c.Samples, c.X); c.To <= c.From && len(values) > 0 {
		c.From, c.To = slices.Min(values), slices.Max(values)
	}
	if c.To <= c.From {
		c.To = c.From + 1
	}
	c.Y.Scale = Share
	shares := make([][]float64, len(c.Samples))
	for i, s := range c.Samples {
		shares[i] = c.shares(s.sorted(c.X))
	}
	d := newDrawing(c.Frame, width, append(slices.Concat(shares...), 0))
	d.measure([]float64{c.From, c.To})
	class := "steps"
	if len(c.Samples) > mostFilledSamples {
		class = "line"
	}
	edge := func(bin int) float64 { return d.x.pixel(c.From + (c.To-c.From)*float64(bin)/float64(c.Bins)) }
	for i, s := range c.Samples {
		d.name(i, s.Name)
		outline := []pixel{{edge(0), d.y.start}}
		for bin, share := range shares[i] {
			outline = append(outline, pixel{edge(bin), d.y.pixel(share)}, pixel{edge(bin + 1), d.y.pixel(share)})
		}
		d.add(class, colour(i), s.Name, append(outline, pixel{edge(c.Bins), d.y.start})...)
	}
	return d
}

// shares returns the part of the values that falls in each bin.
func (c Histogram) shares(values []float64) []float64 {
	shares := make([]float64, c.Bins)
	for _, v := range values {
		bin := math.Floor((v-c.From)/(c.To-c.From)*float64(c.Bins) + floatNoise)
		shares[int(min(max(bin, 0), float64(c.Bins-1)))] += 1 / float64(len(values))
	}
	return shares
}

func (c Boxes) draw(width float64) *Drawing {
	const widestBox = 70
	d := newDrawing(c.Frame, width, allValues(c.Samples, c.Y))
	var names []string
	for _, s := range c.Samples {
		names = append(names, s.Name)
	}
	band := d.divide(names)
	for i, s := range c.Samples {
		if values := s.sorted(c.Y); len(values) > 0 {
			d.box(i, values, d.x.start+band*(float64(i)+0.5), min(0.6*band, widestBox)/2)
		}
	}
	return d
}

// box draws sorted values around the pixel column x.
func (d *Drawing) box(series int, values []float64, x, half float64) {
	q1, median, q3 := quantile(values, 0.25), quantile(values, 0.5), quantile(values, 0.75)
	low, high, ink := q1, q3, colour(series)
	lastDot := math.Inf(1)
	for _, v := range values {
		if reach := whiskerReach * (q3 - q1); v >= q1-reach && v <= q3+reach {
			low, high = min(low, v), max(high, v)
		} else if y := d.y.pixel(v); lastDot-y >= 1 { // one dot to a pixel keeps the file small
			d.dot("outlier", ink, d.y.write(v), pixel{x, y}, 2)
			lastDot = y
		}
	}
	y := d.y.pixel
	tip := d.y.Language.Say("study.box", d.y.write(median), d.y.write(q1), d.y.write(q3), strconv.Itoa(len(values)))
	d.add("line", ink, "", pixel{x, y(low)}, pixel{x, y(q1)})
	d.add("line", ink, "", pixel{x, y(q3)}, pixel{x, y(high)})
	d.rectangle("steps", ink, tip, area{x - half, y(q3), x + half, y(q1)})
	d.add("line median", ink, tip, pixel{x - half, y(median)}, pixel{x + half, y(median)})
}

// quantile interpolates between the two sorted values nearest to p, as a spreadsheet does.
func quantile(sorted []float64, p float64) float64 {
	whole, part := math.Modf(p * float64(len(sorted)-1))
	i := int(whole)
	return sorted[i] + part*(sorted[min(i+1, len(sorted)-1)]-sorted[i])
}
