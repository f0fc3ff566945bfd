package input

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/input/table"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/notice"
)

const (
	columnsOfAnother notice.Kind = "input_columns_of_another"
	nameRightSheet   notice.Kind = "input_name_right_sheet"
	columnForEachDay notice.Kind = "input_column_for_each_day"
	rowForEachDay    notice.Kind = "input_row_for_each_day"
	columnMissing    notice.Kind = "input_column_missing"
	addColumn        notice.Kind = "input_add_column"
	notRecognised    notice.Kind = "input_not_recognised"
	unitNotKnown     notice.Kind = "input_unit_not_known"
	giveKnownUnit    notice.Kind = "input_give_known_unit"
	headerTwice      notice.Kind = "input_header_twice"
	removeOrRename   notice.Kind = "input_remove_or_rename"
	columnIgnored    notice.Kind = "input_column_ignored"
	renameColumn     notice.Kind = "input_rename_column"
	textGarbled      notice.Kind = "input_text_garbled"
	openAsUTF8       notice.Kind = "input_open_as_utf8"
)

// checkHeader reports whether the rows under a header can be read.
func (r *reader) checkHeader(t *tableFiles, s *table.Sheet, layout schema.Layout) bool {
	at := func(column string) fault.Fault { return fault.Fault{File: s.Name, Row: s.HeaderRow, Column: column} }
	if other := r.tableOfAnother(t.Table, s.Header); other != nil {
		r.failTable(t, at(""), columnsOfAnother.With(notice.Fields{"table": other.Name}), nameRightSheet.With(notice.Fields{"table": t.Name}))
		return false
	}
	ignored, missing := ignoredHeaders(s.Header, layout.Place), slices.Concat(r.positionColumnsLacked(t, layout), layout.Missing)
	if t.Table == schema.Weather && len(missing) == 0 && !layout.Has(schema.TempC) && !layout.Has(schema.MaxTempC) {
		missing = [][]schema.Column{{schema.TempC}} // a day's lowest alone gives no mean
	}
	if len(missing) > 0 && len(s.Header) > 0 && strings.HasPrefix(s.Header[0], schema.GarbledMark) {
		r.failTable(t, at(""), textGarbled.With(nil), openAsUTF8.With(nil))
		return false
	}
	lacksMeter := t.Table == schema.Readings && !layout.Has(schema.MeterID)
	if lacksMeter && hasDayColumns(ignored) {
		missing = [][]schema.Column{{schema.MeterID}}
	} else if len(missing) > 0 && hasDayColumns(ignored) {
		r.failTable(t, at(""), columnForEachDay.With(nil), rowForEachDay.With(nil))
		return false
	}
	for _, choice := range missing {
		column, problem, remedy := r.explainMissing(t, choice, ignored)
		r.failTable(t, at(column), problem, remedy)
	}
	for _, c := range layout.Doubled {
		r.failTable(t, at(s.Header[layout.Place[c]]), headerTwice.With(nil), removeOrRename.With(nil))
	}
	if len(missing)+len(layout.Doubled) > 0 {
		return false
	}
	for _, header := range ignored {
		if c, near := r.nearColumn(t, layout, header); near {
			r.warnOf(t, at(header), columnIgnored.With(nil), renameColumn.With(notice.Fields{"column": c.String()}))
		}
	}
	return true
}

// tableOfAnother returns the table that a supposed header of closures is really of, or nil.
// A date is all that closures need, so nearly any table would pass for them.
func (r *reader) tableOfAnother(t *schema.Table, header []string) *schema.Table {
	if t != schema.Closures {
		return nil
	}
	for _, other := range []*schema.Table{schema.Visits, schema.Readings, schema.Weather} {
		if _, whole := r.matcher(other).Fit(header); whole {
			return other
		}
	}
	return nil
}

var dayHeader = regexp.MustCompile(`^(\d{2,4}[-/.年])?\d{1,2}[-/.月]\d{1,2}|^\d{1,2}日|^4\d{4}$`)

func hasDayColumns(headers []string) bool {
	const fewest = 3
	days := 0
	for _, header := range headers {
		if dayHeader.MatchString(cell.Narrow(header)) {
			days++
		}
	}
	return days >= fewest
}

func (r *reader) explainMissing(t *tableFiles, choice []schema.Column, ignored []string) (column string, problem, remedy notice.Notice) {
	for _, header := range ignored {
		if c, qualified := r.matcher(t.Table).Qualified(header); qualified && slices.Contains(choice, c) && c.HasUnits() {
			return header, unitNotKnown.With(nil), giveKnownUnit.With(notice.Fields{"units": strings.Join(c.Units(), ", ")})
		}
	}
	remedy = addColumn.With(notice.Fields{"setting": fmt.Sprintf("columns: {%s: {%s: HEADER}}", t.Name, choice[0])})
	if len(ignored) > 0 {
		const mostListed = 12
		remedy = notRecognised.With(notice.Fields{"headers": fmt.Sprintf("%.40q", firstFew(ignored, mostListed))}).Quoting("remedy", remedy)
	}
	return strings.Join(schema.Names(choice), " or "), columnMissing.With(nil), remedy
}

func ignoredHeaders(header []string, place map[schema.Column]int) []string {
	ignored := slices.Clone(header)
	for _, i := range place {
		ignored[i] = ""
	}
	return slices.DeleteFunc(ignored, func(h string) bool { return h == "" })
}

// telltales are words that mark a column whose loss would change a plan unseen.
var telltales = map[schema.Column]*regexp.Regexp{
	schema.ReserveCylinders: regexp.MustCompile(`予備|reserve|standby|spare`),
	schema.ClosedDays:       regexp.MustCompile(`休|closed|dayoff|daysoff`),
	schema.Trucks:           regexp.MustCompile(`進入|車両制限|車種制限`),
	schema.WindowStart:      regexp.MustCompile(`時間帯|指定時間|時間指定|window`),
	schema.ActiveTo:         regexp.MustCompile(`閉栓|解約`),
	schema.Done:             regexp.MustCompile(`cancel|status|state|result|取消|中止|状態|ステータス|結果|予定`),
}

// nearColumn returns the column, absent from a sheet, that an ignored header may have been meant for.
func (r *reader) nearColumn(t *tableFiles, layout schema.Layout, header string) (schema.Column, bool) {
	m, key := r.matcher(t.Table), cell.Key(header)
	qualified, isQualified := m.Qualified(header)
	var within []schema.Column
	if t.isRegister() {
		within = m.Within(header)
	}
	for _, c := range slices.Concat(t.OneOf, t.Optional) {
		shownOnly := c == schema.Name || c == schema.Address || c == schema.Note
		telling := !shownOnly && (slices.Contains(within, c) || telltales[c] != nil && telltales[c].MatchString(key))
		if !layout.Has(c) && (telling || isQualified && qualified == c || resembles(key, c)) {
			return c, true
		}
	}
	return 0, false
}

// resembles reports whether a header looks like a slip for a column's name.
func resembles(key string, c schema.Column) bool {
	const lettersPerSlip = 5
	name := cell.Key(c.String())
	return len(key) <= 2*len(name) && levenshtein.ComputeDistance(key, name) <= min(len(name)/lettersPerSlip, 2)
}
