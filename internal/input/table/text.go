package table

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/lpgplan/lpgplan/internal/input/charset"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/notice"
)

const (
	quoteUnclosed  notice.Kind = "input_quote_unclosed"
	closeQuote     notice.Kind = "input_close_quote"
	rowTooLong     notice.Kind = "input_row_too_long"
	oneRecordALine notice.Kind = "input_one_record_aline"
)

var delimiters = []struct {
	sign byte
	name string
}{{',', "commas"}, {'\t', "tabs"}, {';', "semicolons"}, {'|', "bars"}}

// readText takes the delimiter under which the header is best understood.
func readText(name string, file *io.SectionReader, opt Options, visit func(*Sheet) error) error {
	encoding, err := charset.Detect(file, opt.Encoding)
	var notUTF8 *fault.Fault
	if bad, isFault := errors.AsType[*fault.Error](err); isFault { // the rows that are UTF-8 can still be read
		encoding, notUTF8 = charset.UTF8, flaw(bad.Faults[0].Parts())
	} else if err != nil {
		return err
	}
	text := func() io.Reader { return encoding.Reader(file) }
	var best *grid
	var sheet *Sheet
	var firstFailure error
	for _, d := range delimiters {
		g := &grid{next: newSplitter(text(), d.sign, notUTF8).next, strict: true}
		if err := g.findHeader(opt); firstFailure == nil {
			firstFailure = err
		}
		if g.beats(best) {
			best, sheet = g, g.sheet(name, fmt.Sprintf("text, %s, %s", encoding.Name, d.name))
			sheet.Delimiter = d.sign
		}
		if best.whole && best.known > 1 { // no other delimiter would part these names
			break
		}
	}
	if firstFailure != nil && best.known == 0 || best.header.cells == nil {
		return firstFailure
	}
	if !best.whole && best.firstFlaw != nil {
		return fault.New(*best.firstFlaw)
	}
	if best.whole {
		sheet.Parts = textParts{text, file.Size(), *best, sheet.Delimiter, notUTF8}.parts
	}
	return visit(sheet)
}

// splitter reads delimited text. Unlike encoding/csv it bounds a row's size,
// takes a lone CR as a line's end, and accepts a quotation mark inside a cell
// while still telling one that is never closed.
type splitter struct {
	source    *rewindable
	in        *bufio.Reader
	delimiter byte
	line      int

	text  []byte // of the current row's cells
	ends  []int
	cells []string
	flaw  *fault.Fault
	// notUTF8 is the flaw of a row that is not, in a file that has such rows.
	notUTF8 *fault.Fault
}

// rewindable is text into which the lines that a stray quotation mark has swallowed can be put back.
type rewindable struct {
	again []byte
	rest  io.Reader
}

func (r *rewindable) Read(p []byte) (int, error) {
	if len(r.again) == 0 {
		return r.rest.Read(p)
	}
	n := copy(p, r.again)
	r.again = r.again[n:]
	return n, nil
}

func (s *splitter) next() (line, error) {
	if _, err := s.in.Peek(1); err != nil {
		return line{}, err
	}
	number := s.line
	s.flaw = nil
	s.text, s.ends, s.cells = s.text[:0], s.ends[:0], s.cells[:0]
	if s.splitPlainLine() {
		return line{number: number, cells: s.cells}, nil
	}
	for more := true; more; {
		var err error
		if more, err = s.cell(); err != nil {
			return line{}, err
		}
		if s.ends = append(s.ends, len(s.text)); len(s.ends) > MaxColumns || len(s.text) > MaxRowBytes {
			s.flaw = flaw(rowTooLong.With(notice.Fields{"cells": notice.Int(MaxColumns), "mib": notice.Int(MaxRowBytes >> 20)}), oneRecordALine.With(nil))
			if more {
				err = s.skipLine()
			}
			if err != nil {
				return line{}, err
			}
			break
		}
	}
	text, start := string(s.text), 0
	for _, end := range s.ends {
		s.cells, start = append(s.cells, text[start:end]), end
	}
	if s.notUTF8 != nil && !utf8.ValidString(text) {
		s.flaw = s.notUTF8
		for i, text := range s.cells {
			s.cells[i] = strings.ToValidUTF8(text, "?")
		}
	}
	return line{number: number, cells: s.cells, flaw: s.flaw}, nil
}

// skipLine passes over the rest of a line that is too long.
func (s *splitter) skipLine() error {
	for {
		switch b, err := s.in.ReadByte(); {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case b == '\n' || b == '\r':
			s.endLine(b)
			return nil
		}
	}
}

func (s *splitter) dropLongCell(start int) error {
	s.text, s.flaw = s.text[:start], longCellFlaw()
	return s.skipLine()
}

// cell appends one cell's text, and reports whether another follows in the row.
func (s *splitter) cell() (more bool, err error) {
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
			if closed, err := s.quoted(start); err != nil {
				return false, err
			} else if !closed {
				return false, s.endAtFirstLine(start, "")
			}
			blank, closedLater = false, s.line > opened
		case closedLater && b != ' ': // two stray marks have swallowed the rows between them
			return false, s.endAtFirstLine(start, string([]byte{'"', b}))
		default:
			s.text, blank = append(s.text, b), blank && b == ' '
		}
	}
	return false, s.dropLongCell(start)
}

// endAtFirstLine gives back all but the first line of a cell that was not closed, and then what was read after it.
func (s *splitter) endAtFirstLine(start int, after string) error {
	own, swallowed, found := bytes.Cut(s.text[start:], []byte("\n"))
	if len(own) > MaxCellBytes {
		return s.dropLongCell(start)
	}
	if found {
		buffered, _ := s.in.Peek(s.in.Buffered()) // what is buffered cannot fail
		s.source.again = slices.Concat(bytes.ReplaceAll(swallowed, []byte(`"`), []byte(`""`)), []byte(after), buffered, s.source.again)
		s.in.Reset(s.source)
		s.line -= bytes.Count(swallowed, []byte("\n"))
	}
	s.text, s.flaw = s.text[:start+len(own)], flaw(quoteUnclosed.With(nil), closeQuote.With(nil))
	return nil
}

// quoted appends the text up to the closing quotation mark.
func (s *splitter) quoted(start int) (closed bool, err error) {
	for len(s.text)-start <= MaxCellBytes {
		b, err := s.in.ReadByte()
		switch {
		case errors.Is(err, io.EOF):
			return false, nil
		case err != nil:
			return false, err
		case b == '"' && !s.skip('"'):
			return true, nil
		case b == '\n' || b == '\r':
			s.endLine(b)
			b = '\n'
		}
		s.text = append(s.text, b)
	}
	return false, nil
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
