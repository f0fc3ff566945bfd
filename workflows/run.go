package workflows

import (
	"time"

	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/workflow"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
)

// The states of a run.
const (
	StatePlanning  = "planning"
	StateWaiting   = "waiting"   // for ops
	StatePlanned   = "planned"   // the files of a depot or a draft are written; another run publishes them
	StatePublished = "published" // and in force
	StatePartial   = "partial"   // published, but a depot failed
	StateKept      = "kept"      // stored, and the earlier plan is still in force
	StateSkipped   = "skipped"
	StateFailed    = "failed"
	StateCancelled = "cancelled"
)

// StatusName is both the query and the memo that give a run's Status.
const StatusName = "status"

// The search attributes that runs set, on a cluster that has them.
var (
	PlanDateKey = temporal.NewSearchAttributeKeyKeyword("PlanDate")
	DepotKey    = temporal.NewSearchAttributeKeyKeyword("Depot")
	StateKey    = temporal.NewSearchAttributeKeyKeyword("PlanState")
)

// Status is where a run stands.
type Status struct {
	State string     `json:"state"`
	Date  civil.Date `json:"date,omitzero"`
	Depot string     `json:"depot,omitempty"`
	// Stage and Failure say what failed, and Until when the wait for ops ends.
	Stage   string    `json:"stage,omitempty"`
	Failure string    `json:"failure,omitempty"`
	Until   time.Time `json:"until,omitzero"`
	// Refused says why the last signal was not taken.
	Refused string `json:"refused,omitempty"`
	// Urgent counts the urgent customers that the published plan leaves out.
	Urgent int `json:"unplanned_urgent,omitempty"`
	// InForceSince is when the run last put a plan in force, and Out where.
	InForceSince time.Time `json:"in_force_since,omitzero"`
	Out          string    `json:"out,omitempty"`
	// Eve is the start of the working day before Date, in the retailer's time zone.
	Eve time.Time `json:"eve,omitzero"`
	// Parent is the ID of the DailyPlan that a depot's run belongs to.
	Parent string `json:"parent,omitempty"`
}

// run is the state of one workflow run.
type run struct {
	day        activities.Prepared
	limit      activities.Limit
	unattended bool
	status     Status
	tries      []plan.Solve
	// stepsOf begins the label of each step, where one run works on several depots.
	stepsOf string

	// asReleased is set for a run that was begun by the first release, whose order of steps it must keep.
	asReleased bool
	// readAt ranks the run's plan against others for its date: the newest input wins.
	// A run that was reset is meant to win, so there it is the time of publishing.
	readAt time.Time
	// depots are the runs of a company's several depots, while any is open.
	depots *depotRuns

	// deadline ends all waits for ops, and answer is theirs to the present one.
	deadline time.Time
	answer   *Answer
	// takesHeuristic says that ops have accepted the heuristic for the rest of the run.
	takesHeuristic bool

	told       int    // messages so far
	toldUrgent string // the last message about urgent customers
}

// planOrAlarm is the change by which a run tells of its failure, takes one
// answer for all its solves, and never ends as failed or cancelled once it has published.
const planOrAlarm = "plan-or-alarm"

func newRun(ctx workflow.Context, limit activities.Limit, unattended bool) (*run, error) {
	r := &run{limit: limit, unattended: unattended, status: Status{State: StatePlanning}}
	r.asReleased = workflow.GetVersion(ctx, planOrAlarm, workflow.DefaultVersion, 1) == workflow.DefaultVersion
	if err := workflow.SetQueryHandler(ctx, StatusName, func() (Status, error) { return r.status, nil }); err != nil {
		return nil, err
	}
	return r, r.listenToOps(ctx)
}

// begin takes on a prepared day's limits, and shows what is being planned.
func (r *run) begin(ctx workflow.Context, day activities.Prepared) {
	r.day = day
	r.limit = day.Request.Limit
	r.deadline = day.Deadline
	r.status.Date = day.Request.Date
	r.status.Out = day.Request.Out
	r.status.Eve = day.Eve
	r.setDepots(day.Depots)
	r.show(ctx, StatePlanning)
}

// setDepots says which depots the run's revisions have. Its status names a depot that is the only one.
func (r *run) setDepots(ids []string) {
	r.day.Depots = ids
	r.status.Depot = ""
	if len(ids) == 1 {
		r.status.Depot = ids[0]
	}
}

// finish shows how the run ended.
func (r *run) finish(ctx workflow.Context, result PlanResult, err error) {
	r.status.Urgent = result.Urgent
	switch {
	case temporal.IsCanceledError(err):
		r.show(ctx, StateCancelled)
	case err != nil:
		const longest = 500
		reason := []rune(Reason(err))
		r.status.Failure = string(reason[:min(len(reason), longest)])
		r.show(ctx, StateFailed)
	case result.Skipped != "":
		r.show(ctx, StateSkipped)
	case result.Revision == "":
		r.show(ctx, StatePlanned)
	case !result.InForce:
		r.show(ctx, StateKept)
	case len(result.Failed) > 0:
		r.show(ctx, StatePartial)
	default:
		r.show(ctx, StatePublished)
	}
}

// show puts the status on the run's page, in its memo and in its search attributes.
// Setting an attribute that the cluster lacks would stall the run, hence the memo.
func (r *run) show(ctx workflow.Context, state string) {
	r.status.State = state
	workflow.SetCurrentDetails(ctx, r.status.details())
	err := workflow.UpsertMemo(ctx, map[string]any{StatusName: r.status})
	if err == nil && r.day.Searchable {
		updates := []temporal.SearchAttributeUpdate{PlanDateKey.ValueSet(r.status.Date.String()), StateKey.ValueSet(state)}
		if r.status.Depot != "" {
			updates = append(updates, DepotKey.ValueSet(r.status.Depot))
		}
		err = workflow.UpsertTypedSearchAttributes(ctx, updates...)
	}
	if err != nil {
		workflow.GetLogger(ctx).Warn("the run's state could not be recorded", "error", err)
	}
}
