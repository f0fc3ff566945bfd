package policy

import (
	"strings"

	"github.com/lpgplan/lpgplan/internal/model/fault"
)

// Sweep returns each spec once for each value in sweep, written key=1,2,3.
// With no specs it sweeps the default policy. What was recorded has no settings, and stays one.
func Sweep(specs []string, sweep string) ([]string, error) {
	key, values, _ := strings.Cut(sweep, "=")
	if key == "" || values == "" {
		return nil, fault.Newf("the sweep %q has no setting or no values: write it like q_high=0.1,0.3,0.5", sweep)
	}
	if len(specs) == 0 {
		specs = []string{Default}
	}
	var swept []string
	for _, spec := range specs {
		if spec == Recorded {
			swept = append(swept, spec)
			continue
		}
		joint := ":"
		if strings.Contains(spec, joint) {
			joint = ","
		}
		for value := range strings.SplitSeq(values, ",") {
			swept = append(swept, spec+joint+key+"="+value)
		}
	}
	return swept, nil
}
