package input

import (
	"slices"
	"strconv"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/notice"
)

const (
	aCustomer        notice.Kind = "input_a_customer"
	aMeter           notice.Kind = "input_a_meter"
	aTruck           notice.Kind = "input_a_truck"
	theCustomers     notice.Kind = "input_the_customers"
	theMeters        notice.Kind = "input_the_meters"
	theSettings      notice.Kind = "input_the_settings"
	listedTwice      notice.Kind = "input_listed_twice"
	keepOneRow       notice.Kind = "input_keep_one_row"
	unknownEntry     notice.Kind = "input_unknown_entry"
	noneKnown        notice.Kind = "input_none_known"
	zerosLost        notice.Kind = "input_zeros_lost"
	spelledOtherwise notice.Kind = "input_spelled_otherwise"
	idRounded        notice.Kind = "input_id_rounded"
	keepAsText       notice.Kind = "input_keep_as_text"
	spellAlike       notice.Kind = "input_spell_alike"
	exportAsText     notice.Kind = "input_export_as_text"
	addOrCorrect     notice.Kind = "input_add_or_correct"
)

const (
	maxEntries = 3_000_000 // customers, or meters
	// mostUnknown IDs are remembered, so that each is named once for a table.
	mostUnknown = 200_000
)

// directory finds customers, meters or trucks by the IDs in other tables.
type directory[T any] struct {
	column     schema.Column
	noun, home notice.Notice
	byID       map[string]*T // nil for one whose own row is reported already
	ids        []string      // those of byID as they came, which is often in order already
	spoilt     map[string]*T // what could be read of bad rows
	partial    bool          // its table is broken

	lookalikes map[string]string    // known IDs by their skeleton; made at the first miss
	unknown    map[unknownID]origin // where each was first met
	matched    map[*tableFiles]bool
	lastID     string
	last       *T
	lastTable  *tableFiles
}

type unknownID struct {
	table *tableFiles
	id    string
}

func newDirectory[T any](column schema.Column, noun, home notice.Kind) directory[T] {
	return directory[T]{column: column, noun: noun.With(nil), home: home.With(nil),
		byID: map[string]*T{}, spoilt: map[string]*T{}, unknown: map[unknownID]origin{}, matched: map[*tableFiles]bool{}}
}

// listing is a row of customers or meters.
type listing[T any] interface {
	*T
	listedAt() origin
	sameAs(*T) bool
}

func (o origin) listedAt() origin { return o }

// enrol adds a row's entry, in the place of one from an earlier file. A bad row's ID is known but has no entry.
func enrol[T any, L listing[T]](d *directory[T], w *row, id string, entry L) error {
	if len(d.byID) >= maxEntries {
		return w.table.tooManyEntries()
	}
	earlier, known := d.byID[id]
	if !known {
		d.ids = append(d.ids, id)
	}
	switch {
	case w.bad:
		d.byID[id] = earlier
		if w.reader.opt.SkipBadRows && w.table.rescue == nil {
			d.spoilt[id] = entry
		}
	case earlier == nil || L(earlier).listedAt().sheet.file != w.read.file:
		d.byID[id] = entry
	case !entry.sameAs(earlier):
		w.reject(d.column, listedTwice.With(nil).Quoting("noun", d.noun), keepOneRow.With(notice.Fields{"row": notice.Int(L(earlier).listedAt().row)}))
	}
	return nil
}

func (d *directory[T]) usable(id string) bool { return d.byID[id] != nil }

// sorted returns the entries in the order of their IDs.
func (d *directory[T]) sorted() []*T {
	entries := make([]*T, 0, len(d.byID))
	slices.Sort(d.ids)
	for _, id := range d.ids {
		if entry := d.byID[id]; entry != nil {
			entries = append(entries, entry)
		}
	}
	return entries
}

// find returns the entry that a row names, or nil after logging why not.
func (d *directory[T]) find(w *row) *T {
	id := w.id(d.column)
	if id == d.lastID && w.table == d.lastTable {
		return d.last
	}
	entry, known := d.byID[id]
	if !known {
		if id != "" && !d.partial {
			d.miss(w, id)
		}
		return nil
	}
	if w.table != d.lastTable {
		d.matched[w.table] = true
	}
	d.lastID, d.last, d.lastTable = id, entry, w.table
	return entry
}

func (d *directory[T]) miss(w *row, id string) {
	if _, met := d.unknown[unknownID{w.table, id}]; met {
		return
	}
	if len(d.unknown) < mostUnknown {
		d.unknown[unknownID{w.table, strings.Clone(id)}] = w.origin()
	}
	cause, remedy := d.explain(id)
	w.doubt(allDepots, d.column, d.about(unknownEntry, cause), remedy)
}

func (d *directory[T]) about(problem notice.Kind, cause notice.Notice) notice.Notice {
	return problem.With(nil).Quoting("noun", d.noun).Quoting("home", d.home).Quoting("cause", cause)
}

// explain tells how a spreadsheet may have changed an ID.
func (d *directory[T]) explain(id string) (cause, remedy notice.Notice) {
	if d.lookalikes == nil {
		d.lookalikes = make(map[string]string, len(d.byID))
		for known := range d.byID {
			if other, taken := d.lookalikes[skeleton(known)]; !taken || known < other {
				d.lookalikes[skeleton(known)] = known
			}
		}
	}
	like, found := d.lookalikes[skeleton(id)]
	_, notNumber := strconv.ParseFloat(id, 64)
	switch {
	case found && leadingZeros(like) != leadingZeros(id):
		return zerosLost.With(nil), keepAsText.With(notice.Fields{"id": strconv.Quote(like)}).Quoting("home", d.home)
	case found:
		return spelledOtherwise.With(nil), spellAlike.With(notice.Fields{"id": strconv.Quote(like)}).Quoting("home", d.home)
	case notNumber == nil && strings.Contains(strings.ToUpper(id), "E+"):
		return idRounded.With(nil), exportAsText.With(nil)
	}
	return notice.Notice{}, addOrCorrect.With(nil)
}

func leadingZeros(id string) int { return len(id) - len(strings.TrimLeft(id, "0")) }

// skeleton is an ID without what spreadsheets and typists change.
func skeleton(id string) string {
	return strings.TrimLeft(strings.ToLower(strings.TrimSuffix(id, ".0")), "0")
}

// unknownIn returns, sorted, the IDs that a table names and the directory lacks.
func (d *directory[T]) unknownIn(t *tableFiles) (ids []string) {
	for u := range d.unknown {
		if u.table == t {
			ids = append(ids, u.id)
		}
	}
	slices.Sort(ids)
	return ids
}

// requireMatch refuses a table in which several IDs are unknown and none is
// known: that is the wrong file or column, and no plan should rest on it.
func (d *directory[T]) requireMatch(log *logbook, t *tableFiles) {
	if d.matched[t] {
		return
	}
	if ids := d.unknownIn(t); len(ids) > 1 {
		cause, remedy := d.explain(ids[0])
		t.broken = true
		place := fault.Fault{File: t.sheets[0].name, Column: d.column.String(), Value: ids[0]}
		log.errors.say(t.Name, allDepots, place, d.about(noneKnown, cause), remedy)
	}
}
