package publish

import (
	"context"
	"errors"
	"path"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/storage/work"
)

// Prune removes the revisions that are not in force, of each date that lies
// more than keepDays before now and has not been planned in that time. It
// leaves the plan in force with all its depots' files. Zero days removes nothing.
func Prune(ctx context.Context, out store.Store, keepDays int, now time.Time) error {
	if keepDays <= 0 {
		return nil
	}
	cutoff := now.AddDate(0, 0, -keepDays)
	dates, err := plannedDates(ctx, out)
	for _, date := range dates {
		if date < civil.DateOf(cutoff.UTC()) {
			err = errors.Join(err, pruneDate(ctx, out, date, cutoff))
		}
	}
	return err
}

func pruneDate(ctx context.Context, out store.Store, date civil.Date, cutoff time.Time) error {
	stored, err := subfolders(ctx, out, dateFolder(date))
	if err != nil || len(stored) < 2 { // most dates cost this one listing
		return err
	}
	revisions := newHistory(out, date)
	if err := revisions.refresh(ctx); err != nil || revisions.named == nil {
		return err
	}
	depots, err := subfolders(ctx, out, path.Join(dateFolder(date), depotsFolder))
	if err != nil {
		return err
	}
	for _, depot := range depots {
		own, err := subfolders(ctx, out, depot)
		if err != nil {
			return err
		}
		stored = append(own, stored...) // first, so that a pruning cut short is taken up again
	}

	for _, m := range revisions.all() {
		if m.PublishedAt.After(cutoff) {
			return nil
		}
	}
	// A commit that was cut short may have left newer plans than the date's manifest names.
	inForce := []*Manifest{revisions.named, {Depots: revisions.standing().parts()}}
	if pending := revisions.holding(inForce[1].Depots); pending != nil {
		inForce = append(inForce, pending)
	}
	keep := needed(inForce)
	for _, folder := range stored {
		// A folder with a recent name belongs to a run at work, and one with no time in its name is not lpgplan's.
		if made := work.TimeOf(folder); !keep[folder] && !made.IsZero() && made.Before(cutoff) {
			if err := out.Remove(ctx, folder); err != nil {
				return err
			}
		}
	}
	return nil
}

// subfolders returns the keys of the folders in one, less that of the depots.
func subfolders(ctx context.Context, out store.Store, folder string) (keys []string, err error) {
	entries, err := out.List(ctx, folder)
	for _, e := range entries {
		if isDepots := e.Name == depotsFolder && path.Dir(folder) == plansFolder; e.Folder && !isDepots {
			keys = append(keys, path.Join(folder, e.Name))
		}
	}
	return keys, err
}
