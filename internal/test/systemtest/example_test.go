package systemtest

import (
	"errors"
	"fmt"
	"os/exec"
	"testing"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/temporal/devserver"
)

func TestTheGoExamplePlansADayAndReadsIt(t *testing.T) {
	r := newRig(t, devserver.Options{})
	if out, err := exec.Command("go", "build", "-o", binDir, "../../../docs/example").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	r.worker()
	data := tiny().folder(t)
	out := t.TempDir()
	date, err := activities.ParseDate(tuesday)
	must(t, err)
	if _, err := activities.PlanInForce(t.Context(), out, date); !errors.Is(err, activities.ErrNoPlan) {
		t.Fatalf("before any run: %v", err)
	}

	printed := spawn(t, r.env, "example", data, out, date.String()).exits(0).stdout.String()

	p, err := activities.PlanInForce(t.Context(), out, date)
	must(t, err)
	if len(p.Trips) == 0 {
		t.Fatal("the retailer got no trip")
	}
	for _, stop := range p.Trips[0].Stops {
		contains(t, printed, fmt.Sprint(stop.Arrival, " ", stop.CustomerID))
	}
}
