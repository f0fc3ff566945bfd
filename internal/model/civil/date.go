// Package civil has dates with no clock and times of day with no date, as a
// retailer's calendar shows them.
package civil

import (
	"fmt"
	"time"
)

// Date is a day of the Gregorian calendar. Dates compare with < and move by
// adding whole days. The zero Date means "no date" and precedes all others.
type Date int32

// unixEpoch is 1970-01-01, when 0001-01-01 is day 1.
const unixEpoch Date = 719163

const secondsPerDay = 24 * 60 * 60

// NewDate returns the date of a year, month and day, normalised as by time.Date.
func NewDate(year int, month time.Month, day int) Date {
	return FromUnixDays(int32(time.Date(year, month, day, 0, 0, 0, 0, time.UTC).Unix() / secondsPerDay))
}

// DateOf returns the date that t has in its own location.
func DateOf(t time.Time) Date { return NewDate(t.Date()) }

// FromUnixDays returns the date that many days after 1970-01-01.
func FromUnixDays(days int32) Date { return unixEpoch + Date(days) }

// ParseDate reads a date written as 2024-11-05.
func ParseDate(s string) (Date, error) {
	t, err := time.Parse(time.DateOnly, s)
	if err != nil || t.Year() < 1 {
		return 0, fmt.Errorf("%q is not a date: write it as YYYY-MM-DD", s)
	}
	return DateOf(t), nil
}

// UnixDays returns the number of days since 1970-01-01.
func (d Date) UnixDays() int32 { return int32(d - unixEpoch) }

// IsZero reports whether d is "no date".
func (d Date) IsZero() bool { return d == 0 }

// Add returns the date that many days later.
func (d Date) Add(days int) Date { return d + Date(days) }

// Sub returns the number of days from earlier to d.
func (d Date) Sub(earlier Date) int { return int(d - earlier) }

// Weekday returns the day of the week.
func (d Date) Weekday() time.Weekday { return time.Weekday((d%7 + 7) % 7) }

// Time returns the start of d in UTC.
func (d Date) Time() time.Time { return time.Unix(int64(d.UnixDays())*secondsPerDay, 0).UTC() }

// At returns the instant at which a wall clock in loc shows c on d.
func (d Date) At(c Clock, loc *time.Location) time.Time {
	year, month, day := d.Time().Date()
	return time.Date(year, month, day, 0, 0, int(c), 0, loc)
}

// String returns 2024-11-05, or nothing for the zero Date.
func (d Date) String() string {
	if d.IsZero() {
		return ""
	}
	return d.Time().Format(time.DateOnly)
}

// MarshalText implements encoding.TextMarshaler.
func (d Date) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler. No text is the zero Date.
func (d *Date) UnmarshalText(text []byte) (err error) {
	*d = 0
	if len(text) > 0 {
		*d, err = ParseDate(string(text))
	}
	return err
}

// Weekdays is a set of days of the week.
type Weekdays uint8

// NewWeekdays returns the set of the given days.
func NewWeekdays(days ...time.Weekday) Weekdays {
	var set Weekdays
	for _, day := range days {
		set |= 1 << day
	}
	return set
}

// MondayToFriday is the usual working week.
const MondayToFriday Weekdays = 0b0111110

// Has reports whether day is in the set.
func (w Weekdays) Has(day time.Weekday) bool { return w&(1<<day) != 0 }
