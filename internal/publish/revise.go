package publish

import (
	"context"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// Revise notes in a depot's plan what it changes in the plan in force, if there is one and it changes anything.
// A plan in force that is damaged or gone holds up no new one.
func Revise(ctx context.Context, out store.Store, depot string, p *plan.Plan) error {
	m, err := readManifest(ctx, out, dateFolder(p.Date))
	folder := m.Part(depot).Folder
	if err != nil || folder == "" {
		return err
	}
	before, err := ReadPlan(ctx, out, folder)
	if IsLost(err) {
		return nil
	} else if err != nil {
		return err
	}
	if changes, reload := plan.Compare(before, p), plan.Reloads(before, p); len(changes) > 0 || len(reload) > 0 {
		p.Revised = []plan.Revised{{Depot: depot, From: m.Revision, Changes: changes, Reload: reload}}
	}
	return nil
}
