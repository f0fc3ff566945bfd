package table

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/cell"
)

// headerSearchRows is how many rows with content may stand above the header.
const headerSearchRows = 50

// line is a row of a text file or worksheet.
type line struct {
	number int
	cells  []string
}

// grid is a sheet laid out for people: titles, a header, rows, perhaps a total.
type grid struct {
	next   func() (line, error) // io.EOF at the end
	value  func(string) cell.Value
	header line
	known  int
	whole  bool
	strict bool // a value beyond the header is a surplus
}

// findHeader reads up to the first whole header, or else keeps the likeliest row.
func (g *grid) findHeader(fit func([]string) (int, bool)) error {
	for range headerSearchRows {
		l, err := g.nextFilled()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return err
		}
		if known, whole := fit(l.cells); whole || known > g.known || g.header.cells == nil {
			g.header, g.known, g.whole = line{l.number, slices.Clone(l.cells)}, known, whole
		}
		if g.whole {
			return g.dropQualifiers()
		}
	}
	return nil
}

// beats reports whether g has a likelier header than other.
func (g *grid) beats(other *grid) bool {
	switch {
	case other == nil:
		return true
	case g.whole != other.whole:
		return g.whole
	case g.known != other.known:
		return g.known > other.known
	}
	return len(g.header.cells) > len(other.header.cells)
}

// qualifiers head, in a second header row, the columns of flags that the
// Japan Meteorological Agency puts beside each figure under the same name.
var qualifiers = []string{"品質情報", "均質番号", "現象なし情報"}

func (g *grid) dropQualifiers() error {
	l, err := g.nextFilled()
	found := false
	for i, text := range l.cells[:min(len(l.cells), len(g.header.cells))] {
		if text = cell.Narrow(cell.Trim(text)); slices.Contains(qualifiers, text) {
			g.header.cells[i], found = text, true
		}
	}
	if rest := g.next; !found {
		g.next = func() (line, error) {
			g.next = rest
			return l, err
		}
	}
	return nil
}

func (g *grid) nextFilled() (line, error) {
	for {
		l, err := g.next()
		if err != nil || firstFilled(l.cells) != "" {
			return l, err
		}
		if l.number > MaxRows {
			return line{}, tooManyRows()
		}
	}
}

func firstFilled(cells []string) string {
	for _, text := range cells {
		if text = cell.Trim(text); text != "" {
			return text
		}
	}
	return ""
}

func tooManyRows() error {
	return tooLarge(fmt.Sprintf("the file has more than %d million rows", MaxRows/1_000_000))
}

func (g *grid) sheet(name, format string) *Sheet {
	header := make([]string, len(g.header.cells))
	for i, text := range g.header.cells {
		header[i] = cell.Trim(text)
	}
	return &Sheet{Name: name, Format: format, Header: header, HeaderRow: g.header.number, Rows: g.rows}
}

func (g *grid) rows(columns []int, visit Visitor) error {
	row := Row{Cells: make([]cell.Value, len(columns))}
	for {
		l, err := g.nextFilled()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case l.number > MaxRows:
			return tooManyRows()
		case g.isAside(l.cells):
			continue
		}
		row.Number, row.Surplus = l.number, ""
		for i, column := range columns {
			if row.Cells[i] = (cell.Value{}); column < len(l.cells) {
				row.Cells[i] = g.value(l.cells[column])
			}
		}
		if g.strict && len(l.cells) > len(g.header.cells) {
			row.Surplus = firstFilled(l.cells[len(g.header.cells):])
		}
		if err := visit(&row); err != nil {
			return err
		}
	}
}

// isAside reports whether a row is no record: the header again, a total, a remark or a fence around pasted text.
func (g *grid) isAside(cells []string) bool {
	first := firstFilled(cells)
	switch first {
	case "```", "```csv", "Total", "TOTAL", "total", "合計", "総計", "小計", "以上":
		return true
	case firstFilled(g.header.cells):
		return slices.EqualFunc(cells, g.header.cells, func(a, b string) bool { return cell.Trim(a) == cell.Trim(b) })
	}
	return (strings.HasPrefix(first, "# ") || strings.HasPrefix(first, "※")) && firstFilled(cells[1:]) == ""
}
