package cell

import (
	"slices"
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
	{"r", 2018}, {"h", 1988},
}

// writtenDate reads a date of three parts, in lower case and with no time of day.
func writtenDate(s string) Dates {
	if n, ok := digits(s); ok && len(s) == len("20060102") {
		return certain(exact(n/10000, n/100%100, n%100))
	}
	for _, era := range eras {
		if rest, found := strings.CutPrefix(s, era.name); found {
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
	return Dates{fromParts(a, b, c), fromParts(c, b, a), fromParts(c, a, b)}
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
