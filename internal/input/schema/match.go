package schema

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/cell"
)

// Columns returns all of the table's columns.
func (t *Table) Columns() []Column { return slices.Concat(t.Required, t.OneOf, t.Optional) }

// Names returns the own names of some columns.
func Names(columns []Column) []string {
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = c.String()
	}
	return names
}

// Matcher recognises a table's headers.
type Matcher struct {
	table *Table
	known map[string]meaning // by cell.Key
	stems map[string]meaning // those that need a unit
}

// meaning is the column that a header stands for. Of two headers, the lower rank is taken.
type meaning struct {
	column Column
	rank   int
	unit   *Unit // nil if the header names none
}

// Matcher returns the table's matcher. Own maps column names to the retailer's headers, which come first.
func (t *Table) Matcher(own map[string]string) Matcher {
	m := Matcher{t, map[string]meaning{}, map[string]meaning{}}
	for _, c := range t.Columns() {
		names := headers[c] + " " + t.also[c]
		if c == Date {
			names += " " + anyDate
		}
		for rank, name := range strings.Fields(names) {
			m.known[cell.Key(name)] = meaning{column: c, rank: rank + 1}
		}
		for name := range strings.FieldsSeq(stems[c]) {
			m.stems[name] = meaning{column: c, rank: lastRank}
		}
	}
	for _, c := range t.Columns() {
		if header := own[c.String()]; header != "" {
			_, bracket := splitBracket(header)
			m.known[headerKey(header)] = meaning{column: c, unit: c.Unit(bracket)}
		}
	}
	return m
}

// GarbledMark is the byte-order mark of UTF-8, after a spreadsheet has taken the file for Western text.
const GarbledMark = "ï»¿"

// headerKey is cell.Key, except that a header of signs alone, such as #, keeps them.
func headerKey(header string) string {
	header = strings.TrimPrefix(header, GarbledMark)
	if key := cell.Key(header); key != "" {
		return key
	}
	return cell.Trim(header)
}

// lastRank comes after that of every name. A header with a unit to convert comes after any with none.
const lastRank = 100

var bracketed = regexp.MustCompile(`^(.+?) ?[(\[【〔]+([^(\[【〔]*?)[)\]】〕]+$`)

// splitBracket parts a header from what it has in brackets at its end.
func splitBracket(header string) (name, bracket string) {
	if m := bracketed.FindStringSubmatch(cell.Narrow(cell.Trim(header))); m != nil {
		return m[1], strings.TrimPrefix(m[2], "単位")
	}
	return header, ""
}

func (m Matcher) meaning(header string) (meaning, bool) {
	const longestHeader = 256
	if len(header) > longestHeader || header == "" {
		return meaning{}, false
	}
	key := headerKey(header)
	if found, ok := m.known[key]; ok {
		return found, true
	}
	name, bracket := splitBracket(header)
	found, ok := m.known[headerKey(name)]
	if ok && unitsOf[found.column] == nil {
		return found, IsUnit(bracket)
	}
	// The unit may follow in any way, as in usage_kg or 気温[°F].
	for end := len(key) - 1; end > 0; end-- {
		found, ok := m.known[key[:end]]
		if !ok {
			found, ok = m.stems[key[:end]]
		}
		if plural := key[end:] == "s" && bracket == ""; !ok || plural {
			continue
		}
		if found.unit = found.column.Unit(key[end:]); found.unit != nil {
			if !found.unit.Own() {
				found.rank += lastRank
			}
			return found, true
		}
	}
	return found, ok && slices.Contains(remarks, cell.Key(bracket))
}

// Knows reports whether a header stands for one of the table's columns.
func (m Matcher) Knows(header string) bool {
	_, ok := m.meaning(header)
	return ok
}

// HasUnit reports whether a header stands for a column that may be given in several units.
func (m Matcher) HasUnit(header string) bool {
	found, ok := m.meaning(header)
	return ok && unitsOf[found.column] != nil
}

// NamesUnit reports whether a header says in which unit its figures are.
func (m Matcher) NamesUnit(header string) bool {
	found, ok := m.meaning(header)
	return ok && (found.unit != nil || cell.Key(header) == cell.Key(found.column.String()))
}

// Qualified returns the column that a header would stand for, but for what it has in brackets.
func (m Matcher) Qualified(header string) (Column, bool) {
	name, bracket := splitBracket(header)
	found, ok := m.known[headerKey(name)]
	return found.column, ok && bracket != "" && !m.Knows(header)
}

// Within returns the columns that have a name inside a header, as 定休日等 has.
func (m Matcher) Within(header string) (columns []Column) {
	const fewestBytes = 6 // two kanji, or an English word that is seldom part of another
	key := cell.Key(header)
	for name, found := range m.known {
		if len(name) >= fewestBytes && strings.Contains(key, name) {
			columns = append(columns, found.column)
		}
	}
	return columns
}

// NamesMonth reports whether the header of a date is that of a month.
func NamesMonth(header string) bool {
	key := cell.Key(header)
	return key == "month" || strings.HasSuffix(key, "年月")
}

// UsagePeriod returns the usual number of days of a usage under a header such as 月間使用量. It
// is 1 where the header says a day's, and 0 where it does not say.
func UsagePeriod(header string) int {
	key := cell.Key(header)
	holds := func(words ...string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(key, word) })
	}
	switch {
	case holds("week", "週"):
		return 7
	case holds("month", "period", "月", "今回", "期間"):
		return 30
	case holds("daily", "day", "日"):
		return 1
	}
	return 0
}

// Layout says where a header has each column.
type Layout struct {
	Place   map[Column]int
	Units   map[Column]*Unit // of the columns whose figures need converting
	Missing [][]Column       // each is a choice of columns of which one is required
	Doubled []Column         // under two equal headers
}

// Has reports whether the header has a column.
func (l Layout) Has(c Column) bool {
	_, found := l.Place[c]
	return found
}

// Layout finds the table's columns in a header.
func (m Matcher) Layout(header []string) Layout {
	layout := Layout{Place: map[Column]int{}, Units: map[Column]*Unit{}}
	var rank, count [NumColumns]int
	for i, text := range header {
		switch found, ok := m.meaning(text); {
		case !ok:
		case count[found.column] == 0 || found.rank < rank[found.column]:
			layout.Place[found.column], layout.Units[found.column] = i, found.unit
			rank[found.column], count[found.column] = found.rank, 1
		case found.rank == rank[found.column]:
			count[found.column]++
		}
	}
	maps.DeleteFunc(layout.Units, func(_ Column, u *Unit) bool { return u == nil || u.Own() })
	for _, c := range m.table.dateFrom {
		if count[Date] == 0 && count[c] > 0 {
			layout.Place[Date], count[Date], count[c] = layout.Place[c], count[c], 0
			delete(layout.Place, c)
		}
	}
	for _, c := range m.table.Columns() {
		if count[c] > 1 {
			layout.Doubled = append(layout.Doubled, c)
		}
		other, hasOther := m.table.Instead[c]
		stoodIn := hasOther && count[other] > 0
		if count[c] == 0 && slices.Contains(m.table.Required, c) && !stoodIn {
			layout.Missing = append(layout.Missing, []Column{c})
		}
	}
	if len(m.table.OneOf) > 0 && !slices.ContainsFunc(m.table.OneOf, func(c Column) bool { return count[c] > 0 }) {
		layout.Missing = append(layout.Missing, m.table.OneOf)
	}
	return layout
}

// Fit counts the known columns in a row, and says whether it is a whole header.
func (m Matcher) Fit(header []string) (known int, whole bool) {
	layout := m.Layout(header)
	return len(layout.Place), len(layout.Missing) == 0
}
