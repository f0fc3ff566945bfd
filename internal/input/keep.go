package input

import (
	"cmp"

	"golang.org/x/sync/errgroup"

	"github.com/lpgplan/lpgplan/internal/input/lastgood"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// describeFile makes the record of a file that may be kept, from the very bytes that are read.
// Its digest is taken while the rows are read: wait returns when that is done.
func (r *reader) describeFile(f *inputFile, content store.File) (wait func() error, err error) {
	var digesting errgroup.Group
	if wanted := r.opt.Keep || r.opt.SkipBadRows; !wanted || f.copied {
		return digesting.Wait, nil
	}
	f.record, err = lastgood.Describe(f.Name, content, r.opt.Until)
	if r.opt.Keep && err == nil {
		digesting.Go(func() (err error) {
			f.record.Digest, err = lastgood.Digest(content, f.record.Size)
			return err
		})
	}
	return digesting.Wait, err
}

// recordSound lists what a later run may fall back on. A table in doubt keeps its earlier state.
func (r *reader) recordSound() {
	if !r.opt.Keep {
		return
	}
	sound := &lastgood.Input{AsOf: r.opt.Until, Tables: map[string]lastgood.Table{}, Owed: r.owed}
	for _, d := range r.set.Depots {
		sound.Depots = append(sound.Depots, d.ID)
	}
	for _, t := range r.tables {
		p := cmp.Or(r.repairs[t.Table], &repair{})
		if !p.whole.IsZero() || !p.leftOut.IsZero() || !r.shrinkage(t).IsZero() {
			sound.Tables[t.Name] = r.lastGood(t)
			continue
		}
		state := lastgood.Table{Rows: t.rows, Strangers: len(r.customers.unknownIn(t)), Older: t.older}
		for _, f := range t.files {
			state.Files = append(state.Files, f.record)
		}
		for _, s := range t.sheets {
			state.Last = max(state.Last, s.last)
		}
		sound.Tables[t.Name] = state
	}
	r.source.Sound = sound
}
