package charts

import "github.com/lpgplan/lpgplan/internal/publish/words"

// Chart is one of Lines, Scatter, Histogram and Boxes. Values that are
// not finite are left out. On a page, series at the same position share a colour.
type Chart interface {
	draw(width float64) *Drawing
}

// Frame is a chart's title and axes.
type Frame struct {
	Title string
	X, Y  Axis
}

// Axis says what a direction measures.
type Axis struct {
	Label string
	Scale Scale
	Marks []Mark
	// Language is that of its dates and tips; English if empty.
	Language words.Language
}

// Scale is how an axis spaces and writes its values.
type Scale int

// The scales.
const (
	Plain Scale = iota
	Share       // fractions, written in percent
	Days        // each value is a civil.Date
	Log         // equal ratios are equally far apart; values up to zero are left out
)

// Mark is a threshold, drawn as a dashed line across the chart.
type Mark struct {
	At    float64
	Label string
}

// Series is a named run of points.
type Series struct {
	Name   string
	Points []Point
	Joined bool // a Scatter joins its points in order
}

// Point is a place in a chart.
type Point struct {
	X, Y   float64
	Label  string // written beside it
	Hollow bool   // drawn as a ring
}

// Sample is named values.
type Sample struct {
	Name   string
	Values []float64
}

// Lines draws each series as a line. Its Y axis includes zero.
type Lines struct {
	Frame
	Series []Series
}

// Scatter draws each point as a dot, with its label.
type Scatter struct {
	Frame
	Series []Series
}

// Histogram draws the share of each sample's values in equal bins. Values
// outside From..To count in the end bins. With no range it takes the values'.
type Histogram struct {
	Frame
	Samples  []Sample
	From, To float64
	Bins     int
}

// Boxes draws each sample's median and quartiles, with whiskers to the last
// values within 1.5 interquartile ranges of the box, and dots for those beyond.
type Boxes struct {
	Frame
	Samples []Sample
}
