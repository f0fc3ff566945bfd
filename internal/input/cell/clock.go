package cell

import (
	"math"
	"regexp"
	"strings"

	"github.com/lpgplan/lpgplan/internal/model/civil"
)

// clockForm matches 9:00, 09:00:00, 9.30, 9h30, 9 am, 9時, 9時半 and 午後1時30分.
var clockForm = regexp.MustCompile(`^(午前|午後|am|pm)? ?(\d{1,2})(?:[:.h](\d\d)(?::(\d\d)(?:[.,]\d+)?)?|h|時(?:(\d{1,2})分?(?:\d{1,2}秒)?|(半))?)? ?([ap]\.?m\.?)?$`)

// Clock reads a time of day, to the minute.
func (v Value) Clock() (civil.Clock, bool) {
	switch v.Kind {
	case TimeOfDay:
		return civil.Clock(v.Int / 60 * 60), v.Int >= 0 && v.Int <= secondsPerDay
	case Float, Integer:
		n, ok := v.Number().Sure()
		if ok && n > 0 && n <= 1 { // a spreadsheet's 24:00 is 1
			return dayFraction(n), true
		}
		if n != math.Trunc(n) { // 9.5 and 9.30 cannot be told apart
			return 0, false
		}
	}
	s := strings.ToLower(v.plain())
	if strings.HasPrefix(s, "0.") || strings.HasPrefix(s, "0,") {
		n, ok := v.Number().Sure()
		return dayFraction(n), ok && n <= 1
	}
	if n, ok := digits(s); ok && len(s) >= 3 && len(s) <= 4 {
		return clockOf(n/100, n%100)
	}
	for _, dayZero := range [...]string{"1899-12-30", "1899-12-31", "1900-01-01", "1970-01-01"} {
		if rest, found := strings.CutPrefix(s, dayZero); found && rest != "" {
			s = rest[1:]
		}
	}
	return writtenClock(s)
}

func dayFraction(n float64) civil.Clock { return civil.NewClock(0, int(math.Round(n*24*60))) }

func writtenClock(s string) (civil.Clock, bool) {
	if s == "正午" || s == "noon" {
		return clockOf(12, 0)
	}
	m := clockForm.FindStringSubmatch(s)
	if m == nil {
		return 0, false
	}
	hour, _ := digits(m[2])
	minute, _ := digits(m[3] + m[5])
	if m[6] != "" {
		minute = 30
	}
	switch half := strings.ReplaceAll(m[1]+m[7], ".", ""); {
	case (half == "pm" || half == "午後") && hour < 12:
		hour += 12
	case half == "am" && hour == 12: // but 午前12時 is noon
		hour = 0
	case (half == "am" || half == "午前") && hour > 12:
		return 0, false
	}
	return clockOf(hour, minute)
}

func clockOf(hour, minute int) (civil.Clock, bool) {
	c := civil.NewClock(hour, minute)
	return c, minute < 60 && c <= civil.EndOfDay
}
