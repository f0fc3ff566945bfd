package charts

import (
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/civil"
)

func TestTicksAreRound(t *testing.T) {
	friday := float64(civil.NewDate(2024, 11, 1))
	for _, c := range []struct {
		axis   Axis
		values []float64
		want   string
	}{
		{Axis{}, []float64{161, 201}, "160 170 180 190 200 210"},
		{Axis{Scale: Share, Marks: []Mark{{At: 0.3}}}, []float64{-0.1, 0.1}, "-10% 0% 10% 20% 30%"},
		{Axis{Scale: Log}, []float64{0, 1, 31}, "1 2 5 10 20 50"},
		{Axis{Scale: Log}, []float64{0.02, 900}, "0.01 0.1 1 10 100 1,000"},
		{Axis{Scale: Days}, []float64{friday, friday + 20}, "4 Nov 11 Nov 18 Nov"},
	} {
		r := newRuler(c.axis, c.values, 6)
		var written []string
		for _, tick := range r.ticks {
			written = append(written, r.write(tick))
		}
		if got := strings.Join(written, " "); got != c.want {
			t.Errorf("%v: ticks %s, want %s", c.values, got, c.want)
		}
	}
}

func TestHistogramCountsStrayValuesInItsEndBins(t *testing.T) {
	got := Histogram{From: 0, To: 0.4, Bins: 4}.shares([]float64{-9, 0.05, 0.3, 7})
	if want := []float64{0.5, 0, 0, 0.5}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestBoxShowsQuartilesAndOutliers(t *testing.T) {
	d := Boxes{Samples: []Sample{{Values: []float64{100, 1, 2, 3, 4, 5, math.NaN()}}}}.draw(halfWidth)
	var tips []string
	for _, s := range d.Shapes {
		if s.Class == "outlier" || s.Class == "steps" {
			tips = append(tips, s.Tip)
		}
	}
	if want := []string{"100", "median 3.5, quartiles 2.25 and 4.75, 6 values"}; !slices.Equal(tips, want) {
		t.Errorf("got %q, want %q", tips, want)
	}
}

func TestLabelsOfOnePlaceDoNotCoverEachOther(t *testing.T) {
	points := []Point{{X: 0, Y: 0}, {X: 9, Y: 9}, {X: 5, Y: 5, Label: "one"}, {X: 5, Y: 5, Label: "two"}, {X: 5, Y: 5, Label: "three"}}
	d := Scatter{Series: []Series{{Points: points}}}.draw(halfWidth)
	labels := d.taken[len(d.taken)-3:]
	for i, a := range labels {
		if b := labels[(i+1)%3]; a.overlap(b) > 0 {
			t.Errorf("%v covers %v", a, b)
		}
	}
}

// charts returns every kind of chart of the same values.
func charts(f Frame, name string, values []float64) []Chart {
	series, samples := []Series{{Name: name, Joined: true}}, []Sample{{name, values}}
	for i, v := range values {
		series[0].Points = append(series[0].Points, Point{X: values[(i+1)%len(values)], Y: v, Label: name})
	}
	return []Chart{
		Lines{f, series}, Scatter{f, series},
		Boxes{f, samples}, Histogram{Frame: f, Samples: samples},
	}
}

func TestAnyValuesAreDrawnInsideTheChart(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	pool := []float64{0, 1, 1, -1, 1e-7, 3e9, -250, 0.08, math.NaN(), math.Inf(1)}
	start := regexp.MustCompile(`^M([^a]*)`)
	for range 200 {
		values := make([]float64, random.IntN(5))
		for i := range values {
			values[i] = pool[random.IntN(len(pool))]
		}
		axis := Axis{Scale: []Scale{Plain, Share, Log}[random.IntN(3)]}
		for _, chart := range charts(Frame{X: axis, Y: axis}, "s", values) {
			for _, s := range chart.draw(halfWidth).Shapes {
				for text := range strings.FieldsSeq(strings.ReplaceAll(start.FindStringSubmatch(s.Path)[1], ",", " ")) {
					if at, err := strconv.ParseFloat(text, 64); err != nil || !(at >= 0 && at <= halfWidth) {
						t.Fatalf("%T of %v on scale %d has the path %s", chart, values, axis.Scale, s.Path)
					}
				}
			}
		}
	}
}

func TestNamesStayText(t *testing.T) {
	const name = `"><script>x</script>`
	axis := Axis{Label: name, Marks: []Mark{{1, name}}}
	page, err := Page{Title: name, Notes: []string{name}, Sections: []Section{{
		Title: name, Note: name, Table: &Table{[]string{name}, [][]Cell{{Text(name)}}},
		Charts: charts(Frame{name, axis, axis}, name, []float64{1, 2}),
	}}}.HTML()
	if html := string(page); err != nil || strings.Contains(html, "<script") || strings.Count(html, "<svg") != 4 {
		t.Errorf("error %v, a script in the page, or not four charts", err)
	}
}
