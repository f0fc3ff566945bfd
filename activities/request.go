package activities

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/plan"
)

// Limits on a solve's time.
const (
	DefaultTimeLimit = 10 * time.Second
	LongestTimeLimit = 2 * time.Hour
)

// Duration is a length of time that JSON holds as text, such as "90s".
type Duration time.Duration

// Value returns it as a time.Duration.
func (d Duration) Value() time.Duration { return time.Duration(d) }

// MarshalText implements encoding.TextMarshaler.
func (d Duration) MarshalText() ([]byte, error) { return []byte(d.Value().String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (d *Duration) UnmarshalText(text []byte) error {
	value, err := time.ParseDuration(string(text))
	if err != nil || value < 0 {
		return fmt.Errorf("%q is not a length of time: write it like 90s, 5m or 2h", text)
	}
	*d = Duration(value)
	return nil
}

// Limit is what each solve may spend.
type Limit struct {
	Time Duration `json:"time_limit,omitempty"`
	// Iterations replaces the time limit, so that every run gives the same plan.
	Iterations int    `json:"iterations,omitempty"`
	Seed       uint64 `json:"seed,omitempty"`
}

// Checked returns the limit with its default filled in.
func (l Limit) Checked() (Limit, error) {
	if l.Time < 0 || l.Time.Value() > LongestTimeLimit || l.Iterations < 0 {
		return l, fault.Newf("the time limit must be above zero and at most %s, and iterations cannot be negative", LongestTimeLimit)
	}
	l.Time = cmp.Or(l.Time, Duration(DefaultTimeLimit))
	return l, nil
}

// budget returns what a solve on one thread may spend.
func (l Limit) budget() plan.Budget {
	return plan.Budget{Time: cmp.Or(l.Time.Value(), DefaultTimeLimit), Iterations: l.Iterations, Seed: l.Seed, Threads: 1}
}

// Input says where a retailer's tables and settings are.
type Input struct {
	Data string `json:"data"`
	// Config is the settings file, if it is not the one beside the tables.
	Config string `json:"config,omitempty"`
}

// PlanRequest is the input of the DailyPlan workflow.
type PlanRequest struct {
	Input
	Out string `json:"out"`
	// Date is the delivery date. Without it, a run plans the working day after its own.
	Date   civil.Date `json:"date,omitzero"`
	AsOf   civil.Date `json:"as_of,omitzero"`
	Policy string     `json:"policy,omitempty"`
	Limit
	// OpsWait is how long a failed solve waits for an answer before the
	// heuristic's plan is published. Without it there is no wait.
	OpsWait Duration `json:"ops_wait,omitempty"`
	// Depots plans only these; the others keep the plans that they have.
	Depots []string `json:"depots,omitempty"`
	// KeepExisting leaves a plan already published for the date in force.
	KeepExisting bool `json:"keep_existing,omitempty"`
	// SkipBadRows sets bad rows aside and plans. Left out, it is true of a scheduled run and false of any other.
	SkipBadRows *bool `json:"skip_bad_rows,omitempty"`
}

// SkipsBadRows reports whether a request whose default is settled sets bad rows aside.
func (r PlanRequest) SkipsBadRows() bool { return r.SkipBadRows != nil && *r.SkipBadRows }

// Asked returns the depots that the request is for, out of all that the retailer has.
func (r PlanRequest) Asked(all []string) []string {
	if len(r.Depots) > 0 {
		return slices.Clone(r.Depots)
	}
	return slices.Clone(all)
}

// UnmarshalJSON refuses unknown fields: a mistyped "date" must not plan another day.
func (r *PlanRequest) UnmarshalJSON(data []byte) error {
	type plain PlanRequest
	return DecodeStrictly(data, (*plain)(r))
}

// DecodeStrictly reads JSON that a person typed, and refuses fields that into lacks.
func DecodeStrictly[T any](data []byte, into *T) error {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	return decoder.Decode(into)
}
