package civil

import (
	"fmt"
	"math"
	"time"
)

// Clock is a time of day in seconds after midnight. Its text form is HH:MM.
type Clock int32

// EndOfDay is 24:00.
const EndOfDay Clock = secondsPerDay

// NewClock returns the time of day hour:minute.
func NewClock(hour, minute int) Clock { return Clock((hour*60 + minute) * 60) }

// ParseClock reads a time written as 07:30. The end of the day is 24:00.
func ParseClock(s string) (Clock, error) {
	if s == "24:00" {
		return EndOfDay, nil
	}
	t, err := time.Parse("15:04", s)
	if err != nil {
		return 0, fmt.Errorf("%q is not a time of day: write it as HH:MM", s)
	}
	return NewClock(t.Hour(), t.Minute()), nil
}

// Seconds converts minutes to whole seconds, rounding up so that a schedule
// never allows less time than the work takes.
func Seconds(minutes float64) int {
	const floatNoise = 1e-6
	return int(math.Ceil(minutes*60 - floatNoise))
}

// Minutes returns the minutes since midnight, or the length of a difference of two clocks.
func (c Clock) Minutes() float64 { return float64(c) / 60 }

// String returns HH:MM, dropping the seconds.
func (c Clock) String() string { return fmt.Sprintf("%02d:%02d", c/3600, c/60%60) }

// MarshalText implements encoding.TextMarshaler.
func (c Clock) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (c *Clock) UnmarshalText(text []byte) (err error) {
	*c, err = ParseClock(string(text))
	return err
}

// Window is a part of a day. Work starts and ends inside it.
type Window struct {
	Start Clock `json:"start"`
	End   Clock `json:"end"`
}

// AllDay is the window of someone who has none.
var AllDay = Window{0, EndOfDay}

// String returns 09:00-12:00.
func (w Window) String() string { return w.Start.String() + "-" + w.End.String() }
