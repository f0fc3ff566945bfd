package activities

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path"
	"slices"

	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/input"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/input/snapshot"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
	"github.com/lpgplan/lpgplan/internal/platform/version"
	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/storage/work"
)

// mostLanes keeps an evaluation's payloads and history well inside Temporal's limits.
const mostLanes = 1000

// EvaluateRequest is the input of the Evaluate workflow.
type EvaluateRequest struct {
	Input
	Out  string     `json:"out"`
	From civil.Date `json:"from"`
	To   civil.Date `json:"to"`
	// Policies are compared side by side: default, paper and recorded if none is named.
	Policies []string `json:"policies,omitempty"`
	Limit
}

// UnmarshalJSON refuses unknown fields.
func (r *EvaluateRequest) UnmarshalJSON(data []byte) error {
	type plain EvaluateRequest
	return DecodeStrictly(data, (*plain)(r))
}

// Check reports what is wrong with the request on its face.
func (r EvaluateRequest) Check() error {
	switch {
	case r.Data == "" || r.Out == "" || r.From.IsZero() || r.To.IsZero():
		return fault.Newf(`an evaluation needs "data", "out", "from" and "to"`)
	case r.From > r.To:
		return fault.Newf("the dates are reversed: from %s is after to %s", r.From, r.To)
	}
	_, err := r.Checked()
	return err
}

// Lane is one policy at one depot, which runs through the period on its own.
type Lane struct {
	Out string `json:"out"`
	// Folder is named by a digest of all that decides the lane's plans, so
	// the same question resumes there and any other starts afresh.
	Folder string           `json:"folder"`
	Policy string           `json:"policy"`
	Depot  string           `json:"depot"`
	Course work.Key[Course] `json:"course"`
	Alone  bool             `json:"alone,omitempty"`
	Limit
}

// PlansFolder holds a file for each day that the lane has finished.
func (l Lane) PlansFolder() string { return path.Join(l.Folder, "plans") }

// Course is what a lane runs on.
type Course struct {
	Depot    retailer.Depot
	From, To civil.Date
	Policy   policy.Policy
	Travel   settings.Travel

	Customers work.Key[retailer.Customer]
	Meters    work.Key[retailer.Meter]
	Weather   work.Key[retailer.Weather]
	Truth     work.Key[sim.Truth]
}

// days returns the dates to plan. Recorded visits may fall on any day.
func (c Course) days() []civil.Date {
	var days []civil.Date
	for day := c.From; day <= c.To; day++ {
		if c.Policy.Name == policy.Recorded || c.Depot.Calendar.Working(day) {
			days = append(days, day)
		}
	}
	return days
}

// Study is an evaluation that is ready to run.
type Study struct {
	Out      string     `json:"out"`
	Folder   string     `json:"folder"`
	From     civil.Date `json:"from"`
	To       civil.Date `json:"to"`
	Policies []string   `json:"policies"`
	Lanes    []Lane     `json:"lanes"`
	// Days is the number of plans to make, over all lanes.
	Days int `json:"days"`
	// Interpolated counts those of the Meters whose true use is partly an estimate.
	Interpolated int `json:"interpolated"`
	Meters       int `json:"meters"`
}

// PrepareStudy reads the whole input once, fixes the gas that the period
// really burnt, and lays out a lane for each policy and depot.
func (a *Activities) PrepareStudy(ctx context.Context, req EvaluateRequest) (Study, error) {
	if err := req.Check(); err != nil {
		return Study{}, err
	}
	req.Limit, _ = req.Checked()
	data, set, err := req.Open(ctx)
	if err != nil {
		return Study{}, err
	}
	study := Study{Out: req.Out, Folder: path.Join("evaluations", fmt.Sprintf("%s_%s", req.From, req.To)), From: req.From, To: req.To}
	policies, err := study.resolve(req.Policies, set)
	if err != nil {
		return study, err
	}
	source, err := input.Read(ctx, data, set, input.Options{Truth: true})
	if err != nil {
		return study, err
	}
	defer func() { _ = source.Close() }()

	files := work.Open(ctx, req.Out, path.Join(study.Folder, "input"))
	for _, depot := range set.Depots {
		course, err := study.course(files, source, depot.ID)
		if err != nil {
			return study, err
		}
		for _, p := range policies {
			course.Policy, course.Travel = p, set.Travel
			lane := Lane{Out: req.Out, Policy: p.Name, Depot: depot.ID, Limit: req.Limit, Course: work.Save(files, "course", course)}
			lane.Folder = path.Join(study.Folder, "lanes", work.Digest(string(lane.Course), fmt.Sprint(req.Limit), version.String()))
			lane.Alone = len(policies)*len(set.Depots) == 1
			study.Lanes, study.Days = append(study.Lanes, lane), study.Days+len(course.days())
		}
	}
	return study, files.Err()
}

func (s *Study) resolve(specs []string, set settings.Settings) ([]policy.Policy, error) {
	if len(specs) == 0 {
		specs = []string{policy.Default, policy.Paper, policy.Recorded}
	}
	var policies []policy.Policy
	for _, spec := range specs {
		name := ""
		if spec == policy.Recorded { // its visits are routed by the default policy's router
			name, spec = spec, policy.Default
		}
		p, err := policy.Resolve(spec, set.Tuning())
		if err != nil {
			return nil, err
		}
		if p.Name = cmp.Or(name, p.Name); !slices.Contains(s.Policies, p.Name) {
			policies, s.Policies = append(policies, p), append(s.Policies, p.Name)
		}
	}
	if lanes := len(policies) * len(set.Depots); lanes > mostLanes {
		return nil, fault.Newf("%d policies at %d depots are more than the %d pairs of one evaluation; name fewer policies", len(policies), len(set.Depots), mostLanes)
	}
	return policies, nil
}

// course stores a depot's records and its truth.
func (s *Study) course(files *work.Files, source *input.Source, depot string) (Course, error) {
	records, unread := source.Records(depot)
	table, err := source.Truth(depot)
	if err := errors.Join(unread, err); err != nil {
		return Course{}, err
	}
	hindsight, _ := snapshot.Take(&records, max(source.LastReading, s.To)+1)
	truths, err := sim.TrueUse(&records, hindsight.Meters, table, s.From, s.To)
	if err != nil {
		return Course{}, err
	}
	estimated, meters := sim.Interpolated(truths)
	s.Interpolated, s.Meters = s.Interpolated+estimated, s.Meters+meters
	name := store.Name(depot)
	return Course{
		Depot: records.Depot, From: s.From, To: s.To,
		Customers: work.Save(files, name+"-customers", records.Customers...), Meters: work.Save(files, name+"-meters", records.Meters...),
		Weather: work.Save(files, name+"-weather", records.Weather...), Truth: work.Save(files, name+"-truth", truths...),
	}, nil
}
