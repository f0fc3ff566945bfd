package nightly

import (
	"fmt"
	"testing"
	"time"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/civil"
)

func TestWhenAPlanIsDue(t *testing.T) {
	set := settings.Settings{Timezone: "Asia/Tokyo", Trucks: []settings.Truck{{Start: civil.NewClock(8, 0)}}}
	week := activities.Week{Settings: set}
	week.Calendar.Workdays = civil.NewWeekdays(time.Monday, time.Tuesday, time.Wednesday, time.Thursday, time.Friday)
	at := func(text string) time.Time {
		moment, err := time.ParseInLocation("2006-01-02 15:04", "2024-11-"+text, set.Location())
		if err != nil {
			t.Fatal(err)
		}
		return moment
	}
	// The 15th is a Friday. The schedule runs at 17:00.
	for _, c := range []struct {
		planBy       string
		opsWait      time.Duration
		created, now string
		want         string
	}{
		{"auto", 2 * time.Hour, "01 00:00", "18 19:59", "[2024-11-18]"},
		{"auto", 2 * time.Hour, "01 00:00", "18 20:00", "[2024-11-18 2024-11-19]"},
		{"auto", 2 * time.Hour, "01 00:00", "16 09:00", "[2024-11-18]"},
		{"auto", 2 * time.Hour, "18 10:00", "18 20:00", "[2024-11-19]"},
		{"auto", 2 * time.Hour, "18 21:00", "18 21:01", "[]"},
		{"auto", 20 * time.Hour, "01 00:00", "19 07:29", "[]"},
		{"auto", 20 * time.Hour, "01 00:00", "19 07:30", "[2024-11-19]"},
		{"18:30", 2 * time.Hour, "18 10:00", "18 18:30", "[2024-11-19]"},
		{"05:00", 2 * time.Hour, "01 00:00", "19 04:59", "[]"},
		{"05:00", 2 * time.Hour, "01 00:00", "19 05:00", "[2024-11-19]"},
		{"05:00", 2 * time.Hour, "01 00:00", "16 05:00", "[2024-11-18]"},
	} {
		var planBy PlanBy
		if err := planBy.Set(c.planBy); err != nil {
			t.Fatal(err)
		}
		schedule := Daily{At: civil.NewClock(17, 0), Created: at(c.created), Request: activities.PlanRequest{OpsWait: activities.Duration(c.opsWait)}}
		if got := fmt.Sprint(planBy.dueDates(schedule, week, at(c.now))); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}
