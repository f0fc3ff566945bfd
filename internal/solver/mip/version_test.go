package mip_test

import (
	"strings"
	"testing"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/platform/tools"
	"github.com/lpgplan/lpgplan/internal/solver/mip"
	"github.com/lpgplan/lpgplan/internal/test/testkit"
)

func TestANamedHiGHSThatIsTooOldSaysSo(t *testing.T) {
	t.Setenv(tools.HiGHS.Setting, testkit.OldHiGHS(t))
	s := solve(t, pickOne(), mip.Options{Budget: plan.Budget{Time: time.Minute}, Branch: true})
	if s.Status != plan.StatusError || !strings.Contains(s.Failure, "1.10.0 is too old") || !strings.Contains(s.Failure, tools.HiGHS.Setting) {
		t.Errorf("%s: %s", s.Status, s.Failure)
	}
}
