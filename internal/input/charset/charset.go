// Package charset finds out how a text file is encoded and turns it into UTF-8.
package charset

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/notice"
)

const (
	unknownEncoding notice.Kind = "input_unknown_encoding"
	nameEncoding    notice.Kind = "input_name_encoding"
)

// Charset is a text encoding.
type Charset struct {
	Name     string
	encoding encoding.Encoding
}

var (
	// UTF8 is text that needs no decoding.
	UTF8        = Charset{"UTF-8", encoding.Nop}
	utf16Little = Charset{"UTF-16", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)}
	utf16Big    = Charset{"UTF-16", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)}
	cp932       = Charset{"CP932", japanese.ShiftJIS}
	eucJP       = Charset{"EUC-JP", japanese.EUCJP}
	windows1252 = Charset{"Windows-1252", charmap.Windows1252}
)

// marked are the encodings that a byte-order mark announces, longest mark first.
var marked = []struct {
	mark string
	Charset
}{
	{"\xff\xfe\x00\x00", Charset{"UTF-32", utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)}},
	{"\x00\x00\xfe\xff", Charset{"UTF-32", utf32.UTF32(utf32.BigEndian, utf32.UseBOM)}},
	{"\xff\xfe", utf16Little},
	{"\xfe\xff", utf16Big},
}

const utf8Mark = "\xef\xbb\xbf"

// Named returns the encoding of a name such as cp932 or windows-1252.
func Named(name string) (Charset, bool) {
	if name = strings.ToLower(name); name == "cp932" {
		return cp932, true
	}
	found, err := htmlindex.Get(name)
	return Charset{name, found}, err == nil && found != encoding.Replacement
}

// Detect returns the encoding of a file. Unicode tells itself; any other text
// is taken as legacy if that names an encoding, and is otherwise judged by its
// looks. Text that fits nothing is a *fault.Error.
func Detect(file *io.SectionReader, legacy string) (Charset, error) {
	head := make([]byte, 512)
	n, err := file.ReadAt(head, 0)
	if err != nil && !errors.Is(err, io.EOF) {
		return Charset{}, err
	}
	if found, ok := wide(head[:n]); ok {
		return found, nil
	}
	seen, err := survey(io.NewSectionReader(file, 0, file.Size()))
	if err != nil || seen.firstBadLine == 0 {
		return UTF8, err
	}
	if !bytes.HasPrefix(head, []byte(utf8Mark)) && !seen.mostlyUTF8() {
		if named, ok := Named(legacy); ok && named.encoding != unicode.UTF8 {
			return named, nil
		}
		if found, ok := guess(seen.sample); ok && legacy == "" && (found != windows1252 || !hasMostlyUTF8(seen.sample)) {
			return found, nil
		}
	}
	return Charset{}, fault.New(fault.Fault{Row: seen.firstBadLine}.Saying(unknownEncoding.With(nil), nameEncoding.With(nil)))
}

// wide recognises UTF-16 and UTF-32 by a mark, or UTF-16 by the zero half of ASCII characters.
func wide(head []byte) (Charset, bool) {
	for _, m := range marked {
		if bytes.HasPrefix(head, []byte(m.mark)) {
			return m.Charset, true
		}
	}
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch few := len(head) / 16; {
	case zeros[1] > few+2*zeros[0]:
		return utf16Little, true
	case zeros[0] > few+2*zeros[1]:
		return utf16Big, true
	}
	return Charset{}, false
}

// Reader returns the file's text from its start, as UTF-8 without a byte-order mark.
func (c Charset) Reader(file *io.SectionReader) io.Reader {
	var start int64
	mark := make([]byte, len(utf8Mark))
	if n, _ := file.ReadAt(mark, 0); string(mark[:n]) == utf8Mark { // a failure recurs in the read below
		start = int64(n)
	}
	text := io.NewSectionReader(file, start, file.Size()-start)
	if c.encoding == encoding.Nop {
		return text
	}
	return transform.NewReader(text, c.encoding.NewDecoder())
}

// Decode returns a small file's text as UTF-8.
func Decode(data []byte) ([]byte, error) {
	file := io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
	found, err := Detect(file, "")
	if err != nil {
		return nil, err
	}
	text, err := io.ReadAll(found.Reader(file))
	if err != nil {
		return nil, fmt.Errorf("decoding %s: %w", found.Name, err)
	}
	return text, nil
}
