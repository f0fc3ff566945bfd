package activities

import (
	"context"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// Basis is what a replan starts from.
type Basis struct {
	// Revision is the one in force, or the one asked for, and Parts are its plans of the depots to replan.
	Revision string `json:"revision"`
	Parts    []Part `json:"parts"`
	// InForce are the plans in force of the same depots.
	InForce []Part `json:"in_force"`
	Policy  string `json:"policy"`
}

// FindBasis returns the plans that a replan starts from.
func (a *Activities) FindBasis(ctx context.Context, req ReplanRequest) (Basis, error) {
	if req.Data == "" || req.Out == "" || req.Date.IsZero() {
		return Basis{}, fault.Newf(`the input needs "data", "out", "date" and "at", as in {"data": "s3://gas/in", "out": "s3://gas/out", "date": "2024-11-19", "at": "10:30"}`)
	}
	out, err := store.Open(ctx, req.Out)
	if err != nil {
		return Basis{}, err
	}
	inForce, err := publish.Current(ctx, out, req.Date)
	if err != nil {
		return Basis{}, err
	}
	if inForce == nil {
		return Basis{}, fault.Newf("%s has no plan for %s to replan: make one with `lpgplan plan`", out.URL(""), req.Date)
	}
	from := inForce
	if req.From != "" {
		if from, err = publish.Stored(ctx, out, req.Date, req.From); err != nil {
			return Basis{}, err
		} else if from == nil {
			return Basis{}, fault.Newf("%s has no revision %q; the one in force is %s", req.Date, req.From, inForce.Revision)
		}
	}
	basis := Basis{Revision: from.Revision}
	for _, depot := range req.Depots {
		if PartOf(from, depot).Folder == "" {
			return basis, fault.Newf("depot %q has no plan for %s to replan: check its name, or make one with `lpgplan plan --depot`", depot, req.Date)
		}
	}
	for _, part := range from.Depots {
		asked := len(req.Depots) == 0 || slices.Contains(req.Depots, part.Depot)
		if !asked || part.Folder == "" {
			continue
		}
		p, err := publish.ReadPlan(ctx, out, part.Folder)
		if err != nil {
			return basis, err
		}
		if last, replanned := p.LastReplan(part.Depot); replanned && last.At > req.At {
			return basis, fault.Newf("the plan of %s was replanned from %s already, and %s is before that: give a later time, or plan the day anew with `lpgplan plan`", req.Date, last.At, req.At)
		}
		basis.Parts = append(basis.Parts, part)
		basis.InForce = append(basis.InForce, PartOf(inForce, part.Depot))
		basis.Policy = p.Policy
	}
	return basis, nil
}
