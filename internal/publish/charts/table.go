package charts

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/lpgplan/lpgplan/internal/publish/excelcsv"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

// Table is rows of cells under a header.
type Table struct {
	Header []string
	Rows   [][]Cell
}

// Cell is a text or a figure. A figure that is not finite is shown as missing.
type Cell struct {
	Best bool // the page marks it as the best of those it is compared with

	text   string
	value  float64
	figure bool
}

// Text returns a cell of text.
func Text(text string) Cell { return Cell{text: text} }

// Number returns a figure shown to some decimals.
func Number(value float64, decimals int) Cell {
	return figure(value, words.Number(value, decimals))
}

// Percent returns a fraction shown in percent, to some decimals. CSV holds the fraction.
func Percent(fraction float64, decimals int) Cell {
	return figure(fraction, words.Number(100*fraction, decimals)+"%")
}

// Money returns a sum in a currency.
func Money(sum float64, currency string, l words.Language) Cell {
	return figure(sum, l.Money(sum, currency))
}

func figure(value float64, text string) Cell {
	if !finite(value) {
		text = "-"
	}
	return Cell{text: text, value: value, figure: true}
}

func finite(value float64) bool { return !math.IsNaN(value) && !math.IsInf(value, 0) }

// String returns the cell as it is shown.
func (c Cell) String() string { return c.text }

// Numeric reports whether a column has figures, and so is aligned to the right.
func (t Table) Numeric(column int) bool {
	return slices.ContainsFunc(t.Rows, func(row []Cell) bool { return column < len(row) && row[column].figure })
}

// Text returns the table in aligned columns, with a rule under the header.
func (t Table) Text() string {
	lines := t.strings(printable, func(c Cell) string { return c.text })
	var widths []int
	for _, line := range lines {
		for i, text := range line {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], columns(text))
		}
	}
	rule := make([]string, len(widths))
	for i, w := range widths {
		rule[i] = strings.Repeat("-", w)
	}
	var out strings.Builder
	for _, line := range slices.Insert(lines, 1, rule) {
		for i, text := range line {
			if pad := strings.Repeat(" ", widths[i]-columns(text)); t.Numeric(i) {
				line[i] = pad + text
			} else {
				line[i] = text + pad
			}
		}
		out.WriteString(strings.TrimRight(strings.Join(line, "  "), " ") + "\n")
	}
	return out.String()
}

// CSV returns the table with its figures unrounded, and missing ones blank.
func (t Table) CSV() ([]byte, error) {
	return excelcsv.Encode(t.strings(excelcsv.Text, func(c Cell) string {
		if !finite(c.value) {
			return ""
		}
		return strconv.FormatFloat(c.value, 'f', -1, 64)
	}))
}

// strings returns the header and the rows, with each cell written by the function for its kind.
func (t Table) strings(text func(string) string, figure func(Cell) string) [][]string {
	lines := make([][]string, 1+len(t.Rows))
	for _, name := range t.Header {
		lines[0] = append(lines[0], text(name))
	}
	for i, row := range t.Rows {
		for _, c := range row {
			if c.figure {
				lines[i+1] = append(lines[i+1], figure(c))
			} else {
				lines[i+1] = append(lines[i+1], text(c.text))
			}
		}
	}
	return lines
}

// printable blanks the characters that would move a terminal's cursor.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

// columns returns the room that text takes in a terminal, where Japanese is twice as wide.
func columns(text string) int {
	n := 0
	for _, r := range text {
		n++
		if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
			n++
		}
	}
	return n
}
