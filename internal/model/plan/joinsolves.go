package plan

import (
	"fmt"
	"slices"
	"strings"
)

// statusesBestFirst ranks the ways in which a solve ends.
var statusesBestFirst = []string{StatusSkipped, StatusOptimal, StatusTimeLimit, StatusError, StatusInfeasible}

// JoinSolves returns one record for the solves of a problem's districts. It has
// their worst status with its detail, their widest gap, their mean gain and the sum of their seconds.
func JoinSolves(parts []Solve) Solve {
	if len(parts) == 1 {
		return parts[0]
	}
	whole := slices.MaxFunc(parts, func(a, b Solve) int {
		return slices.Index(statusesBestFirst, a.Status) - slices.Index(statusesBestFirst, b.Status)
	})
	whole.DayBound, whole.Gain, whole.Seconds = 0, 0, 0
	for _, part := range parts {
		whole.DayBound += part.DayBound
		whole.Gain += part.Gain / float64(len(parts))
		whole.Seconds += part.Seconds
		if part.Method == MethodMIP && whole.Status != StatusInfeasible {
			whole.Method = MethodMIP
		}
		if part.Gap == nil || whole.Gap != nil && *part.Gap > *whole.Gap {
			whole.Gap = part.Gap
		}
	}
	if whole.Detail != "" {
		whole.Detail = "; in one, " + strings.TrimSpace(whole.Detail)
	}
	whole.Detail = fmt.Sprintf("%d districts%s", len(parts), whole.Detail)
	return whole
}
