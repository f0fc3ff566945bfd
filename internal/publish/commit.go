package publish

import (
	"context"
	"errors"
	"path"
	"slices"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/platform/version"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// Revision is a run's answer for a date, ready to be committed.
type Revision struct {
	Date     civil.Date `json:"date"`
	ID       string     `json:"id"`
	Run      string     `json:"run"`
	Language string     `json:"language"`
	// Parts has every depot. One with no folder keeps the plan that it has.
	Parts []Part `json:"parts"`
	// KeepExisting stores the revision without putting it in force, if
	// another run's plan is in force already.
	KeepExisting bool `json:"keep_existing,omitempty"`
}

// Commit completes a revision and puts it in force. It returns the whole
// company's plan, and whether that is now the one in force.
func Commit(ctx context.Context, out store.Store, r Revision) (p *plan.Plan, inForce bool, err error) {
	before, err := Current(ctx, out, r.Date)
	if err != nil {
		return nil, false, err
	}
	folder, parts := RevisionFolder(r.Date, r.ID), inherit(r.Parts, before)
	if len(parts) == 1 && parts[0].Folder == folder {
		p, err = ReadPlan(ctx, out, folder)
	} else {
		p, err = merge(ctx, out, r, parts)
	}
	if err != nil {
		return nil, false, err
	}
	m := Manifest{
		FormatVersion: plan.FormatVersion, Date: r.Date, AsOf: p.AsOf, Revision: r.ID, Policy: p.Policy,
		PublishedAt: time.Now().UTC().Truncate(time.Second), Program: version.String(), Run: r.Run, Folder: folder, Depots: parts,
	}
	entries, err := out.List(ctx, folder)
	if err != nil {
		return nil, false, err
	}
	for _, e := range entries {
		if e.Name != ManifestFile {
			m.Files = append(m.Files, File{path.Join(folder, e.Name), e.Size})
		}
	}
	if err := writeJSON(ctx, out, path.Join(folder, ManifestFile), m); err != nil {
		return nil, false, err
	}
	if r.KeepExisting && before != nil && before.Run != r.Run {
		return p, false, nil
	}
	return p, true, writeJSON(ctx, out, path.Join(dateFolder(r.Date), ManifestFile), m)
}

// inherit gives each depot with no new plan the one in force, which its drivers may hold already.
func inherit(parts []Part, before *Manifest) []Part {
	parts = slices.Clone(parts)
	for i, part := range parts {
		if before == nil || part.Folder != "" {
			continue
		}
		if j := slices.IndexFunc(before.Depots, func(p Part) bool { return p.Depot == part.Depot }); j >= 0 {
			parts[i].Folder = before.Depots[j].Folder
		}
	}
	return parts
}

// Discard removes the files of a revision that was never completed.
func Discard(ctx context.Context, out store.Store, r Revision) error {
	folder := RevisionFolder(r.Date, r.ID)
	entries, err := out.List(ctx, folder)
	if err != nil || slices.ContainsFunc(entries, func(e store.Entry) bool { return e.Name == ManifestFile }) {
		return err
	}
	for _, part := range r.Parts {
		if part.Folder != "" {
			err = errors.Join(err, out.Remove(ctx, part.Folder))
		}
	}
	return errors.Join(err, out.Remove(ctx, folder))
}
