package activities

import (
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
)

// PlanMovedOn is the type of the error by which a draft is refused, as the plan that it was made from is no longer in force.
const PlanMovedOn = "PlanMovedOn"

// ReplanRequest is the input of the Replan workflow.
type ReplanRequest struct {
	Input
	Out  string     `json:"out"`
	Date civil.Date `json:"date"`
	// At is the time on Date from which the rest of the day is planned. 00:00 stands for the evening before.
	At civil.Clock `json:"at"`
	// Policy is that of the plan in force, if it is left out.
	Policy string `json:"policy,omitempty"`
	Limit
	// Depots replans only these. Left out, it is all that have a plan.
	Depots []string `json:"depots,omitempty"`
	// KeepLoads says that the trucks which have not left are loaded for their first trips.
	KeepLoads bool `json:"keep_loads,omitempty"`
	// From is a revision to start from, in place of the one in force.
	From string `json:"from,omitempty"`
	// Draft stores the new plan and leaves the old one in force, until PublishDraft is run.
	Draft bool `json:"draft,omitempty"`
	// SkipBadRows sets bad rows aside and plans.
	SkipBadRows *bool `json:"skip_bad_rows,omitempty"`
}

// UnmarshalJSON refuses unknown fields: a mistyped "draft" must not publish.
func (r *ReplanRequest) UnmarshalJSON(data []byte) error {
	type plain ReplanRequest
	return DecodeStrictly(data, (*plain)(r))
}

// DraftRef names a stored draft. It is the input of the PublishDraft workflow.
type DraftRef struct {
	Out  string     `json:"out"`
	Date civil.Date `json:"date"`
	ID   string     `json:"id"`
}

// Draft is a replan whose files are all written, and which is not yet in force.
type Draft struct {
	DraftRef
	At civil.Clock `json:"at"`
	// Revision has, for each depot that was replanned, the folder of its plan, page and sheets.
	Revision Revision `json:"revision"`
	// Basis has, for the same depots, the folder of the plan that was in force.
	Basis   []Part            `json:"basis"`
	Changes plan.ChangeCounts `json:"changes"`
}

// The types of a revised plan, for programs outside this module.
type (
	// Revised says how a depot's plan differs from the one in force before it.
	Revised = plan.Revised
	// Change is one stop that a revision added, dropped or moved.
	Change = plan.Change
	// ChangeCounts sums up changes.
	ChangeCounts = plan.ChangeCounts
	// State is how far a stop had come at a replan.
	State = plan.State
)
