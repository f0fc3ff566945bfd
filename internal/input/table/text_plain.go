package table

import (
	"bytes"
	"strings"
)

// splitPlainLine takes the next line at once if it is short and sound, and any
// quotation marks in it only enclose whole cells. Otherwise it takes nothing.
func (s *splitter) splitPlainLine() bool {
	buffered, _ := s.in.Peek(min(s.in.Buffered(), MaxColumns)) // what is buffered cannot fail
	end := bytes.IndexByte(buffered, '\n')
	if end < 0 || s.notUTF8 != nil {
		return false
	}
	cells, plain := splitPlain(s.cells, string(bytes.TrimSuffix(buffered[:end], []byte("\r"))), s.delimiter)
	if !plain {
		return false
	}
	s.cells = cells
	s.line++
	_, err := s.in.Discard(end + 1)
	return err == nil
}

func splitPlain(cells []string, line string, delimiter byte) (_ []string, plain bool) {
	start := 0
	for i := 0; i < len(line); i++ {
		switch line[i] {
		case delimiter:
			cells, start = append(cells, line[start:i]), i+1
		case '\r':
			return nil, false
		case '"':
			inside, after, closed := strings.Cut(line[i+1:], `"`)
			if i > start || !closed || after != "" && after[0] != delimiter || strings.Contains(inside, "\r") {
				return nil, false
			}
			if cells = append(cells, inside); after == "" {
				return cells, true
			}
			i = len(line) - len(after)
			start = i + 1
		}
	}
	return append(cells, line[start:]), true
}
