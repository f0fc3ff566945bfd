package activities

import (
	"cmp"
	"context"
	"fmt"
	"path"
	"slices"

	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/input"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/storage/work"
)

const (
	// mostLanes keeps an evaluation's payloads and history well inside Temporal's limits.
	mostLanes = 1000
	// DefaultDraws is how often the use that no meter measured is drawn, unless a request says.
	DefaultDraws = 10
	mostDraws    = 100
)

// EvaluateRequest is the input of the Evaluate workflow.
type EvaluateRequest struct {
	Input
	Out  string     `json:"out"`
	From civil.Date `json:"from"`
	To   civil.Date `json:"to"`
	// Policies are compared side by side: default, paper and recorded if none is named.
	Policies []string `json:"policies,omitempty"`
	Limit
	// Runs is how often each policy goes through the period, each time with the next seed. Zero is once.
	Runs int `json:"runs,omitempty"`
	// Draws is on how many draws of the unmeasured use each run is scored.
	Draws int `json:"draws,omitempty"`
	// Frictions changes those of the settings, as in "rough,missed=0.1".
	Frictions string `json:"frictions,omitempty"`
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
	case r.Runs < 0 || r.Runs > mostLanes:
		return fault.Newf("runs is %d: it must be from 1 to %d", r.Runs, mostLanes)
	case r.Draws < 0 || r.Draws > mostDraws:
		return fault.Newf("draws is %d: it must be from 1 to %d", r.Draws, mostDraws)
	}
	_, badFrictions := settings.Frictions{}.With(r.Frictions)
	_, badLimit := r.Checked()
	return cmp.Or(badFrictions, badLimit)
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
	// Done counts the Days that an earlier try has left, and Redone those that
	// it left and that are planned again, as one of them lacked HiGHS or roads.
	Done   int `json:"done,omitempty"`
	Redone int `json:"redone,omitempty"`

	Frictions settings.Frictions `json:"frictions,omitzero"`
	Costs     settings.Costs     `json:"costs,omitzero"`
	Language  string             `json:"language,omitempty"`
}

// PrepareStudy reads the whole input once, fixes the world of each run, and
// lays out a lane for each policy, depot and run.
func (a *Activities) PrepareStudy(ctx context.Context, req EvaluateRequest) (Study, error) {
	if err := req.Check(); err != nil {
		return Study{}, err
	}
	req.Limit, _ = req.Checked()
	req.Runs, req.Draws = max(req.Runs, 1), cmp.Or(req.Draws, DefaultDraws)
	data, set, err := req.Open(ctx)
	if err != nil {
		return Study{}, err
	}
	study := Study{Out: req.Out, Folder: path.Join("evaluations", fmt.Sprintf("%s_%s", req.From, req.To)), From: req.From, To: req.To}
	study.Costs, study.Language = set.Costs, set.Language
	if study.Frictions, err = set.Frictions.With(req.Frictions); err != nil {
		return study, err
	}
	policies, err := study.resolve(req, set)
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
		period, err := sim.ReadPeriod(source, depot.ID, req.From, req.To)
		if err != nil {
			return study, err
		}
		for run := range req.Runs {
			lane := Lane{Out: req.Out, Depot: depot.ID, Run: run, Limit: req.Limit}
			lane.Seed += uint64(run)
			world := period.World(study.Frictions, set.Service, lane.Seed)
			if run == 0 {
				study.countMeters(world)
			}
			if others := period.Redraws(world, req.Draws-1); len(others) > 0 {
				lane.Redraws = work.Save(files, store.Name(depot.ID)+"-draws", slices.Concat(others...)...)
			}
			course := saveCourse(files, world, set.Travel)
			for _, course.Policy = range policies {
				if err := study.add(ctx, files, lane, course); err != nil {
					return study, err
				}
			}
		}
	}
	if len(study.Lanes) == 1 {
		study.Lanes[0].Alone = true
	}
	return study, files.Err()
}

func (s *Study) resolve(req EvaluateRequest, set settings.Settings) ([]policy.Policy, error) {
	specs := req.Policies
	if len(specs) == 0 {
		specs = []string{policy.Default, policy.Paper, policy.Recorded}
	}
	var policies []policy.Policy
	for _, spec := range specs {
		p, err := sim.Resolve(spec, set.Tuning())
		if err != nil {
			return nil, err
		}
		if !slices.Contains(s.Policies, p.Name) {
			policies, s.Policies = append(policies, p), append(s.Policies, p.Name)
		}
	}
	if lanes := len(policies) * len(set.Depots) * req.Runs; lanes > mostLanes {
		return nil, fault.Newf("%d policies at %d depots in %d runs are more than the %d that one evaluation holds; name fewer policies or runs",
			len(policies), len(set.Depots), req.Runs, mostLanes)
	}
	return policies, nil
}

func (s *Study) countMeters(world *sim.World) {
	estimated, meters := sim.Interpolated(world.Truths)
	s.Interpolated += estimated
	s.Meters += meters
}

// add puts a lane on a course, and finds how much of an earlier try it can keep.
func (s *Study) add(ctx context.Context, files *work.Files, lane Lane, course Course) error {
	lane.Policy, lane.Course = course.Policy.Name, work.Save(files, "course", course)
	if files.Err() != nil {
		return files.Err()
	}
	done, redone, err := lane.settle(ctx, files.Store, s.Folder, course)
	s.Lanes = append(s.Lanes, lane)
	s.Days += len(course.days())
	s.Done += done
	s.Redone += redone
	return err
}
