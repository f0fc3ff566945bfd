package civil

import (
	"testing"
	"time"
)

func TestDatesAgreeWithTime(t *testing.T) {
	start := time.Date(1955, 1, 1, 0, 0, 0, 0, time.UTC)
	for days := 0; days < 40000; days += 13 {
		want := start.AddDate(0, 0, days)
		got := DateOf(start).Add(days)
		if parsed, err := ParseDate(got.String()); err != nil || parsed != got || got.Weekday() != want.Weekday() || !got.Time().Equal(want) {
			t.Fatalf("%s is not %s: %v", got, want, err)
		}
	}
	for _, bad := range []string{"", "2023-02-29", "5/11/2024", "0000-01-01"} {
		if _, err := ParseDate(bad); err == nil {
			t.Errorf("%q was read", bad)
		}
	}
}

func TestClock(t *testing.T) {
	for text, want := range map[string]Clock{"07:21": 7*3600 + 21*60, "24:00": EndOfDay} {
		if got, err := ParseClock(text); err != nil || got != want || (got+59).String() != text {
			t.Errorf("%s gave %d, %v", text, got, err)
		}
	}
	if _, err := ParseClock("25:00"); err == nil {
		t.Error("25:00 was read")
	}
	if Seconds(8.3) != 498 || Seconds(0.01) != 1 {
		t.Errorf("got %d and %d seconds", Seconds(8.3), Seconds(0.01))
	}
}
