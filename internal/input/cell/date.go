package cell

import (
	"math"
	"regexp"
	"strings"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
)

// Orders is a set of orders of year, month and day.
type Orders uint8

// The orders in which dates are written.
const (
	YMD Orders = 1 << iota
	DMY
	MDY
	AnyOrder = YMD | DMY | MDY
)

// Dates is what a cell means under each order; the zero Date where it means nothing.
type Dates struct {
	ymd, dmy, mdy civil.Date
	// Clock is the time of day that came with it, to the minute. With none it is 00:00.
	Clock civil.Clock
}

// Orders returns those under which the cell is a date.
func (d Dates) Orders() (orders Orders) {
	for i, date := range [...]civil.Date{d.ymd, d.dmy, d.mdy} {
		if !date.IsZero() {
			orders |= 1 << i
		}
	}
	return orders
}

// Sure returns the date if it is the same under every order.
func (d Dates) Sure() (civil.Date, bool) {
	return d.ymd, !d.ymd.IsZero() && d.ymd == d.dmy && d.ymd == d.mdy
}

// In returns the date if the given orders leave it exactly one meaning.
func (d Dates) In(orders Orders) (found civil.Date, ok bool) {
	for i, date := range [...]civil.Date{d.ymd, d.dmy, d.mdy} {
		if orders&(1<<i) == 0 || date.IsZero() {
			continue
		}
		if !found.IsZero() && date != found {
			return 0, false
		}
		found = date
	}
	return found, !found.IsZero()
}

// Calendar has what a date's meaning depends on besides its cell.
type Calendar struct {
	Zone     *time.Location // in which an instant gets its date
	From1904 bool           // a workbook counts its days from 1904, not 1900
}

const (
	firstYear, lastYear = 1900, 9999 // 9999-12-31 is a common "never"
	// Plain numbers are serial days only from 1954 to 2119, and Unix seconds
	// only from 2001 to 2096, so that a stray count or year is not taken for a date.
	firstSerial, lastSerial         = 20_000, 80_000
	firstUnixSecond, lastUnixSecond = 1e9, 4e9
	neverSerial                     = 2_958_465 // 9999-12-31
	daysFrom1900To1904              = 1462
	centuryPivot                    = 70 // two-digit years from here on are 19xx
	secondsPerDay                   = 24 * 60 * 60
)

var (
	firstDate  = civil.NewDate(firstYear, time.January, 1)
	lastDate   = civil.NewDate(lastYear, time.December, 31)
	serialZero = civil.NewDate(1899, time.December, 30)
)

// Dates reads a date, and any time of day after it, in the calendar's zone.
func (v Value) Dates(cal Calendar) Dates {
	switch v.Kind {
	case Day:
		if v.Int == int64(int32(v.Int)) {
			return certain(civil.FromUnixDays(int32(v.Int)))
		}
	case WallTime:
		return Calendar{Zone: time.UTC}.instant(time.Unix(v.Int, 0))
	case Instant:
		return cal.instant(time.Unix(v.Int, 0))
	case Float:
		return cal.number(v.Float)
	case Integer:
		return cal.number(float64(v.Int))
	case Text:
		if date := isoDate(v.Text); !date.IsZero() {
			return certain(date)
		}
		if stamp, ok := cal.isoStamp(v.Text); ok {
			return stamp
		}
		if n, ok := v.Number().Sure(); ok {
			return cal.number(n)
		}
		return cal.text(strings.ToLower(v.plain()))
	}
	return Dates{}
}

func certain(d civil.Date) Dates {
	if d < firstDate || d > lastDate {
		return Dates{}
	}
	return Dates{ymd: d, dmy: d, mdy: d}
}

func (d Dates) at(clock civil.Clock) Dates {
	d.Clock = clock
	return d
}

// exact returns the zero Date for a day that does not exist.
func exact(year, month, day int) civil.Date {
	const shortestMonth = 28
	if year < firstYear || year > lastYear || month < 1 || month > 12 || day < 1 {
		return 0
	}
	date := civil.NewDate(year, time.Month(month), day)
	if day > shortestMonth && date.Time().Day() != day {
		return 0
	}
	return date
}

// isoDate is the fast path for 2024-11-05 and 2024/11/05.
func isoDate(s string) civil.Date {
	if len(s) != len(time.DateOnly) || s[4] != s[7] || s[4] != '-' && s[4] != '/' {
		return 0
	}
	year, _ := digits(s[:4])
	month, _ := digits(s[5:7])
	day, _ := digits(s[8:])
	return exact(year, month, day)
}

// isoStamp is the fast path for 2024-11-05T09:00:00+09:00, of which a feed has millions.
func (c Calendar) isoStamp(s string) (Dates, bool) {
	if len(s) <= len(time.DateTime) || s[len(time.DateOnly)] != 'T' {
		return Dates{}, false
	}
	t, err := time.Parse(time.RFC3339, s)
	if err != nil {
		return Dates{}, false
	}
	return c.instant(t), true
}

func (c Calendar) instant(t time.Time) Dates {
	if t = t.In(c.Zone); t.Year() < firstYear || t.Year() > lastYear {
		return Dates{}
	}
	hour, minute, _ := t.Clock()
	return certain(civil.DateOf(t)).at(civil.NewClock(hour, minute))
}

// number reads a spreadsheet's serial day, 20241105, 20241105093000 or Unix time.
func (c Calendar) number(n float64) Dates {
	const halfSecond = 0.5 / secondsPerDay // midnight may be stored a hair early
	var hhmm int
	switch {
	case n >= firstSerial && n < lastSerial || n == neverSerial:
		if c.From1904 {
			n += daysFrom1900To1904
		}
		days, part := math.Modf(n + halfSecond)
		return certain(serialZero.Add(int(days))).at(civil.NewClock(0, int(part*24*60)))
	case n != math.Trunc(n):
		return Dates{}
	case n >= firstUnixSecond && n < lastUnixSecond:
		return c.instant(time.Unix(int64(n), 0))
	case n >= firstUnixSecond*1000 && n < lastUnixSecond*1000:
		return c.instant(time.UnixMilli(int64(n)))
	case n >= 1e13 && n < 1e14:
		hhmm = int(math.Mod(n, 1e6)) / 100
		n /= 1e6
	case n >= 1e11 && n < 1e12:
		hhmm = int(math.Mod(n, 1e4))
		n /= 1e4
	}
	if n < 1e7 || n >= 1e8 {
		return Dates{}
	}
	clock, _ := clockOf(hhmm/100, hhmm%100)
	return certain(exact(int(n)/10000, int(n)/100%100, int(n)%100)).at(min(clock, civil.EndOfDay))
}

var (
	// timePart is the time of day that may end a date, with its offset from UTC.
	timePart = regexp.MustCompile(`(?:t|,? +|\b)((?:午前|午後)?\d{1,2}(?::\d\d(?::\d\d(?:[.,]\d+)?)?|時(?:\d{1,2}分)?(?:\d{1,2}秒)?)(?: ?[ap]m)?) ?(z|utc|gmt|jst|[+-]\d\d(?::?\d\d)?)?$`)
	// weekdayPart is a day's name before or after a date.
	weekdayPart = regexp.MustCompile(`^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +| ?\([^()]{1,9}\)$| ?[月火水木金土日]曜日?$`)
)

func (c Calendar) text(s string) Dates {
	var clock []string
	if strings.ContainsAny(s, ":時") {
		if clock = timePart.FindStringSubmatch(s); clock == nil {
			return Dates{}
		}
		s = strings.TrimSpace(strings.TrimSuffix(s, clock[0]))
	}
	if strings.ContainsAny(s, " (曜") {
		s = weekdayPart.ReplaceAllString(s, "")
	}
	dates := writtenDate(s)
	if clock == nil {
		return dates
	}
	at, ok := writtenClock(clock[1])
	if !ok {
		return Dates{}
	}
	if clock[2] == "" {
		return dates.at(at)
	}
	for _, d := range [...]*civil.Date{&dates.ymd, &dates.dmy, &dates.mdy} {
		if !d.IsZero() {
			local := c.instant(d.At(at, time.FixedZone("", offsetSeconds(clock[2]))))
			*d, dates.Clock = local.ymd, local.Clock
		}
	}
	return dates
}

func offsetSeconds(zone string) int {
	if zone == "jst" {
		zone = "+09"
	}
	if zone[0] != '+' && zone[0] != '-' {
		return 0
	}
	hours, _ := digits(zone[1:3])
	minutes, _ := digits(strings.TrimPrefix(zone[3:], ":"))
	if zone[0] == '-' {
		return -int(civil.NewClock(hours, minutes))
	}
	return int(civil.NewClock(hours, minutes))
}
