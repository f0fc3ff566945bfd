package workflows

import (
	"cmp"

	"go.temporal.io/sdk/workflow"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/pipeline/replan"
	"github.com/lpgplan/lpgplan/internal/publish"
)

// ReplanResult is the result of Replan and of PublishDraft.
type ReplanResult struct {
	// PlanResult has only the date and the failed depots while the draft is not published.
	PlanResult
	Draft activities.Draft `json:"draft"`
}

// Replan plans the rest of a day from its plan in force, on all records up to that day.
// It stores the whole day as a draft, and publishes that unless it is asked not to.
func Replan(ctx workflow.Context, req activities.ReplanRequest) (result ReplanResult, err error) {
	r, err := newRun(ctx, req.Limit, false)
	if err != nil {
		return result, err
	}
	r.status.Date = req.Date
	defer func() { r.finish(ctx, result.PlanResult, err) }()

	basis, err := call(r.step(ctx, "the plan in force"), steps.FindBasis, req)
	if err != nil {
		return result, err
	}
	if err := r.prepare(ctx, activities.PrepareInput{Request: planRequest(req, basis), Nominal: workflow.Now(ctx)}); err != nil {
		return result, err
	}
	r.day.Audience.Channels = nil // whoever asked is watching, and publishing tells the others
	jobs, err := r.snapshot(ctx)
	if err != nil {
		return result, err
	}
	draft, err := r.replanDepots(ctx, req, basis, jobs)
	if err != nil {
		return result, err
	}
	stored := activities.StoredDraft{Draft: draft, KeepRevisionsDays: r.day.KeepRevisionsDays}
	if _, err := call(r.step(ctx, "keep the draft"), steps.SaveDraft, stored); err != nil {
		return result, err
	}
	if req.Draft {
		return ReplanResult{PlanResult{Date: req.Date, Failed: failedParts(draft.Revision)}, draft}, nil
	}
	return publishDraft(ctx, draft.DraftRef)
}

// planRequest returns the request under which a replan reads its input: as known on the day itself.
func planRequest(req activities.ReplanRequest, basis activities.Basis) activities.PlanRequest {
	asked := activities.PlanRequest{
		Input: req.Input, Out: req.Out, Date: req.Date, AsOf: req.Date,
		Policy: cmp.Or(req.Policy, basis.Policy), Limit: req.Limit, SkipBadRows: req.SkipBadRows,
	}
	for _, part := range basis.Parts {
		asked.Depots = append(asked.Depots, part.Depot)
	}
	return asked
}

// replanDepots replans the depots side by side, and writes their files. One that fails keeps its plan.
func (r *run) replanDepots(ctx workflow.Context, req activities.ReplanRequest, basis activities.Basis, jobs []activities.Job) (activities.Draft, error) {
	revision := r.newRevision(ctx)
	draft := activities.Draft{DraftRef: activities.DraftRef{Out: req.Out, Date: req.Date, ID: revision.ID}, At: req.At, Revision: revision}
	order := replan.Order{At: req.At, KeepLoads: req.KeepLoads, From: basis.Revision}
	var firstError error
	running := workflow.NewWaitGroup(ctx)
	for _, job := range jobs {
		before := partOf(basis.Parts, job.Depot)
		own := depotRevision(revision, job.Depot)
		depotRun := *r
		if len(jobs) > 1 {
			depotRun.stepsOf = "depot " + code(job.Depot) + ": "
		}
		running.Go(ctx, func(ctx workflow.Context) {
			changes, err := depotRun.replanDepot(ctx, activities.ReplanJob{Job: job, Order: order, Limit: r.limit, Before: before.Folder}, own)
			part := partOf(draft.Revision.Parts, job.Depot)
			if err != nil {
				part.Failure = Reason(err)
				firstError = cmp.Or(firstError, err)
				return
			}
			part.Folder = own.Parts[0].Folder
			draft.Basis = append(draft.Basis, *partOf(basis.InForce, job.Depot))
			draft.Changes = draft.Changes.Plus(changes)
		})
	}
	running.Wait(ctx)
	if len(draft.Basis) == 0 || ctx.Err() != nil {
		r.discard(ctx, revision)
		return draft, cmp.Or(ctx.Err(), firstError)
	}
	return draft, nil
}

// depotRevision returns one depot's share of a revision, with the folder for its files.
func depotRevision(revision publish.Revision, depot string) publish.Revision {
	folder := publish.DepotFolder(revision.Date, depot, revision.ID)
	if len(revision.Parts) == 1 {
		folder = publish.RevisionFolder(revision.Date, revision.ID)
	}
	revision.Parts = []publish.Part{{Depot: depot, Folder: folder}}
	return revision
}

// replanDepot takes one depot from its snapshot to the files of a checked plan.
func (r *run) replanDepot(ctx workflow.Context, job activities.ReplanJob, revision publish.Revision) (changes plan.ChangeCounts, err error) {
	if job, err = call(r.step(ctx, "what the plan in force assumed"), steps.TakeUp, job); err != nil {
		return changes, err
	}
	if job.Job, err = r.rate(ctx, job.Job); err != nil {
		return changes, err
	}
	if job, err = call(r.longStep(ctx, "roads among the day's stops"), steps.TravelOn, job); err != nil {
		return changes, err
	}
	if job, err = call(r.solveStep(ctx, "the rest of the day"), steps.Repair, job); err != nil {
		return changes, err
	}
	if job, err = call(r.step(ctx, "replay the day"), steps.CheckReplan, job); err != nil {
		return changes, err
	}
	_, err = r.report(ctx, job.Job, revision)
	return job.Changes, err
}
