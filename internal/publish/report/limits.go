package report

import (
	"strings"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

// OpenHours returns when the site takes a visit on the plan's date, or nothing if it does at any time.
func (s *site) OpenHours() civil.Windows {
	if windows := s.WindowsOn(s.date); windows.Length() < civil.EndOfDay && windows.Length() > 0 {
		return windows
	}
	return nil
}

// Limits returns what ties a stop to its truck, so that it is not handed to another unawares.
func (s *visit) Limits(l words.Language) (limits []string) {
	if pinned := s.Site.PinnedTo(s.Site.date); pinned != "" {
		limits = append(limits, l.Say("limit.pinned", pinned))
	}
	if len(s.Site.Trucks) > 0 {
		limits = append(limits, l.Say("limit.trucks", strings.Join(s.Site.Trucks, ", ")))
	}
	if s.Site.Unusual(s.Round.Truck) {
		limits = append(limits, l.Say("limit.unusual", s.Site.UsualTruck))
	}
	return limits
}

// HoursOff returns the parts of its shift that closures take from the truck on a day when it works.
func (t *truck) HoursOff(day civil.Date) civil.Windows {
	if t.Off {
		return nil
	}
	return t.ClosedWithin(day)
}

// AnyHoursOff reports whether some truck is off for a part of the day.
func (v *view) AnyHoursOff() bool {
	for _, t := range v.Trucks {
		if len(t.HoursOff(v.Date)) > 0 {
			return true
		}
	}
	return false
}
