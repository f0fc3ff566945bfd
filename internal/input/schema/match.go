package schema

import (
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
}

// meaning is the column that a header stands for. Of two headers, the lower rank is taken.
type meaning struct {
	column Column
	rank   int
}

// Matcher returns the table's matcher. Own maps column names to the retailer's headers, which come first.
func (t *Table) Matcher(own map[string]string) Matcher {
	m := Matcher{t, map[string]meaning{}}
	for _, c := range t.Columns() {
		names := headers[c] + " " + t.also[c]
		if c == Date {
			names += " " + anyDate
		}
		for rank, name := range strings.Fields(names) {
			m.known[cell.Key(name)] = meaning{c, rank + 1}
		}
	}
	for _, c := range t.Columns() {
		if header := own[c.String()]; header != "" {
			m.known[headerKey(header)] = meaning{c, 0}
		}
	}
	return m
}

// headerKey is cell.Key, except that a header of signs alone, such as #, keeps them.
func headerKey(header string) string {
	if key := cell.Key(header); key != "" {
		return key
	}
	return cell.Trim(header)
}

// unit is a bracket that leaves a header's meaning as it is. 指針(前回) and temp (F) have none.
var unit = regexp.MustCompile(`(?i)[(\[] ?(m3|kg|°c|c|°|deg|min|分|本|度|桁|hh:mm|yyyy.mm.dd|必須|任意|required|optional|○/×|yes/no) ?[)\]]$`)

func (m Matcher) meaning(header string) (meaning, bool) {
	const longestHeader = 256
	if len(header) > longestHeader {
		return meaning{}, false
	}
	found, ok := m.known[headerKey(header)]
	if !ok {
		found, ok = m.known[headerKey(unit.ReplaceAllString(cell.Narrow(cell.Trim(header)), ""))]
	}
	return found, ok
}

// Layout says where a header has each column.
type Layout struct {
	Place   map[Column]int
	Missing [][]Column // each is a choice of columns of which one is required
	Doubled []Column   // under two equal headers
}

// Layout finds the table's columns in a header.
func (m Matcher) Layout(header []string) Layout {
	layout := Layout{Place: map[Column]int{}}
	var rank, count [NumColumns]int
	for i, text := range header {
		switch found, ok := m.meaning(text); {
		case !ok:
		case count[found.column] == 0 || found.rank < rank[found.column]:
			layout.Place[found.column], rank[found.column], count[found.column] = i, found.rank, 1
		case found.rank == rank[found.column]:
			count[found.column]++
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
