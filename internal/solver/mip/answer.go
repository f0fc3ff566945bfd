package mip

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/lpgplan/lpgplan/internal/model/plan"
)

// answer is what HiGHS said, not yet checked.
type answer struct {
	status string
	values []float64
	bound  float64
	hung   bool // it was killed past its limit, with nothing written
}

var statuses = map[string]string{
	"Optimal":                        plan.StatusOptimal,
	"Infeasible":                     plan.StatusInfeasible,
	"Primal infeasible or unbounded": plan.StatusInfeasible,
	"Time limit reached":             plan.StatusTimeLimit,
	"Iteration limit reached":        plan.StatusTimeLimit,
	"Solution limit reached":         plan.StatusTimeLimit, // also the node limit
}

var dualBound = regexp.MustCompile(`(?m)^\s*Dual bound\s+(\S+)`)

// readAnswer reads a solution file, whose second line is the model's status
// and whose fifth says whether feasible values follow. The bound is in the log.
func readAnswer(solution, log []byte, vars int) (answer, error) {
	lines := strings.SplitN(string(solution), "\n", 6)
	if len(lines) < 5 {
		return answer{}, errors.New("HiGHS's solution file is cut short")
	}
	a := answer{status: statuses[lines[1]], bound: -Inf}
	if a.status == "" {
		return answer{}, fmt.Errorf("HiGHS ended with the status %.80q", lines[1])
	}
	if lines[4] == "Feasible" {
		primal, _, _ := strings.Cut(string(solution), "# Dual solution values")
		if a.values = lastSolution([]byte(primal), vars); a.values == nil {
			return answer{}, errors.New("HiGHS's solution file lacks some variables")
		}
	}
	if found := dualBound.FindSubmatch(log); found != nil {
		if bound, err := strconv.ParseFloat(string(found[1]), 64); err == nil && bound < Inf {
			a.bound = bound
		}
	}
	return a, nil
}

// lastSolution returns the last whole list of values in a file, or nil.
func lastSolution(file []byte, vars int) []float64 {
	blocks := strings.Split(string(file), "# Columns ")
	for i := len(blocks) - 1; i > 0; i-- {
		if values := readValues(blocks[i], vars); values != nil {
			return values
		}
	}
	return nil
}

// readValues reads a count and then a line for each variable. A line with no
// end may have lost digits, and does not count.
func readValues(block string, vars int) []float64 {
	lines := strings.SplitN(block, "\n", vars+2)
	if len(lines) < vars+2 {
		return nil
	}
	values := make([]float64, vars)
	for j := range values {
		text, named := strings.CutPrefix(lines[j+1], "x"+strconv.Itoa(j)+" ")
		x, err := strconv.ParseFloat(text, 64)
		if !named || err != nil {
			return nil
		}
		values[j] = x
	}
	return values
}
