package activities

import (
	"context"
	"path"
	"time"

	"go.temporal.io/sdk/activity"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/storage/work"
)

// PublishInput is a revision and its store.
type PublishInput struct {
	Out      string           `json:"out"`
	Revision publish.Revision `json:"revision"`
}

// Published says where a plan is and what it holds.
type Published struct {
	Revision string `json:"revision"`
	// Folder is the revision's key in the store, and Report the URL of its page.
	Folder string `json:"folder"`
	Report string `json:"report"`
	// InForce is false when an earlier plan for the date was kept.
	InForce bool `json:"in_force"`
	plan.Totals
}

// Publish writes the manifest, which makes the revision the date's plan.
func (a *Activities) Publish(ctx context.Context, in PublishInput) (Published, error) {
	out, err := store.Open(ctx, in.Out)
	if err != nil {
		return Published{}, err
	}
	p, inForce, err := publish.Commit(ctx, out, in.Revision)
	if err != nil {
		return Published{}, err
	}
	if err := work.Prune(ctx, out, time.Now()); err != nil {
		activity.GetLogger(ctx).Warn("old work files were not removed", "error", err)
	}
	folder := publish.RevisionFolder(in.Revision.Date, in.Revision.ID)
	return Published{in.Revision.ID, folder, out.URL(path.Join(folder, publish.ReportFile)), inForce, p.Totals()}, nil
}

// Discard removes the files of a revision that will not be published.
func (a *Activities) Discard(ctx context.Context, in PublishInput) error {
	out, err := store.Open(ctx, in.Out)
	if err != nil {
		return err
	}
	return publish.Discard(ctx, out, in.Revision)
}
