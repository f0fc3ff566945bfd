// Package cell reads the values in a table's cells as people and their
// programs write them. Where a value has two readings it says so and leaves
// the choice to the caller.
package cell

import (
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/lpgplan/lpgplan/internal/model/civil"
)

// Kind is the type that a file gives a value.
type Kind uint8

// The kinds of value, each with the field that holds it.
const (
	Empty     Kind = iota
	Text           // Text
	Float          // Float, and Text where the file spells it out
	Integer        // Int
	Day            // Int: days since 1970-01-01
	Instant        // Int: seconds since 1970-01-01 UTC
	WallTime       // Int: seconds since 1970-01-01 on a clock of no zone
	TimeOfDay      // Int: seconds since midnight
)

// Value is the content of one cell.
type Value struct {
	Kind  Kind
	Text  string
	Float float64
	Int   int64
}

// Of returns the value of a cell of text, without the space around it.
func Of(text string) Value {
	if text = Trim(text); text == "" {
		return Value{}
	}
	return Value{Kind: Text, Text: text}
}

// String returns the value as a user would see it.
func (v Value) String() string {
	if v.Text != "" {
		return v.Text
	}
	switch v.Kind {
	case Float:
		return strconv.FormatFloat(v.Float, 'f', -1, 64)
	case Integer:
		return strconv.FormatInt(v.Int, 10)
	case Day:
		return civil.FromUnixDays(int32(v.Int)).String()
	case Instant:
		return time.Unix(v.Int, 0).UTC().Format(time.RFC3339)
	case WallTime:
		return strings.TrimSuffix(time.Unix(v.Int, 0).UTC().Format(time.DateTime), " 00:00:00")
	case TimeOfDay:
		return civil.Clock(v.Int).String()
	}
	return ""
}

// Missing reports whether the cell is empty or holds a usual mark for "no value".
func (v Value) Missing() bool {
	return v.Kind == Empty || v.Kind == Text && isNoValue(v.Text)
}

func isNoValue(text string) bool {
	if isDigit(text[0]) || isDigit(text[len(text)-1]) {
		return false
	}
	switch strings.ToLower(Narrow(text)) {
	case "na", "n/a", "#n/a", "<na>", "nan", "nat", "null", "none", "nil", `\n`, "-", "--", "---", "ー", "///", "なし", "無し", "欠測":
		return true
	}
	return false
}

// ID returns the value as an identifier: in narrow characters, and without
// the guards that keep a spreadsheet from taking it for a number or formula.
// Other characters stay, so that A① is not A1 and goes back out as it came in.
func (v Value) ID() string {
	id := v.String()
	if !isASCII(id) {
		id = strings.Map(narrowASCII, id)
	}
	switch {
	case len(id) > 1 && id[0] == '\'' && (isDigit(id[1]) || strings.IndexByte("=+-@'", id[1]) >= 0):
		return id[1:]
	case len(id) > 2 && id[0] == '=' && id[1] == '"' && id[len(id)-1] == '"':
		return strings.ReplaceAll(id[2:len(id)-1], `""`, `"`)
	}
	return id
}

// Trim removes space and invisible marks from both ends of s.
func Trim(s string) string {
	if s == "" || isPlain(s[0]) && isPlain(s[len(s)-1]) {
		return s
	}
	return strings.TrimFunc(s, func(r rune) bool {
		return unicode.IsSpace(r) || unicode.IsControl(r) || unicode.Is(unicode.Cf, r)
	})
}

// Narrow replaces full-width characters and typographic dashes by plain ones.
func Narrow(s string) string {
	if isASCII(s) {
		return s
	}
	return strings.Map(plainDash, norm.NFKC.String(s))
}

func isASCII(s string) bool {
	for i := range len(s) {
		if s[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// Key returns a word or header without case, width, spacing and punctuation.
func Key(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, Narrow(s))
}

// plain returns the text that numbers, dates and times are parsed from.
func (v Value) plain() string { return Narrow(v.ID()) }

// narrowASCII replaces the full-width form of an ASCII character, or a typographic dash.
func narrowASCII(r rune) rune {
	switch {
	case r < utf8.RuneSelf:
		return r
	case r == '\u3000':
		return ' '
	case r >= '！' && r <= '～':
		return r - '！' + '!'
	}
	return plainDash(r)
}

func plainDash(r rune) rune {
	if r == '−' || r >= '‐' && r <= '―' {
		return '-'
	}
	return r
}

func isPlain(b byte) bool { return b > ' ' && b < unicode.MaxASCII }

func isDigit(b byte) bool { return b >= '0' && b <= '9' }

// digits returns the value of a string of one to nine digits.
func digits(s string) (n int, ok bool) {
	for i := range len(s) {
		if !isDigit(s[i]) {
			return 0, false
		}
		n = n*10 + int(s[i]-'0')
	}
	return n, s != "" && len(s) <= 9
}
