package cell

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
)

// eras are the Japanese eras, each with the year before its first.
var eras = []struct {
	name     string
	yearZero int
}{
	{"令和", 2018}, {"平成", 1988}, {"昭和", 1925},
	{"令", 2018}, {"平", 1988}, {"昭", 1925},
	{"r", 2018}, {"h", 1988}, {"s", 1925},
}

// writtenDate reads a date of three parts, in lower case and with no time of day.
func writtenDate(s string) Dates {
	if n, ok := digits(s); ok && len(s) == len("20060102") {
		return certain(exact(n/10000, n/100%100, n%100))
	}
	for _, era := range eras {
		if rest, found := strings.CutPrefix(s, era.name); found && !strings.HasPrefix(s, "sep") {
			return certain(eraDate(era.yearZero, rest))
		}
	}
	parts := dateParts(s)
	if len(parts) != 3 {
		return Dates{}
	}
	a, b, c := parts[0], parts[1], parts[2]
	switch {
	case len(a) == 4 && isDigit(a[0]) && isDigit(a[2]):
		return certain(fromParts(a, b, c))
	case strings.Contains(s, "年"): // 6年11月5日 does not say of which era
		return Dates{}
	case !isDigit(a[0]):
		return certain(fromParts(c, a, b))
	case !isDigit(b[0]):
		return certain(fromParts(c, b, a))
	}
	return Dates{ymd: fromParts(a, b, c), dmy: fromParts(c, b, a), mdy: fromParts(c, a, b)}
}

// Month reads a month with its year, such as 2024-11, 202411, 2024年11月分 or Nov 2024, and returns its first day.
func (v Value) Month() (civil.Date, bool) {
	s := strings.TrimRight(strings.ToLower(v.plain()), "分度")
	if n, ok := digits(s); ok && len(s) == len("200601") {
		s = strconv.Itoa(n/100) + "-" + s[4:]
	}
	var first civil.Date
	switch parts := dateParts(s); {
	case len(parts) != 2 || v.Kind == Float && strings.Contains(s, "."): // 2024.10 is stored as 2024.1
	case len(parts[1]) == 4:
		first = fromParts(parts[1], parts[0], "1")
	default:
		first = writtenDate(s + "-1").ymd
		if isDigit(parts[0][0]) && len(parts[0]) != 4 {
			first = 0
		}
	}
	return first, !first.IsZero()
}

// CutRange parts a range such as 11/19~11/22 at its sign.
func CutRange(text string) (first, last string, found bool) {
	for _, sign := range []string{"~", "〜", "～", "から", " to ", " - ", ".."} {
		if first, last, found = strings.Cut(text, sign); found {
			return Trim(first), Trim(strings.TrimSuffix(last, "まで")), true
		}
	}
	return text, "", false
}

// NoDate reports whether the cell has what older systems put for want of a date, such as 0000-00-00 or 99999999.
func (v Value) NoDate() bool {
	s := v.plain()
	zeros, nines := strings.Trim(s, "0-/.: "), strings.Trim(s, "9-/.")
	return zeros == "" || nines == "" && len(s) >= len("999999")
}

func dateParts(s string) []string {
	return strings.FieldsFunc(s, func(r rune) bool { return strings.ContainsRune("-/., 年月日", r) })
}

func eraDate(yearZero int, s string) civil.Date {
	const longestEra = 64
	parts := dateParts(strings.Replace(s, "元", "1", 1))
	if len(parts) != 3 {
		return 0
	}
	year, _ := digits(parts[0])
	month, _ := digits(parts[1])
	day, _ := digits(parts[2])
	if year < 1 || year > longestEra {
		return 0
	}
	return exact(yearZero+year, month, day)
}

func fromParts(y, m, d string) civil.Date {
	year, ok := digits(y)
	switch {
	case !ok:
		return 0
	case len(y) == 2 && year < centuryPivot:
		year += 2000
	case len(y) == 2:
		year += 1900
	}
	if len(d) > 2 && slices.Contains([]string{"st", "nd", "rd", "th"}, d[len(d)-2:]) {
		d = d[:len(d)-2]
	}
	day, _ := digits(d)
	return exact(year, monthNumber(m), day)
}

// monthNumber reads 11, nov or november. It returns 0 for anything else.
func monthNumber(s string) int {
	if n, ok := digits(s); ok || len(s) < 3 {
		return n
	}
	for m := time.January; m <= time.December; m++ {
		if strings.HasPrefix(strings.ToLower(m.String()), s) {
			return int(m)
		}
	}
	return 0
}
