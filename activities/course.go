package activities

import (
	"context"
	"errors"
	"fmt"
	"path"
	"slices"

	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
	"github.com/lpgplan/lpgplan/internal/platform/parallel"
	"github.com/lpgplan/lpgplan/internal/platform/version"
	"github.com/lpgplan/lpgplan/internal/storage/columnar"
	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/storage/work"
)

// Lane is one run of one policy at one depot, which goes through the period on its own.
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
	// Run counts from 0. The Limit has the run's own seed.
	Run int `json:"run,omitempty"`
	// Redraws has the course's truths under other draws of the unmeasured use, one draw after another.
	Redraws work.Key[sim.Truth] `json:"redraws,omitempty"`
}

// Course is what a lane runs on.
type Course struct {
	Depot     retailer.Depot
	From, To  civil.Date
	Policy    policy.Policy
	Travel    settings.Travel
	Frictions settings.Frictions

	Customers work.Key[retailer.Customer]
	Meters    work.Key[retailer.Meter]
	Weather   work.Key[retailer.Weather]
	Truth     work.Key[sim.Truth]
}

// saveCourse stores a world, and returns a course in it that has no policy yet.
func saveCourse(files *work.Files, w *sim.World, travel settings.Travel) Course {
	name := store.Name(w.Records.Depot.ID)
	return Course{
		Depot: w.Records.Depot, From: w.From, To: w.To, Travel: travel, Frictions: w.Frictions,
		Customers: work.Save(files, name+"-customers", w.Records.Customers...),
		Meters:    work.Save(files, name+"-meters", w.Records.Meters...),
		Weather:   work.Save(files, name+"-weather", w.Records.Weather...),
		Truth:     work.Save(files, name+"-truth", w.Truths...),
	}
}

func (c Course) days() []civil.Date { return sim.Dates(c.Depot.Calendar, c.From, c.To, c.Policy.Name) }

// PlansFolder holds a file for each day that the lane has finished.
func (l Lane) PlansFolder() string { return path.Join(l.Folder, "plans") }

func (l Lane) planKey(day civil.Date) string {
	return path.Join(l.PlansFolder(), day.String()+".parquet")
}

// stateKey holds the run's state after a day's plan.
func (l Lane) stateKey(day civil.Date) string {
	return path.Join(l.Folder, "states", day.String()+".parquet")
}

func (l Lane) open(ctx context.Context) (*work.Files, Course) {
	files := work.Open(ctx, l.Out, path.Join(l.Folder, "work"))
	return files, work.One(files, l.Course)
}

// world loads a course's world without its readings and weather, which only a planner needs.
func (l Lane) world(files *work.Files, c Course) *sim.World {
	return &sim.World{
		From: c.From, To: c.To, Frictions: c.Frictions, Seed: l.Seed,
		Records: retailer.Records{Depot: c.Depot, Customers: work.Load(files, c.Customers)},
		Truths:  work.Load(files, c.Truth),
	}
}

// runUpTo returns the lane's run as it stands before a day's plan. It starts
// from the state that the day before left. A lane that kept none is replayed.
func (l Lane) runUpTo(ctx context.Context, out store.Store, w *sim.World, c Course, day civil.Date) (*sim.Run, error) {
	run, err := w.Start()
	earlier := slices.DeleteFunc(c.days(), func(d civil.Date) bool { return d >= day })
	if err != nil || len(earlier) == 0 {
		return run, err
	}
	states, err := columnar.Get[sim.State](ctx, out, l.stateKey(earlier[len(earlier)-1]))
	if len(states) == 1 {
		run.State = states[0]
		return run, nil
	}
	if err != nil && !errors.Is(err, store.ErrNotFound) {
		return nil, err
	}
	plans, err := l.plans(ctx, out, earlier)
	if err != nil {
		return nil, err
	}
	return run, run.CarryOut(plans...)
}

// settle gives the lane its folder among those of a study, and returns how many
// days are done there, and how many stored days must be planned again.
//
// A day that was planned without HiGHS or without roads is not resumed, and nor
// are the days planned on top of it. The lane then moves to a folder of its own
// with the days before that one, and the earlier try stays as it was scored.
func (l *Lane) settle(ctx context.Context, out store.Store, studyFolder string, c Course) (done, redone int, err error) {
	name := work.Digest(string(l.Course), fmt.Sprint(l.Limit), version.Build())
	l.Folder = path.Join(studyFolder, "lanes", name)
	for mostStored := 0; ; {
		finished, _, err := l.progress(ctx, out, c)
		if err != nil {
			return 0, 0, err
		}
		plans, err := l.plans(ctx, out, finished)
		mostStored = max(mostStored, len(plans))
		firstDegraded := slices.IndexFunc(plans, sim.Degraded)
		if err != nil || firstDegraded < 0 {
			return len(plans), mostStored - len(plans), err
		}
		name = work.Digest(name)
		l.Folder = path.Join(studyFolder, "lanes", name)
		for i, day := range finished[:firstDegraded] {
			if err := columnar.Put(ctx, out, l.planKey(day), plans[i:i+1]); err != nil {
				return 0, 0, err
			}
		}
	}
}

// progress splits a course's days at the first for which the store has no plan.
func (l Lane) progress(ctx context.Context, out store.Store, c Course) (finished, left []civil.Date, err error) {
	entries, err := out.List(ctx, l.PlansFolder())
	stored := map[string]bool{}
	for _, entry := range entries {
		stored[entry.Name] = true
	}
	days, count := c.days(), 0
	for count < len(days) && stored[path.Base(l.planKey(days[count]))] {
		count++
	}
	return days[:count], days[count:], err
}

// plans reads the lane's plans for the given days.
func (l Lane) plans(ctx context.Context, out store.Store, days []civil.Date) ([]plan.Plan, error) {
	plans := make([]plan.Plan, len(days))
	err := parallel.Each(ctx, len(days), plansAtOnce, func(i int) error {
		stored, err := columnar.Get[plan.Plan](ctx, out, l.planKey(days[i]))
		copy(plans[i:i+1], stored)
		return err
	})
	return plans, err
}
