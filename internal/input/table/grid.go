package table

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/notice"
)

const tooManyFileRows notice.Kind = "input_too_many_file_rows"

// line is a row of a text file or worksheet.
type line struct {
	number int
	cells  []string
	flaw   *fault.Fault
	// isNumber tells the cells that a workbook holds as numbers. It is nil in text.
	isNumber func(column int) bool
}

// grid is a sheet laid out for people: titles, a header, rows, perhaps remarks.
type grid struct {
	next      func() (line, error) // io.EOF at the end
	header    line
	headerEnd int         // the number of a whole header's last row
	written   []headerRow // as they stand in the file, where each page may repeat them
	above     string
	firstFlaw *fault.Fault // up to the header
	known     int
	whole     bool
	strict    bool // a value beyond the header is a surplus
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

func (g *grid) nextFilled() (line, error) {
	for {
		l, err := g.next()
		if err != nil || l.flaw != nil || firstFilled(l.cells) != "" {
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
	return tooLarge(tooManyFileRows.With(notice.Fields{"millions": notice.Int(MaxRows / 1_000_000)}))
}

func (g *grid) trimmedHeader() []string {
	header := make([]string, len(g.header.cells))
	for i, text := range g.header.cells {
		header[i] = cell.Trim(text)
	}
	return header
}

func (g *grid) sheet(name, format string) *Sheet {
	s := &Sheet{Name: name, Format: format, Header: g.trimmedHeader(), HeaderRow: g.header.number, Above: g.above}
	s.Rows = func(columns []int, visit Visitor) error {
		margins, err := g.rows(columns, visit)
		s.Finish(margins)
		return err
	}
	return s
}

// way says all that rows depends on, beside the lines themselves.
func (g *grid) way(columns []int) string {
	return fmt.Sprintf("%q %q %v", g.header.cells, g.written, columns)
}

func (g *grid) rows(columns []int, visit Visitor) (margins Margins, _ error) {
	row, header := Row{Cells: make([]cell.Value, len(columns))}, g.trimmedHeader()
	for {
		l, err := g.nextFilled()
		switch {
		case errors.Is(err, io.EOF):
			return margins, nil
		case err != nil:
			return margins, err
		case l.number > MaxRows:
			return margins, tooManyRows()
		case isRemark(l.cells):
			margins.addRemark(firstFilled(l.cells))
			continue
		case g.isAside(l.cells):
			continue
		}
		row.Number, row.All, row.Flaw, row.Surplus = l.number, l.cells, l.flaw, ""
		for i, column := range columns {
			if v := l.value(column); !isDitto(v) || row.Cells[i].Kind == cell.Empty {
				row.Cells[i] = v
			}
		}
		if g.strict && len(l.cells) > len(header) {
			row.Surplus = firstFilled(l.cells[len(header):])
		}
		if margins.Unheaded == nil && row.Surplus == "" {
			margins.Unheaded = unheaded(l, header)
		}
		if err := visit(&row); err != nil {
			return margins, err
		}
	}
}

func (l *line) value(column int) cell.Value {
	if column >= len(l.cells) {
		return cell.Value{}
	}
	v := cell.Of(l.cells[column])
	if l.isNumber != nil && l.isNumber(column) {
		if f, err := strconv.ParseFloat(v.Text, 64); err == nil && !math.IsNaN(f) {
			v.Kind, v.Float = cell.Float, f
		}
	}
	return v
}

// isDitto reports whether a cell stands for the one above it.
func isDitto(v cell.Value) bool { return v.Text == "〃" || v.Text == "同上" }

// unheaded passes over the first column, where pandas and R number the rows.
func unheaded(l line, header []string) *Place {
	for i := 1; i < len(l.cells); i++ {
		if (i >= len(header) || header[i] == "") && cell.Trim(l.cells[i]) != "" {
			return &Place{l.number, i + 1, strings.Clone(l.cells[i])}
		}
	}
	return nil
}

func sameText(a, b string) bool { return cell.Trim(a) == cell.Trim(b) }

// isAside reports whether a row is no record: the header again, or a fence around pasted text.
func (g *grid) isAside(cells []string) bool {
	first := firstFilled(cells)
	if first == "```" || first == "```csv" {
		return true
	}
	for _, written := range g.written {
		if first == written.first && slices.EqualFunc(cells, written.cells, sameText) {
			return true
		}
	}
	return false
}

func isRemark(cells []string) bool {
	first := firstFilled(cells)
	return (strings.HasPrefix(first, "# ") || strings.HasPrefix(first, "※")) && firstFilled(cells[1:]) == ""
}
