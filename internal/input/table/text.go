package table

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/charset"
)

var delimiters = []struct {
	sign byte
	name string
}{{',', "commas"}, {'\t', "tabs"}, {';', "semicolons"}, {'|', "bars"}}

// readText takes the delimiter under which the header is best understood.
func readText(name string, file *io.SectionReader, opt Options, visit func(*Sheet) error) error {
	encoding, err := charset.Detect(file, opt.Encoding)
	if err != nil {
		return err
	}
	var best *grid
	var sheet *Sheet
	var firstFailure error
	for _, d := range delimiters {
		s := &splitter{in: bufio.NewReaderSize(encoding.Reader(file), 32<<10), delimiter: d.sign, line: 1}
		g := &grid{next: s.next, value: cell.Of, strict: true}
		if err := g.findHeader(opt.Fit); firstFailure == nil {
			firstFailure = err
		}
		if g.beats(best) {
			best, sheet = g, g.sheet(name, fmt.Sprintf("text, %s, %s", encoding.Name, d.name))
			sheet.Delimiter = d.sign
		}
	}
	if firstFailure != nil && best.known == 0 || best.header.cells == nil {
		return firstFailure
	}
	return visit(sheet)
}

// splitter reads delimited text. Unlike encoding/csv it bounds a row's size,
// takes a lone CR as a line's end, and accepts a quotation mark inside a cell
// while still refusing one that is never closed.
type splitter struct {
	in        *bufio.Reader
	delimiter byte
	line      int

	text  []byte // of the current row's cells
	ends  []int
	cells []string
}

func (s *splitter) next() (line, error) {
	if _, err := s.in.Peek(1); err != nil {
		return line{}, err
	}
	number := s.line
	s.text, s.ends, s.cells = s.text[:0], s.ends[:0], s.cells[:0]
	for more := true; more; {
		var err error
		if more, err = s.cell(number); err != nil {
			return line{}, err
		}
		if s.ends = append(s.ends, len(s.text)); len(s.ends) > MaxColumns || len(s.text) > MaxRowBytes {
			return line{}, refuse(number, fmt.Sprintf("the row has more than %d cells or %d MiB", MaxColumns, MaxRowBytes>>20), "put each record on its own line")
		}
	}
	text, start := string(s.text), 0
	for _, end := range s.ends {
		s.cells, start = append(s.cells, text[start:end]), end
	}
	return line{number, s.cells}, nil
}

// cell appends one cell's text, and reports whether another follows in the row.
func (s *splitter) cell(row int) (more bool, err error) {
	start, blank, closedLater := len(s.text), true, false
	for len(s.text)-start <= MaxCellBytes {
		b, err := s.in.ReadByte()
		switch {
		case errors.Is(err, io.EOF):
			return false, nil
		case err != nil:
			return false, err
		case b == s.delimiter:
			return true, nil
		case b == '\n' || b == '\r':
			s.endLine(b)
			return false, nil
		case b == '"' && blank:
			opened := s.line
			if err := s.quoted(row, start); err != nil {
				return false, err
			}
			blank, closedLater = false, s.line > opened
		case closedLater && b != ' ': // two stray marks have swallowed the rows between them
			return false, unclosed(row)
		default:
			s.text, blank = append(s.text, b), blank && b == ' '
		}
	}
	return false, longCell(row)
}

// quoted appends the text up to the closing quotation mark.
func (s *splitter) quoted(row, start int) error {
	for len(s.text)-start <= MaxCellBytes {
		b, err := s.in.ReadByte()
		switch {
		case errors.Is(err, io.EOF):
			return unclosed(row)
		case err != nil:
			return err
		case b == '"' && !s.skip('"'):
			return nil
		case b == '\n' || b == '\r':
			s.endLine(b)
			b = '\n'
		}
		s.text = append(s.text, b)
	}
	return longCell(row)
}

func (s *splitter) endLine(b byte) {
	if s.line++; b == '\r' {
		s.skip('\n')
	}
}

// skip passes over the next byte if it is b.
func (s *splitter) skip(b byte) bool {
	if next, err := s.in.Peek(1); err != nil || next[0] != b {
		return false
	}
	_, err := s.in.ReadByte()
	return err == nil
}

func unclosed(row int) error {
	return refuse(row, "a quotation mark opens a cell and is not closed", "close or remove it")
}
