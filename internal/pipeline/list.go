package pipeline

import (
	"context"

	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/list/box"
	"github.com/lpgplan/lpgplan/internal/list/duedate"
	"github.com/lpgplan/lpgplan/internal/list/priced"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
)

// Shortlist returns the IDs of the customers whom the list might pick.
func (d *Day) Shortlist() []string {
	var kept []list.Candidate
	switch p := d.Policy; p.Steps.List {
	case policy.ListBox:
		kept = box.Shortlist(&d.Depot, d.Date, d.all(), p.Box)
	case policy.ListDueDate:
		kept = duedate.Shortlist(&d.Depot, d.Date, d.all(), p.DueDate)
	default:
		kept = priced.Shortlist(&d.Depot, d.Date, d.all(), p.Priced)
	}
	ids := make([]string, len(kept))
	for i, c := range kept {
		ids[i] = c.Customer.ID
	}
	return ids
}

// FirstTry returns the lower bound to start from, given the shortlist's roads.
func (d *Day) FirstTry(roads Roads) list.Try {
	switch p := d.Policy; {
	case p.Steps.LowerBound >= 0:
		return list.Try{LowerBound: p.Steps.LowerBound}
	case p.Steps.List == policy.ListBox:
		return box.Start(d.listInput(roads), p.Box)
	case p.Steps.List == policy.ListDueDate:
		return duedate.Start(d.listInput(roads), p.DueDate)
	default:
		return priced.Start(d.listInput(roads), p.Priced)
	}
}

// List makes one try at the list.
func (d *Day) List(ctx context.Context, roads Roads, try list.Try, budget plan.Budget) (list.Result, error) {
	switch p, in := d.Policy, d.listInput(roads); p.Steps.List {
	case policy.ListBox:
		return box.Solve(ctx, in, p.Box, try, budget)
	case policy.ListDueDate:
		return duedate.Solve(ctx, in, p.DueDate, try, budget)
	default:
		return priced.Solve(ctx, in, p.Priced, try, budget)
	}
}

// HeuristicList makes the list with no solver. It always has an answer.
func (d *Day) HeuristicList(ctx context.Context, roads Roads, budget plan.Budget) (list.Result, error) {
	switch p, in := d.Policy, d.listInput(roads); p.Steps.List {
	case policy.ListBox:
		return box.Heuristic(in, p.Box), nil
	case policy.ListDueDate:
		return duedate.Heuristic(in, p.DueDate), nil
	default:
		return priced.Heuristic(ctx, in, p.Priced, budget)
	}
}

func (d *Day) all() []list.Candidate {
	all := make([]list.Candidate, len(d.Customers))
	for i := range all {
		all[i] = d.candidate(i)
	}
	return all
}

// listInput sets aside the shortlisted customers whom no truck can ever serve,
// so that one of them cannot make everybody's list infeasible.
func (d *Day) listInput(roads Roads) *list.Input {
	in := &list.Input{Depot: d.Depot, Date: d.Date, All: d.all(), Intended: d.Intended}
	places := []int{0}
	for i, id := range roads.Places {
		if _, blocked := d.obstacle(roads, i); !blocked {
			in.Candidates = append(in.Candidates, d.candidate(d.index(id)))
			places = append(places, i+1)
		}
	}
	in.Roads = roads.Matrix.Subset(places)
	return in
}
