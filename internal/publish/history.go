package publish

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/storage/work"
)

// history is the completed revisions of one date, as last read from the store.
type history struct {
	out  store.Store
	date civil.Date
	byID map[string]*Manifest
	// named is the date's own manifest. It is nil if that is missing or damaged.
	named *Manifest
}

func newHistory(out store.Store, date civil.Date) *history {
	return &history{out: out, date: date, byID: map[string]*Manifest{}}
}

// refresh reads the date's manifest, and those of the revisions not seen before.
func (h *history) refresh(ctx context.Context) (err error) {
	if h.named, err = readManifest(ctx, h.out, dateFolder(h.date)); err != nil {
		return err
	}
	entries, err := h.out.List(ctx, dateFolder(h.date))
	if err != nil {
		return err
	}
	for _, e := range entries {
		if !e.Folder || e.Name == depotsFolder || h.byID[e.Name] != nil {
			continue
		}
		m, err := readManifest(ctx, h.out, RevisionFolder(h.date, e.Name))
		if err != nil {
			return err
		}
		if m != nil {
			h.byID[e.Name] = m
		}
	}
	return nil
}

// readManifest returns nil for a manifest that is missing or damaged: the others are enough to go on with.
func readManifest(ctx context.Context, out store.Store, folder string) (*Manifest, error) {
	m, err := readJSON[Manifest](ctx, out, manifestKey(folder))
	if IsLost(err) {
		return nil, nil
	}
	if err == nil && m.Origin == (Origin{}) {
		m.inferOrigins()
	}
	return m, err
}

// add completes a revision in the store.
func (h *history) add(ctx context.Context, m *Manifest) error {
	if err := complete(ctx, h.out, m); err != nil {
		return err
	}
	h.byID[m.Revision] = m
	return nil
}

// all returns every manifest, the date's included, from the oldest input to the newest.
func (h *history) all() []*Manifest {
	all := slices.Collect(maps.Values(h.byID))
	if h.named != nil {
		all = append(all, h.named)
	}
	slices.SortFunc(all, func(a, b *Manifest) int {
		return cmp.Or(a.Origin.compare(b.Origin), cmp.Compare(a.Revision, b.Revision))
	})
	return all
}

// accepted returns those that count. The date's does in any case, since an earlier release marked none.
func (h *history) accepted() []*Manifest {
	return slices.DeleteFunc(h.all(), func(m *Manifest) bool { return !m.Accepted && m != h.named })
}

// holding returns the newest accepted revision with just these plans and failures, or nil.
func (h *history) holding(parts []Part) *Manifest {
	same := func(a, b Part) bool { return a.Depot == b.Depot && a.Folder == b.Folder && a.Failure == b.Failure }
	for _, m := range slices.Backward(h.accepted()) {
		if slices.EqualFunc(m.Depots, parts, same) {
			return m
		}
	}
	return nil
}

// standing is what a date's accepted revisions add up to, in whatever order they came.
type standing struct {
	// newest is the revision from the newest input, whose settings say which depots there are. It may be nil.
	newest  *Manifest
	byDepot map[string]Part
}

func (h *history) standing() standing {
	s := standing{byDepot: map[string]Part{}}
	for _, m := range h.accepted() {
		s.newest = m
		for _, part := range m.Depots {
			s.byDepot[part.Depot] = s.part(part.Depot).join(part)
		}
	}
	return s
}

func (s standing) part(depot string) Part {
	part := s.byDepot[depot]
	part.Depot = depot
	return part
}

// parts returns what should be in force.
func (s standing) parts() (parts []Part) {
	if s.newest != nil {
		for _, part := range s.newest.Depots {
			parts = append(parts, s.part(part.Depot))
		}
	}
	return parts
}

// originOf dates a run that commits now. A revision that claims to come from
// the future was dated by a wrong clock, and must not shut out later runs.
func (s standing) originOf(readAt, now time.Time) Origin {
	if readAt.IsZero() {
		readAt = now
	}
	if s.newest != nil {
		if claimed := s.newest.Origin.ReadAt; claimed.After(now) && !readAt.After(claimed) {
			readAt = claimed.Add(time.Nanosecond)
		}
	}
	return Origin{ReadAt: readAt.UTC(), CommittedAt: now}
}

// join returns the newer of two plans for a depot, with the newer failure if that came from newer input still.
func (p Part) join(other Part) Part {
	if other.Folder != "" && other.Planned.compare(p.Planned) > 0 {
		p.Folder, p.Planned = other.Folder, other.Planned
	}
	if other.Failure != "" && other.Failed.compare(p.Failed) > 0 {
		p.Failure, p.Failed = other.Failure, other.Failed
	}
	if !p.Failed.ReadAt.After(p.Planned.ReadAt) {
		p.Failure, p.Failed = "", Origin{}
	}
	return p
}

// inferOrigins dates a manifest that was stored with no origins, by the names of its folders.
func (m *Manifest) inferOrigins() {
	origin := func(folder string) Origin {
		return Origin{ReadAt: cmp.Or(work.TimeOf(folder), m.PublishedAt), CommittedAt: m.PublishedAt}
	}
	m.Origin = origin(m.Folder)
	for i, part := range m.Depots {
		if part.Folder != "" {
			m.Depots[i].Planned = origin(part.Folder)
		}
		if part.Failure != "" {
			m.Depots[i].Failed = m.Origin
		}
	}
}

// folders returns the folders of the parts that have one.
func folders(parts []Part) (all []string) {
	for _, part := range parts {
		if part.Folder != "" {
			all = append(all, part.Folder)
		}
	}
	return all
}

// needed returns the set of folders that some revisions consist of.
func needed(revisions []*Manifest) map[string]bool {
	set := map[string]bool{}
	for _, m := range revisions {
		for _, folder := range append(folders(m.Depots), m.Folder) {
			set[folder] = true
		}
	}
	return set
}
