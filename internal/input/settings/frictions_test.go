package settings

import (
	"strings"
	"testing"
)

func TestFrictionsAreChangedInOrder(t *testing.T) {
	own := Frictions{Missed: 0.1, PaceSD: 0.3}
	for changes, want := range map[string]string{
		"":                    "missed=0.1, pace_sd=0.3",
		"missed=0, calls=yes": "pace_sd=0.3, calls=true",
		"none,shutdown_days=4,shutdown_from=2024-12-28": "shutdown_days=4, shutdown_from=2024-12-28",
	} {
		if got, err := own.With(changes); err != nil || got.String() != want {
			t.Errorf("%q gives %s: %v", changes, got, err)
		}
	}
	rough, _ := own.With("rough")
	if again, err := own.With("none," + rough.String()); err != nil || again != rough || !rough.Calls {
		t.Errorf("%s is read back as %s: %v", rough, again, err)
	}
}

func TestABadFrictionIsNamed(t *testing.T) {
	for changes, want := range map[string]string{
		"mised=0.1":                 "the nearest known key is missed",
		"missed=3":                  "frictions.missed is out of range",
		"missed=0.7,phantom=0.7":    "add up to 1 at most",
		"missed=":                   "as missed=0.05",
		"ruff":                      "write rough, none",
		"yield_mean=0.1":            "from 0.5 to 1.5",
		"pace_sd=NaN":               "frictions.pace_sd is not a number",
		"shutdown_from=next Friday": "frictions.shutdown_from is not a date",
	} {
		if _, err := (Frictions{}).With(changes); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", changes, err, want)
		}
	}
}
