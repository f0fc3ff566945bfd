// Package wide turns readings that have a column for each day, time of day or
// meter into a row for each figure, so that they are read like any others.
package wide

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/model/notice"
)

const (
	indexOrUsage   notice.Kind = "input_index_or_usage"
	labelWideTable notice.Kind = "input_label_wide_table"
)

const (
	// votingCells are looked at to tell indexes from usages, where no label does.
	votingCells = 50_000
)

// Form says what the columns of a wide table stand for.
type Form struct {
	matcher schema.Matcher
	axis    schema.Column // Date, Time or MeterID
	places  []int
	// ofMonth says that the headers are the days of the month under the row's date.
	ofMonth bool
}

// FormOf returns nil for a header that is not that of wide readings. The matcher is that of the readings table.
func FormOf(header []string, m schema.Matcher, isMeter func(id string) bool) *Form {
	layout := m.Layout(header)
	hasMeter, hasDate := layout.Has(schema.MeterID), layout.Has(schema.Date)
	if layout.Has(schema.IndexM3) || layout.Has(schema.UsageM3) || !hasMeter && !hasDate {
		return nil
	}
	form := func(axis schema.Column, fewest int, is func(cell.Value) bool) *Form {
		f := &Form{matcher: m, axis: axis}
		for i, text := range header {
			if v := cell.Of(text); v.Kind != cell.Empty && !m.Knows(text) && is(v) {
				f.places = append(f.places, i)
			}
		}
		if len(f.places) < fewest {
			return nil
		}
		return f
	}
	const shortestMonth, fewestTimes = 28, 4
	switch {
	case !hasDate:
		return form(schema.Date, 1, func(v cell.Value) bool {
			_, isMonth := v.Month()
			return isMonth || v.Dates(cell.Calendar{Zone: time.UTC}).Orders() != 0
		})
	case !hasMeter:
		if form(schema.MeterID, 1, func(v cell.Value) bool { return isMeter(withoutUnit(v.Text).ID()) }) == nil {
			return nil
		}
		return form(schema.MeterID, 1, func(v cell.Value) bool {
			return isMeter(withoutUnit(v.Text).ID()) || strings.ContainsAny(v.ID(), "0123456789")
		})
	}
	if days := form(schema.Date, shortestMonth, func(v cell.Value) bool { return dayOfMonth(v.Text) > 0 }); days != nil {
		days.ofMonth = true
		return days
	}
	return form(schema.Time, fewestTimes, func(v cell.Value) bool {
		start, _, _ := cell.CutRange(strings.Replace(v.Text, "-", "~", 1))
		_, isClock := cell.Of(start).Clock()
		return isClock
	})
}

func dayOfMonth(header string) int {
	if day, err := strconv.Atoi(strings.TrimSuffix(cell.Narrow(header), "日")); err == nil && day <= 31 {
		return day
	}
	return 0
}

// label returns what a text such as 使用量(kg) says the figures are, if it says.
func (f *Form) label(text string) (c schema.Column, says bool) {
	key := cell.Key(text)
	holds := func(words string) bool {
		return slices.ContainsFunc(strings.Fields(words), func(word string) bool { return strings.Contains(key, word) })
	}
	index, usage := holds("指針 検針値 index"), holds("使用量 消費量 usage consumption")
	if index {
		return schema.IndexM3, !usage
	}
	return schema.UsageM3, usage
}
