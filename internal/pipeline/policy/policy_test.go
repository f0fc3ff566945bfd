package policy

import (
	"errors"
	"strings"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/plan"
)

func values(t *testing.T, spec string, set plan.Tuning) map[string]string {
	t.Helper()
	p, err := Resolve(spec, set)
	if err != nil {
		t.Fatal(err)
	}
	got := map[string]string{}
	for _, s := range p.Settings() {
		if _, twice := got[s.Key]; twice {
			t.Errorf("two methods share the key %s", s.Key)
		}
		got[s.Key] = s.Value
	}
	return got
}

func TestLaterSourcesWin(t *testing.T) {
	set := plan.Tuning{File: "lpgplan.yaml", DryDayPriceMin: 33, Policies: map[string]map[string]string{
		"paper":    {"d_ph": "4"},
		"cautious": {"base": "exp-2", "q_high": "0.1", "q_mdr": "0.2"},
	}}
	got := values(t, "cautious:q_mdr=0.05", set)
	for key, want := range map[string]string{"list": "box", "dry_day_price_min": "33", "d_ph": "4", "alpha_high": "0.05", "q_high": "0.1", "q_mdr": "0.05"} {
		if got[key] != want {
			t.Errorf("%s is %s, not %s", key, got[key], want)
		}
	}
}

func TestPaperHasThePapersBestSettings(t *testing.T) {
	got := values(t, Paper, plan.Tuning{})
	for key, want := range map[string]string{"alpha_high": "0", "q_high": "0.3", "alpha_mdr": "0.07", "q_mdr": "0.3", "d_lbd": "2", "d_ph": "3"} {
		if got[key] != want {
			t.Errorf("%s is %s, not %s", key, got[key], want)
		}
	}
	for name := range presets {
		values(t, name, plan.Tuning{})
	}
}

func TestMistakesAreNamed(t *testing.T) {
	set := plan.Tuning{File: "lpgplan.yaml", Policies: map[string]map[string]string{"loop": {"base": "loop"}, "papre": {"d_ph": "1"}}}
	for spec, want := range map[string]string{
		"dfault": `nearest is "default"`, "paper:q_hihg=1": `nearest is "q_high"`, "paper:q_high=NaN": "write a number",
		"paper:q_high=7": "q_high", "paper:list=best": "write box", "loop": "its own base", "papre": `such as "paper"`,
	} {
		_, err := Resolve(spec, set)
		if _, bad := errors.AsType[*fault.Error](err); !bad || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", spec, err, want)
		}
	}
	if err := CheckAll(set); err == nil || !strings.Contains(err.Error(), "policies.papre") {
		t.Errorf("got %v", err)
	}
}
