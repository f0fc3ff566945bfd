package activities

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"go.temporal.io/sdk/temporal"

	"github.com/lpgplan/lpgplan/internal/input/snapshot"
	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/pipeline"
	"github.com/lpgplan/lpgplan/internal/pipeline/replan"
	"github.com/lpgplan/lpgplan/internal/pipeline/roads"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/storage/work"
)

// ReplanJob is one depot's replan on its way through the steps.
type ReplanJob struct {
	Job   Job          `json:"job"`
	Order replan.Order `json:"order"`
	Limit Limit        `json:"limit"`
	// Before is the folder of the depot's plan that the replan starts from.
	Before   string                    `json:"before"`
	Repaired work.Key[replan.Repaired] `json:"repaired,omitempty"`
	Changes  plan.ChangeCounts         `json:"changes"`
}

// TakeUp sets a snapshot of the delivery date against the plan that the replan starts from.
// That plan's list for the coming days stays.
func (a *Activities) TakeUp(ctx context.Context, in ReplanJob) (ReplanJob, error) {
	files, brief := in.Job.open(ctx)
	snap, before := brief.snapshot(files), in.before(ctx, files)
	if files.Err() != nil {
		return in, files.Err()
	}
	found := pipeline.KeepAssumed(snap, before, brief.Findings())
	brief.Leading, brief.OnInput, brief.Assumed = feedAsOnEve(snap, found.Leading), found.OnInput, found.Assumed
	brief.Stale, brief.Warnings = "", nil
	in.Job.Brief = brief.save(files, snap)

	shown, err := publish.ReadDay(ctx, files.Store, in.Before)
	if err != nil && !errors.Is(err, store.ErrNotFound) { // an earlier release kept no list
		return in, err
	}
	var coming list.Result
	for _, status := range shown.Statuses {
		if status.ListedFor > brief.Date {
			coming.Picks = append(coming.Picks, plan.Pick{CustomerID: status.CustomerID, Date: status.ListedFor})
		}
	}
	in.Job.List = work.Save(files, "list", coming)
	return in, files.Err()
}

// feedAsOnEve judges the feed of readings as a plan does on the evening before: those of the day itself need not have come yet.
func feedAsOnEve(snap *retailer.Snapshot, leading []notice.Notice) []notice.Notice {
	today, eve := snapshot.Stale(snap), *snap
	eve.AsOf = snap.Depot.Calendar.Previous(snap.AsOf)
	leading = slices.DeleteFunc(leading, func(n notice.Notice) bool { return n.Kind == today.Kind })
	if stale := snapshot.Stale(&eve); !stale.IsZero() {
		leading = append(leading, stale)
	}
	return leading
}

func (j ReplanJob) before(ctx context.Context, files *work.Files) *plan.Plan {
	if files.Err() != nil {
		return nil
	}
	before, err := publish.ReadPlan(ctx, files.Store, j.Before)
	files.Fail(err)
	return before
}

// open loads a replan's day, and returns it with the roads among its customers, which it fetches unless they are stored.
func (j *ReplanJob) open(ctx context.Context) (*work.Files, Brief, *replan.Day, pipeline.Roads) {
	files, brief, now := j.Job.day(ctx)
	before := j.before(ctx, files)
	if files.Err() != nil {
		return files, brief, nil, pipeline.Roads{}
	}
	day, r := replan.New(now, before, j.Order), roadsOf(ctx, files, brief, now)
	if j.Job.RouteRoads != "" && !r.gone(j.Job.RouteRoads) {
		return files, brief, day, work.One(files, j.Job.RouteRoads)
	}
	among, key := r.fetch("route-roads", func() (pipeline.Roads, error) { return roads.ForReplan(ctx, r.service, now, day.Places()) })
	j.Job.RouteRoads = key
	return files, brief, day, among
}

// TravelOn fetches the roads among the customers whom a replan may touch.
func (a *Activities) TravelOn(ctx context.Context, in ReplanJob) (ReplanJob, error) {
	files, _, _, _ := in.open(ctx)
	return in, files.Err()
}

// Repair plans the rest of the day.
func (a *Activities) Repair(ctx context.Context, in ReplanJob) (ReplanJob, error) {
	files, _, day, among := in.open(ctx)
	if files.Err() != nil {
		return in, files.Err()
	}
	// It takes no core from the pool: it is short, and a dispatcher must not wait behind an evaluation.
	in.Repaired = work.Save(files, "repaired", day.Repair(ctx, among, in.Limit.budget()))
	return in, files.Err()
}

// CheckReplan puts the whole day together and replays it. A plan that breaks a rule is not stored.
func (a *Activities) CheckReplan(ctx context.Context, in ReplanJob) (ReplanJob, error) {
	files, brief, day, among := in.open(ctx)
	found, repaired := in.Job.findings(files, brief), work.One(files, in.Repaired)
	if files.Err() != nil {
		return in, files.Err()
	}
	p, err := day.Check(found, among, repaired)
	if err != nil {
		return in, temporal.NewNonRetryableApplicationError(fmt.Sprintf("%v; the plan in force stays", err), BrokenPlan, nil)
	}
	in.Job.Plan, in.Changes = work.Save(files, "plan", p), plan.CountChanges(p.Changes())
	return in, files.Err()
}
