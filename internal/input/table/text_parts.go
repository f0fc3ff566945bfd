package table

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"iter"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/fault"
)

// Text is cut after lines that are chosen by their content, so that a row which
// is corrected, added or dropped changes its own part and seldom another.
const (
	leastPartBytes = 1 << 20
	mostPartBytes  = 4 << 20
	readBytes      = 32 << 10 // at once
	// A part is expected to run over its least size by a line for each bytesPerExtraLine of that size.
	bytesPerExtraLine = 64
)

// textParts cuts up the text of a file whose header has been found.
type textParts struct {
	open      func() io.Reader
	fileBytes int64
	header    grid
	delimiter byte
	notUTF8   *fault.Fault
}

func (t textParts) parts(columns []int, leastBytes int) iter.Seq[Part] {
	return func(yield func(Part) bool) {
		source, headerEnd := t.open(), t.header.headerEnd
		leastBytes, left := cmp.Or(leastBytes, leastPartBytes), t.fileBytes
		var rest []byte
		for {
			room := make([]byte, 0, min(max(left, 0), int64(2*leastBytes))+readBytes)
			text, after, err := cutText(source, append(room, rest...), leastBytes)
			if err != nil {
				yield(Part{Digest: func() (string, error) { return "", err }, Rows: func(Visitor) (Margins, error) { return Margins{}, err }})
				return
			}
			if len(text) == 0 || !yield(t.part(text, headerEnd, columns)) {
				return
			}
			rest, headerEnd, left = after, 0, left-int64(len(text))
		}
	}
}

// cutText returns the next part's text, and what has been read beyond it. Rest is what was read beyond the last part.
func cutText(source io.Reader, rest []byte, leastBytes int) (text, after []byte, err error) {
	text, oneLineIn := rest, uint32(max(leastBytes/bytesPerExtraLine, 1))
	for lineStart, searched := 0, leastBytes; len(text) < 2*mostPartBytes; {
		for searched < len(text) {
			length := bytes.IndexByte(text[searched:], '\n')
			if length < 0 {
				break
			}
			searched += length + 1
			chosen := lineStart > 0 && crc32.Checksum(text[lineStart:searched], castagnoli)%oneLineIn == 0
			if lineStart = searched; chosen || searched >= mostPartBytes {
				return text[:searched], text[searched:], nil
			}
		}
		text = slices.Grow(text, readBytes)
		n, err := io.ReadFull(source, text[len(text):len(text)+readBytes])
		text = text[:len(text)+n]
		if errors.Is(err, io.EOF) {
			return text, nil, nil
		}
		if err != nil && !errors.Is(err, io.ErrUnexpectedEOF) {
			return nil, nil, err
		}
	}
	return nil, nil, errInseparable
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// part reads some whole lines, of which those up to headerEnd are no rows.
func (t textParts) part(text []byte, headerEnd int, columns []int) Part {
	digest := func() (string, error) {
		way := fmt.Sprint("text", t.header.way(columns), t.delimiter, t.notUTF8 != nil, headerEnd)
		return digestOf(way, bytes.NewReader(text))
	}
	rows := func(visit Visitor) (Margins, error) {
		s, g := newSplitter(bytes.NewReader(text), t.delimiter, t.notUTF8), t.header
		g.next = func() (line, error) {
			for {
				l, err := s.next()
				if l.flaw != nil { // such as a quoted cell that goes on in the next part
					return l, errInseparable
				}
				if err != nil || l.number > headerEnd {
					return l, err
				}
			}
		}
		first := true
		margins, err := g.rows(columns, func(row *Row) error {
			if first && slices.ContainsFunc(row.Cells, isDitto) {
				return errInseparable
			}
			first = false
			return visit(row)
		})
		if margins.Lines = s.line - 1; err == nil && margins.Lines < headerEnd {
			err = errInseparable
		}
		return margins, err
	}
	return Part{int64(len(text)), digest, rows}
}

func newSplitter(text io.Reader, delimiter byte, notUTF8 *fault.Fault) *splitter {
	source := &rewindable{rest: text}
	return &splitter{source: source, in: bufio.NewReaderSize(source, 32<<10), delimiter: delimiter, line: 1, notUTF8: notUTF8}
}
