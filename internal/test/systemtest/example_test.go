package systemtest

import (
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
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
	data, err := filepath.Abs("../../../docs/tutorial")
	must(t, err)
	out, date := t.TempDir(), activities.NewDate(2024, 11, 19)
	if _, err := activities.PlanInForce(t.Context(), out, date); !errors.Is(err, activities.ErrNoPlan) {
		t.Fatalf("before any run: %v", err)
	}

	printed := spawn(t, r.env, "example", data, out, date.String()).exits(0).stdout.String()

	p, err := activities.PlanInForce(t.Context(), out, date)
	must(t, err)
	if len(p.Trips) == 0 {
		t.Fatal("the tutorial's retailer got no trip")
	}
	for _, stop := range p.Trips[0].Stops {
		contains(t, printed, fmt.Sprint(stop.Arrival, " ", stop.CustomerID))
	}
}
