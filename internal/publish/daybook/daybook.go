// Package daybook keeps what was entered for a depot and day as rows of the
// input's tables, and reads it back. Those rows are the only record: there is
// no other state. Package deskfile says how their files are named.
package daybook

import (
	"context"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/lpgplan/lpgplan/internal/input/deskfile"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/entry"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// page is one table's rows of a depot and day.
type page struct {
	series deskfile.Series
	// files are those that stand in the store, oldest first. The rows are from the last.
	files   []deskfile.File
	rows    []row
	changed bool
}

func (p *page) number() int {
	if len(p.files) == 0 {
		return 0
	}
	return p.files[len(p.files)-1].Number
}

// book has the pages of a depot and day, by table.
type book map[string]*page

// Read returns the entries that stand for a depot and day, in the order in which they were made.
func Read(ctx context.Context, data store.Store, depot string, date civil.Date) ([]entry.Entry, error) {
	b, err := openTables(ctx, data, depot, date)
	if err != nil {
		return nil, err
	}
	var entries []entry.Entry
	place := map[string]int{}
	for _, table := range inputTables {
		for _, r := range b[table].rows {
			at, known := place[r.id()]
			if !known || r.id() == "" { // a row that was added by hand has none
				at, place[r.id()] = len(entries), len(entries)
				entries = append(entries, entry.Entry{Date: date})
			}
			r.fill(&entries[at], table)
		}
	}
	slices.SortStableFunc(entries, func(a, b entry.Entry) int { return a.At.Compare(b.At) })
	return entries, nil
}

// KnownTo reports whether a tick is a "not made" that a replan has allowed for.
// If that replan still has the stop, the stop is open for another try.
func KnownTo(replan plan.Revised, tick entry.Entry) bool {
	listed := slices.ContainsFunc(replan.NotMade, func(n plan.NotMade) bool { return n.CustomerID == tick.CustomerID })
	enteredAfterItsDay := civil.DateOf(tick.At) > tick.Date // and so has no time
	return tick.Kind == entry.NotMade && listed && tick.Time <= replan.At && !enteredAfterItsDay
}

// LastWrite returns the number of the newest write to a depot and day, or 0.
func LastWrite(ctx context.Context, data store.Store, depot string, date civil.Date) (int, error) {
	b, err := open(ctx, data, depot, date)
	return b.lastWrite(), err
}

func (b book) lastWrite() (number int) {
	for _, p := range b {
		number = max(number, p.number())
	}
	return number
}

// open reads a whole book. What is withdrawn is written first and read last, so it is never older than the tables.
func open(ctx context.Context, data store.Store, depot string, date civil.Date) (book, error) {
	b, err := openTables(ctx, data, depot, date)
	if err != nil {
		return nil, err
	}
	b[withdrawn] = &page{series: deskfile.SeriesOf(deskfile.Withdrawn, depot, date)}
	return b, b[withdrawn].read(ctx, data, columns[withdrawn])
}

func openTables(ctx context.Context, data store.Store, depot string, date civil.Date) (book, error) {
	b := book{}
	reading, ctx := errgroup.WithContext(ctx)
	for _, table := range inputTables {
		p := &page{series: deskfile.SeriesOf(deskfile.Folder(table), depot, date)}
		b[table] = p
		reading.Go(func() error { return p.read(ctx, data, columns[table]) })
	}
	return b, reading.Wait()
}

func (p *page) read(ctx context.Context, data store.Store, known []string) (err error) {
	if p.files, err = p.series.Files(ctx, data); err != nil || len(p.files) == 0 {
		return err
	}
	listed := p.files[len(p.files)-1]
	newest, content, err := listed.Open(ctx, data)
	if err != nil {
		return err
	}
	defer func() { _ = content.Close() }()
	if newest.Number > listed.Number {
		p.files = append(p.files, newest)
	}
	p.rows, err = parse(newest.Name, content, known)
	return err
}
