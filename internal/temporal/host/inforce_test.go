package host

import (
	"testing"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/temporal/connection"
	"github.com/lpgplan/lpgplan/workflows"
)

func TestTheGaugesFollowTheNextDeliveryDay(t *testing.T) {
	tokyo := time.FixedZone("", 9*3600)
	now := time.Date(2024, 11, 19, 6, 0, 0, 0, tokyo) // still the 18th in UTC
	run := func(day, urgent, minutesAgo int, out string) (r connection.Run) {
		r.Date = civil.NewDate(2024, 11, day)
		r.Eve = (r.Date - 1).At(0, tokyo)
		r.InForceSince = now.Add(-time.Duration(minutesAgo) * time.Minute)
		r.Urgent, r.Out = urgent, out
		return r
	}
	released := connection.Run{Closed: now, Status: workflows.Status{State: workflows.StatePublished, Date: civil.NewDate(2024, 11, 19), Urgent: 7}}
	kept := connection.Run{Closed: now, Status: workflows.Status{State: workflows.StateKept, Date: civil.NewDate(2024, 11, 20)}}
	for name, runs := range map[string][]connection.Run{
		"a backfill":                  {run(4, 0, 1, "a"), run(20, 7, 9, "a")},
		"tomorrow's before today's":   {run(19, 0, 1, "a"), run(20, 7, 9, "a")},
		"today's before next week's":  {run(26, 0, 1, "a"), run(19, 7, 9, "a")},
		"the nearest ahead":           {run(18, 0, 1, "a"), run(27, 0, 2, "a"), run(26, 7, 9, "a")},
		"the latest past":             {run(4, 0, 1, "a"), run(15, 7, 9, "a")},
		"the last revision":           {run(20, 9, 9, "a"), run(20, 7, 1, "a")},
		"a trial into another folder": {run(20, 0, 1, "b"), run(20, 7, 9, "a")},
		"runs of the first release":   {kept, released},
	} {
		if got, found := nextPlanInForce(runs, nil, now); !found || got.urgent != 7 {
			t.Errorf("%s: got %+v", name, got)
		}
	}
	replans := []connection.Run{run(20, 7, 2, "a"), run(19, 9, 1, "a"), run(26, 9, 1, "a")}
	for i := range replans {
		replans[i].Eve = time.Time{}
	}
	if got, _ := nextPlanInForce([]connection.Run{run(20, 0, 9, "a")}, replans, now); got.urgent != 7 || now.Sub(got.since) != 2*time.Minute {
		t.Errorf("after replans: got %+v", got)
	}
}
