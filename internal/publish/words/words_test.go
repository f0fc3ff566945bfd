package words

import (
	"regexp"
	"slices"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/civil"
)

func TestBothLanguagesTakeTheSameArguments(t *testing.T) {
	arguments := func(phrase string) []string {
		return slices.Compact(slices.Sorted(slices.Values(regexp.MustCompile(`\{\d\}`).FindAllString(phrase, -1))))
	}
	for key, pair := range phrases {
		if pair[0] == "" || pair[1] == "" || !slices.Equal(arguments(pair[0]), arguments(pair[1])) {
			t.Errorf("%s: %q does not match %q", key, pair[0], pair[1])
		}
	}
}

func TestWording(t *testing.T) {
	day := civil.NewDate(2024, 11, 5)
	for _, c := range [][2]string{
		{English.Say("unit.stops", "1"), "1 stop"},
		{English.Say("unit.stops", "2"), "2 stops"},
		{Japanese.Say("unit.load", "2", "50"), "50kg × 2本"},
		{English.Say("visit.at", "{1}|x", "2", "09:00"), "{1}|x, trip 2, 09:00"},
		{English.Date(day), "Tuesday 5 November 2024"},
		{Japanese.Date(day), "2024年11月5日(火)"},
		{Japanese.Day(day - 2), "11/3(日)"},
		{English.Duration(59.4), "59 min"},
		{Japanese.Duration(119.6), "2時間00分"},
		{Number(12345.67, 1), "12,345.7"},
		{Number(-0.4, 0), "0"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
