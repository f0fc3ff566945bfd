package activities

import (
	"context"
	"path"
	"time"

	"go.temporal.io/sdk/activity"

	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/publish/notify"
	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/storage/work"
)

// PublishInput is a revision and its store.
type PublishInput struct {
	Out      string           `json:"out"`
	Revision publish.Revision `json:"revision"`
	// KeepRevisionsDays is how long revisions that are not in force stay. Zero is for ever.
	KeepRevisionsDays int `json:"keep_revisions_days,omitempty"`
}

// Published says where a plan is and what it holds.
type Published struct {
	Revision string `json:"revision"`
	// Folder is the revision's key in the store, and Report the URL of its page.
	Folder string `json:"folder"`
	Report string `json:"report"`
	// Index is the URL of the date's fixed page, which always leads to the plan in force.
	Index string `json:"index,omitempty"`
	// InForce is false when the plan that the date had was kept: because the
	// request said so, or because that one was made from newer input.
	InForce bool `json:"in_force"`
	plan.Totals
	Highlights *Highlights `json:"highlights,omitempty"`
}

// Highlights is as much of a plan as a message has room for.
type Highlights struct {
	// Urgent are the first of the urgent customers left out, and Notices the plan's first.
	Urgent  []plan.Unplanned `json:"urgent,omitempty"`
	Notices []notice.Notice  `json:"notices,omitempty"`
}

func highlightsOf(p *plan.Plan) *Highlights {
	highlights := &Highlights{Notices: notify.Listed(p.Said(), len(p.Said()))}
	for _, left := range p.Unplanned {
		if left.Urgent && len(highlights.Urgent) < notify.MostListed {
			highlights.Urgent = append(highlights.Urgent, left)
		}
	}
	return highlights
}

// indexAttempts is low because the plan is in force by then, and the next plan writes the index again.
const indexAttempts = 3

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
	tidy(ctx, out, in)
	folder := publish.RevisionFolder(in.Revision.Date, p.Revision)
	return Published{
		Revision:   p.Revision,
		Folder:     folder,
		Report:     out.URL(path.Join(folder, publish.ReportFile)),
		Index:      out.URL(publish.IndexKey(in.Revision.Date)),
		InForce:    inForce,
		Totals:     p.Totals(),
		Highlights: highlightsOf(p),
	}, nil
}

// tidy writes the index pages and removes old files. None of it can fail a run whose plan is in force.
func tidy(ctx context.Context, out store.Store, in PublishInput) {
	logger := activity.GetLogger(ctx)
	for attempt := 1; attempt <= indexAttempts; attempt++ {
		err := publish.WriteIndex(ctx, out, in.Revision.Date)
		if err == nil {
			break
		}
		logger.Warn("the index pages were not written", "attempt", attempt, "error", err)
	}
	if err := work.Prune(ctx, out, time.Now()); err != nil {
		logger.Warn("old work files were not removed", "error", err)
	}
	if err := publish.Prune(ctx, out, in.KeepRevisionsDays, time.Now()); err != nil {
		logger.Warn("old revisions were not removed", "error", err)
	}
}

// Discard removes the files of a revision that will not be published.
func (a *Activities) Discard(ctx context.Context, in PublishInput) error {
	out, err := store.Open(ctx, in.Out)
	if err != nil {
		return err
	}
	return publish.Discard(ctx, out, in.Revision)
}
