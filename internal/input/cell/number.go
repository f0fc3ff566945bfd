package cell

import (
	"math"
	"strconv"
	"strings"
)

// Marks is a set of decimal marks.
type Marks uint8

// The decimal marks.
const (
	Point Marks = 1 << iota
	Comma
	AnyMark = Point | Comma
)

// Number is what a cell means under each decimal mark.
type Number struct {
	// Marks are those under which it is a number; none if it is no number.
	Marks        Marks
	point, comma float64
}

// In returns the number under one mark.
func (n Number) In(mark Marks) float64 {
	if mark == Comma {
		return n.comma
	}
	return n.point
}

// Sure returns the number if it has exactly one meaning, as 1,234 has not.
func (n Number) Sure() (float64, bool) {
	return n.In(n.Marks), n.Marks != 0 && (n.Marks != AnyMark || n.point == n.comma)
}

// Small returns the meaning nearer to zero, for a quantity that never reaches thousands.
func (n Number) Small() float64 {
	if n.Marks == Comma || n.Marks == AnyMark && math.Abs(n.comma) < math.Abs(n.point) {
		return n.comma
	}
	return n.point
}

// Number reads a finite number, which may end in one of the given units.
func (v Value) Number(units ...string) Number {
	switch v.Kind {
	case Float:
		if !math.IsInf(v.Float, 0) && !math.IsNaN(v.Float) {
			return Number{AnyMark, v.Float, v.Float}
		}
	case Integer:
		return Number{AnyMark, float64(v.Int), float64(v.Int)}
	case Text:
		if n, ok := plainNumber(v.Text); ok {
			return n
		}
		return parseNumber(withoutUnit(v.plain(), units))
	}
	return Number{}
}

// plainNumber is the fast path for 1234 and 1234.56. Three decimals may group thousands, and are left to parseNumber.
func plainNumber(s string) (Number, bool) {
	whole, decimals, pointed := strings.Cut(s, ".")
	n, isWhole := digits(whole)
	if !isWhole || !pointed {
		return Number{AnyMark, float64(n), float64(n)}, isWhole
	}
	part, ok := digits(decimals)
	const grouped, exactDigits = 3, 15
	if !ok || len(decimals) == grouped || len(whole)+len(decimals) > exactDigits {
		return Number{}, false
	}
	scale := math.Pow10(len(decimals)) // both terms of the division are exact, so it rounds as parsing does
	return Number{Marks: Point, point: (float64(n)*scale + float64(part)) / scale}, true
}

func withoutUnit(s string, units []string) string {
	if s == "" || isDigit(s[len(s)-1]) && !strings.Contains(s, "m") {
		return s
	}
	for _, unit := range units {
		if rest, found := strings.CutSuffix(strings.ToLower(s), unit); found {
			return strings.TrimSpace(rest)
		}
	}
	return s
}

func parseNumber(s string) (n Number) {
	for _, triangle := range [...]string{"▲", "△"} { // the minus of Japanese ledgers
		if rest, found := strings.CutPrefix(s, triangle); found {
			s = "-" + rest
		}
	}
	if rest, found := strings.CutSuffix(s, "-"); found {
		s = "-" + rest
	} else if len(s) > 2 && s[0] == '(' && s[len(s)-1] == ')' { // the minus of accountants
		s = "-" + s[1:len(s)-1]
	}
	var ok bool
	if n.point, ok = parseDecimal(s, '.', ','); ok {
		n.Marks |= Point
	}
	if n.comma, ok = parseDecimal(s, ',', '.'); ok {
		n.Marks |= Comma
	}
	return n
}

// parseDecimal reads s given its decimal mark and the sign that groups thousands.
func parseDecimal(s string, mark, group byte) (float64, bool) {
	var buffer [32]byte
	plain, i := buffer[:0], 0
	if s != "" && (s[0] == '-' || s[0] == '+') {
		plain, i = append(plain, s[0]), 1
	}
	first, run, grouped := i, 0, false
	for ; i < len(s) && s[i] != mark && s[i] != 'e' && s[i] != 'E'; i++ {
		switch c := s[i]; {
		case isDigit(c):
			plain, run = append(plain, c), run+1
		case c != group && c != ' ' && c != '\'', run == 0, run > 3, grouped && run != 3, s[first] == '0':
			return 0, false
		default:
			run, grouped = 0, true
		}
	}
	if grouped && run != 3 {
		return 0, false
	}
	for ; i < len(s); i++ {
		switch c := s[i]; {
		case c == mark:
			plain = append(plain, '.')
		case isDigit(c), c == '-', c == '+', (c == 'e' || c == 'E') && !grouped:
			plain = append(plain, c)
		default:
			return 0, false
		}
	}
	f, err := strconv.ParseFloat(string(plain), 64)
	return f + 0, err == nil // adding zero turns -0 into 0
}
