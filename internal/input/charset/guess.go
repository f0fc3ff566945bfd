package charset

import (
	"bufio"
	"bytes"
	"io"
	"unicode"
	"unicode/utf8"
)

const (
	blockBytes  = 64 << 10
	sampleBytes = 256 << 10 // of text that is not UTF-8, to judge a file by
)

// findings is what one pass over a file shows.
type findings struct {
	firstBadLine int    // the first that is not UTF-8, or 0
	sample       []byte // the lines that are not
	goodLines    int    // lines that are, and are not plain ASCII, near the bad ones
	badLines     int
}

// mostlyUTF8 tells a damaged or mixed file from legacy text, in which few lines are UTF-8 by chance.
func (f findings) mostlyUTF8() bool { return f.goodLines*4 > f.badLines }

func survey(r io.Reader) (findings, error) {
	var seen findings
	blocks := bufio.NewScanner(r)
	blocks.Buffer(make([]byte, blockBytes), 2*blockBytes)
	blocks.Split(wholeLines)
	for line := 1; len(seen.sample) < sampleBytes && blocks.Scan(); {
		block := blocks.Bytes()
		if utf8.Valid(block) {
			line += bytes.Count(block, []byte("\n"))
			continue
		}
		for text := range bytes.Lines(block) {
			seen.add(line, text)
			line += bytes.Count(text, []byte("\n"))
		}
	}
	return seen, blocks.Err()
}

func (f *findings) add(line int, text []byte) {
	switch {
	case !utf8.Valid(text):
		if f.badLines++; f.firstBadLine == 0 {
			f.firstBadLine = line
		}
		f.sample = append(f.sample, text...)
	case utf8.RuneCount(text) < len(text):
		f.goodLines++
	}
}

// wholeLines splits at a line's end, or else where no UTF-8 character is cut.
func wholeLines(data []byte, atEOF bool) (advance int, token []byte, err error) {
	end := bytes.LastIndexAny(data, "\r\n") + 1
	switch {
	case atEOF:
		end = len(data)
	case end == 0 && len(data) >= blockBytes:
		for end = len(data) - 1; end > len(data)-utf8.UTFMax && !utf8.RuneStart(data[end]); {
			end--
		}
	}
	if end == 0 {
		return 0, nil, nil
	}
	return end, data[:end], nil
}

// guess picks a legacy encoding. Japanese characters come in runs, while
// Western accents stand alone among ASCII letters.
func guess(sample []byte) (Charset, bool) {
	if s := cp932.shape(sample); s.valid && s.inRun >= s.inWord {
		// EUC-JP, misread, is a spray of half-width kana.
		if euc := eucJP.shape(sample); euc.valid && s.halfWidth*2 > s.inRun && euc.kana > 0 {
			return eucJP, true
		}
		return cp932, true
	}
	if s := windows1252.shape(sample); s.valid && s.inWord+s.alone >= s.inRun {
		return windows1252, true
	}
	s := eucJP.shape(sample)
	return eucJP, s.valid && s.kana > 0
}

// shape counts a text's non-ASCII characters by their neighbours and scripts.
type shape struct {
	valid                bool
	inRun, inWord, alone int
	halfWidth, kana      int
}

func (c Charset) shape(sample []byte) shape {
	decoded, err := c.encoding.NewDecoder().Bytes(sample)
	s := shape{valid: err == nil && !bytes.ContainsAny(decoded, "\ufffd\u0080")}
	text := []rune(" " + string(decoded) + " ")
	for i, r := range text {
		if r < utf8.RuneSelf {
			continue
		}
		switch before, after := text[i-1], text[i+1]; {
		case (before >= utf8.RuneSelf || after >= utf8.RuneSelf) && (!isAccented(r) || !isLatin(before) && !isLatin(after)):
			s.inRun++
		case isLatin(before) || isLatin(after):
			s.inWord++
		default:
			s.alone++
		}
		if r >= '｡' && r <= 'ﾟ' {
			s.halfWidth++
		} else if unicode.In(r, unicode.Hiragana, unicode.Katakana) {
			s.kana++
		}
	}
	return s
}

func isLatin(r rune) bool { return r < utf8.RuneSelf && unicode.IsLetter(r) }

func isAccented(r rune) bool { return r >= 'À' && r <= 'ÿ' }

// hasMostlyUTF8 tells UTF-8 with a stray byte from Western text, in which hardly two bytes make a character of UTF-8.
func hasMostlyUTF8(sample []byte) bool {
	var good, bad int
	for _, r := range string(sample) {
		if r == utf8.RuneError {
			bad++
		} else if r >= utf8.RuneSelf {
			good++
		}
	}
	return good > bad
}
