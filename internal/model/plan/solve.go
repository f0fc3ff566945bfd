package plan

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
)

// The stages that are solved.
const (
	StageList  = "list"
	StageRoute = "route"
)

// The methods that can give a stage's answer.
const (
	MethodMIP       = "mip"
	MethodHeuristic = "heuristic"
)

// How a solve ended.
const (
	StatusOptimal    = "optimal"
	StatusTimeLimit  = "time_limit" // or the iteration limit that stands in for it
	StatusInfeasible = "infeasible"
	StatusError      = "error"   // the solver was missing, crashed or gave a wrong answer
	StatusSkipped    = "skipped" // the solver was not asked
)

// Solve records how one solve ended and whose answer was kept.
type Solve struct {
	Stage  string `json:"stage"`
	Method string `json:"method"`
	Status string `json:"status"`
	Depot  string `json:"depot,omitempty"`
	// Problem names the model or search, such as "4.1".
	Problem string `json:"problem,omitempty"`
	// LowerBound is the list's least number of stops for a trip.
	LowerBound *int `json:"lower_bound,omitempty"`
	// DayBound is the least number of stops that the list had to give the delivery date, to keep the days even.
	DayBound int `json:"day_bound,omitempty"`
	// Gap is the relative distance to the best bound, when one was proven.
	Gap *float64 `json:"gap,omitempty"`
	// Gain is the share of its cost by which the MIP bettered the answer that it started from.
	Gain    float64 `json:"gain"`
	Seconds float64 `json:"seconds"`
	Detail  string  `json:"detail,omitempty"`
}

// Gain returns the share by which a cost has fallen, or zero if it has not.
func Gain(before, after float64) float64 {
	const noise = 1e-6
	if before-after < noise {
		return 0
	}
	return (before - after) / max(math.Abs(before), math.Abs(after))
}

// ProblemSearch is the router's search, which the default policy runs before the route MIP.
const ProblemSearch = "search"

// FellBack reports whether the MIP was asked, and neither gave the answer that was kept nor confirmed it.
func (s Solve) FellBack() bool {
	asked := s.Status != StatusSkipped && s.Problem != ProblemSearch
	return asked && s.Method != MethodMIP && s.Status != StatusOptimal
}

// Describe says in a few words how solves ended, as "mip optimal x2, heuristic time_limit".
func Describe(solves []Solve) string {
	var endings []string
	count := map[string]int{}
	for _, s := range solves {
		ending := s.Method + " " + s.Status
		if count[ending]++; !slices.Contains(endings, ending) {
			endings = append(endings, ending)
		}
	}
	for i, ending := range endings {
		if count[ending] > 1 {
			endings[i] = fmt.Sprintf("%s x%d", ending, count[ending])
		}
	}
	return strings.Join(endings, ", ")
}

// Budget is what one solve may spend.
type Budget struct {
	Time time.Duration
	// Iterations, when above zero, replaces Time, so that the answer is the
	// same on every run. It counts a search's steps; a MIP gets a node limit
	// in proportion.
	Iterations int
	Seed       uint64
	Threads    int
}
