package report

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

// weekDays is after how many working days the page sums up for the first time.
const weekDays = 5

// fillingRow is a day's cylinders, or the sum of so many Days, in the order of the sizes.
type fillingRow struct {
	plan.Workload
	Days   int
	Length float64 // of its bar, in percent of the longest
	Spans  []plan.Span
}

// filling is what the filling plant is told.
type filling struct {
	Sizes      []string // the largest first
	Days, Sums []fillingRow
}

// Filling returns the plan's own day, the coming days, and their sums.
func (v *view) Filling() filling {
	today := plan.Workload{Date: v.Date, Stops: v.Totals().Stops, Cylinders: v.Totals().Cylinders, BySize: map[string]int{}}
	for _, r := range v.Rounds {
		for _, l := range r.Loads() {
			today.BySize[words.Exact(l.Kg)] += l.Count
		}
	}
	days := append([]plan.Workload{today}, v.Coming...)
	f := filling{Sizes: sizesOf(days)}
	mostStops := slices.MaxFunc(days, func(a, b plan.Workload) int { return cmp.Compare(a.Stops, b.Stops) }).Stops
	for i, day := range days {
		row, sum := fillingRow{Workload: day, Length: percent(float64(day.Stops), float64(mostStops))}, fillingRow{Days: i}
		for _, kg := range f.Sizes {
			row.Spans, sum.Spans = append(row.Spans, day.Span(kg)), append(sum.Spans, day.SoFar[kg])
			sum.Cylinders += day.SoFar[kg].Expected
		}
		f.Days = append(f.Days, row)
		if len(day.SoFar) > 0 && (i == weekDays || i == len(days)-1) {
			f.Sums = append(f.Sums, sum)
		}
	}
	return f
}

func sizesOf(days []plan.Workload) []string {
	kgOf := map[string]float64{}
	for _, day := range days {
		for size := range day.BySize {
			kgOf[size], _ = strconv.ParseFloat(size, 64)
		}
	}
	return slices.SortedFunc(maps.Keys(kgOf), func(a, b string) int { return cmp.Compare(kgOf[b], kgOf[a]) })
}

// fillingTable has a row for each day and size, for the filling plant. The plan's own day is certain, and is in no sum.
func fillingTable(v *view) table {
	t := table{key: "filling", columns: []column{
		{"date", dateCell, 12}, {"cylinder_kg", numberCell, 13}, {"expected", numberCell, 12}, {"low", numberCell, 10}, {"high", numberCell, 10},
		{"sum_expected", numberCell, 16}, {"sum_low", numberCell, 14}, {"sum_high", numberCell, 14},
	}}
	cells := func(s plan.Span) []string {
		return []string{strconv.Itoa(s.Expected), strconv.Itoa(s.Low), strconv.Itoa(s.High)}
	}
	f := v.Filling()
	for _, day := range f.Days {
		for i, kg := range f.Sizes {
			sum := make([]string, 3)
			if len(day.SoFar) > 0 {
				sum = cells(day.SoFar[kg])
			}
			t.rows = append(t.rows, slices.Concat([]string{day.Date.String(), kg}, cells(day.Spans[i]), sum))
		}
	}
	return t
}
