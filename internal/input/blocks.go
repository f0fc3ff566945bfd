package input

import (
	"context"
	"runtime"
	"slices"
	"sync"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/parsed"
	"github.com/lpgplan/lpgplan/internal/input/schema"
)

// mostBlocksAhead of one sheet are parsed at once, however many cores there are.
const mostBlocksAhead = 8

// meterBlock is a block of readings with the meter of each of its IDs.
type meterBlock struct {
	*parsed.Block          // nil if the part cannot be read alone
	meters        []*meter // nil where an ID is not plainly a known meter's
}

// blockQueue has a sheet's blocks in order, each as soon as it is begun.
type blockQueue struct {
	coming chan chan meterBlock
	stop   func()
}

// readsInParts reports whether a sheet is one of readings whose rows will be read whole.
func (r *reader) readsInParts(t *tableFiles, f *inputFile, s openSheet) bool {
	usable := !s.Stray && len(s.layout.Missing)+len(s.layout.Doubled) == 0
	return t.isSpooled() && usable && s.Parts != nil && r.cutRow(t, f) == 0 && !r.opt.rowByRow
}

// parseAhead starts to parse a sheet's parts, or to fetch them as an earlier run parsed them.
func (r *reader) parseAhead(ctx context.Context, t *tableFiles, s openSheet) *blockQueue {
	places, slot := knownPlaces(t.Table, s.layout.Place)
	layout := parsed.Layout{Cells: len(places), ID: slot[schema.MeterID] - 1, Usage: slot[schema.UsageM3] - 1}
	for _, c := range []schema.Column{schema.IndexM3, schema.NewIndexM3} {
		if slot[c] > 0 {
			layout.Indexes = append(layout.Indexes, slot[c]-1)
		}
	}
	ctx, cancel := context.WithCancel(ctx)
	var running sync.WaitGroup
	q := &blockQueue{make(chan chan meterBlock, min(runtime.GOMAXPROCS(0)+1, mostBlocksAhead)), func() { cancel(); running.Wait() }}
	running.Go(func() {
		defer close(q.coming)
		for part := range s.Parts(places, r.opt.partBytes) {
			ready := make(chan meterBlock, 1)
			select {
			case q.coming <- ready:
			case <-ctx.Done():
				return
			}
			running.Go(func() {
				defer close(ready)
				if block, err := r.opt.Parsed.Block(ctx, part, layout); err == nil { // reading row by row meets the error again
					ready <- meterBlock{block, r.meterList().find(block.IDs)}
				}
			})
		}
	})
	return q
}

// meterList finds the meters of many IDs. Exports mostly list them in order, which spares the search.
type meterList struct {
	ids     []string // sorted
	meters  []*meter
	placeOf func() map[string]int
}

// listMeters leaves out a meter whose ID, as the text of a cell, would be taken for something else.
func (r *reader) listMeters() *meterList {
	l := &meterList{ids: make([]string, 0, len(r.sortedMeters)), meters: make([]*meter, 0, len(r.sortedMeters))}
	for _, m := range r.sortedMeters {
		if m.id != "" && cell.Of(m.id).ID() == m.id && !cell.IsTotal(m.id) && !isErrorCode(m.id) && len(m.id) <= longestID {
			l.ids, l.meters = append(l.ids, m.id), append(l.meters, m)
		}
	}
	l.placeOf = sync.OnceValue(func() map[string]int {
		placeOf := make(map[string]int, len(l.ids))
		for i, id := range l.ids {
			placeOf[id] = i
		}
		return placeOf
	})
	return l
}

func (l *meterList) find(ids []string) []*meter {
	const mostSkipped = 8
	found, next := make([]*meter, len(ids)), 0
	for i, id := range ids {
		place, known := slices.Index(l.ids[next:min(next+mostSkipped, len(l.ids))], id), true
		if place >= 0 {
			place += next
		} else {
			place, known = l.placeOf()[id]
		}
		if known {
			found[i], next = l.meters[place], place+1
		}
	}
	return found
}
