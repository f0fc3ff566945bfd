package input

import (
	"context"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/input/table"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/notice"
)

const (
	surplusCells     notice.Kind = "input_surplus_cells"
	quoteDelimiter   notice.Kind = "input_quote_delimiter"
	holidaysNotKnown notice.Kind = "input_holidays_not_known"
	listHolidays     notice.Kind = "input_list_holidays"
	valueRequired    notice.Kind = "input_value_required"
	idRequired       notice.Kind = "input_id_required"
	fillIn           notice.Kind = "input_fill_in"
	idTooLong        notice.Kind = "input_id_too_long"
	shortenIt        notice.Kind = "input_shorten_it"
	notAClock        notice.Kind = "input_not_aclock"
	writeClock       notice.Kind = "input_write_clock"
	unknownValue     notice.Kind = "input_unknown_value"
	writeEither      notice.Kind = "input_write_either"
	idIsError        notice.Kind = "input_id_is_error"
	placeIsZero      notice.Kind = "input_place_is_zero"
)

// row is a sheet's current row. Its methods read a cell as some type; a cell
// that is not of that type is logged, and makes the row bad.
type row struct {
	*table.Row
	bad bool
	// While bad rows are skipped, its first fault waits here for the row to be set aside.
	place           fault.Fault
	problem, remedy notice.Notice
	cutRow          int // the number of a last row that a dying export left unfinished

	ctx    context.Context // for looking ahead
	reader *reader
	table  *tableFiles
	sheet  *table.Sheet
	read   *sheetRead
	slot   [schema.NumColumns]int // place among the cells, plus one; 0 if the sheet lacks the column
	// Of closures, the cells of the other columns follow the known ones.
	known  int
	others []int
	style  sheetNotation

	told         map[notice.Kind]bool // the warnings that a sheet gets once
	lastDate     cell.Value           // most rows repeat the date before them
	lastDates    cell.Dates
	lastUnitName cell.Value
	lastUnit     *schema.Unit
	lastIsMonth  bool // a usage is dated by its month alone
}

func (r *reader) newRow(ctx context.Context, t *tableFiles, s *table.Sheet, read *sheetRead) *row {
	return &row{ctx: ctx, reader: r, table: t, sheet: s, read: read, style: sheetNotation{seen: anyNotation}, told: map[notice.Kind]bool{}}
}

// knownPlaces returns the places of the table's columns that a sheet has, and the slot of each among them.
func knownPlaces(t *schema.Table, placeOf map[schema.Column]int) (places []int, slot [schema.NumColumns]int) {
	for _, c := range t.Columns() {
		if place, found := placeOf[c]; found {
			places = append(places, place)
			slot[c] = len(places)
		}
	}
	return places, slot
}

// each calls visit with w at each row of its sheet.
func (w *row) each(visit func() error) error {
	places, slot := knownPlaces(w.table.Table, w.read.place)
	w.slot, w.known = slot, len(places)
	if w.table.Table == schema.Closures {
		for place := range w.read.header {
			if !slices.Contains(places, place) {
				w.others = append(w.others, place)
			}
		}
		places = append(places, w.others...)
	}
	count := 0
	return w.sheet.Rows(places, func(current *table.Row) error {
		if count++; count%rowsBetweenChecks == 0 && w.ctx.Err() != nil {
			return w.ctx.Err()
		}
		w.Row, w.bad = current, false
		if err := visit(); err != nil {
			return err
		}
		return w.style.failure
	})
}

func (w *row) has(c schema.Column) bool { return w.slot[c] > 0 }

func (w *row) cell(c schema.Column) cell.Value { return *w.cellAt(c) }

// cellAt spares the copy, where that is done for every reading.
func (w *row) cellAt(c schema.Column) *cell.Value {
	if w.slot[c] == 0 {
		return &noCell
	}
	return &w.Cells[w.slot[c]-1]
}

var noCell cell.Value

// origin is a row's place, kept for a fault that shows later.
type origin struct {
	sheet *sheetRead
	row   int
}

func (w *row) origin() origin { return origin{w.read, w.Number} }

// at returns the place of a fault in the row. It names the column as the file does.
func (o origin) at(c schema.Column, value string) fault.Fault {
	column := c.String()
	if place, found := o.sheet.place[c]; found {
		column = o.sheet.header[place]
	}
	return fault.Fault{File: o.sheet.name, Row: o.row, Column: column, Value: value}
}

// reject makes the row bad because of one cell.
func (w *row) reject(c schema.Column, problem, remedy notice.Notice) {
	w.rejectAt(w.at(c), problem, remedy)
}

func (w *row) at(c schema.Column) fault.Fault {
	place := w.origin().at(c, w.cell(c).String())
	if w.Under != "" && slices.Contains(readingColumns[:], c) {
		place.Column = w.Under
	}
	return place
}

func (w *row) rejectAt(place fault.Fault, problem, remedy notice.Notice) {
	switch {
	case !w.reader.opt.SkipBadRows:
		w.reader.log.errors.say(w.table.Name, allDepots, place, problem, remedy)
	case !w.bad:
		w.place, w.problem, w.remedy = place, problem, remedy
	}
	w.bad = true
}

// doubt warns a depot, or allDepots, of one cell.
func (w *row) doubt(depot int, c schema.Column, problem, remedy notice.Notice) {
	if w.table.rescue == nil {
		w.reader.log.warnings.say(w.table.Name, depot, w.at(c), problem, remedy)
	}
}

// doubtOnce warns of the first such cell of a sheet.
func (w *row) doubtOnce(c schema.Column, problem, remedy notice.Kind) {
	if !w.told[problem] {
		w.told[problem] = true
		w.doubt(allDepots, c, problem.With(nil), remedy.With(nil))
	}
}

// doubtHolidays warns of closed days such as 土日祝, of which only the days of the week can be kept.
func (w *row) doubtHolidays() {
	if w.cell(schema.ClosedDays).NamesHolidays() {
		w.doubtOnce(schema.ClosedDays, holidaysNotKnown, listHolidays)
	}
}

// rejectMisshapen refuses a row whose cells cannot be told apart, unless its date shows that it is not to be seen.
func (w *row) rejectMisshapen() {
	if w.tooLate() {
		return
	}
	if !w.reader.opt.SkipBadRows {
		w.table.broken = true
	}
	place := fault.Fault{File: w.read.name, Row: w.Number, Value: w.Surplus}
	if w.Flaw != nil {
		problem, remedy := w.Flaw.Parts()
		w.rejectAt(fault.Fault{File: w.read.name, Row: w.Number}, problem, remedy)
	} else {
		w.rejectAt(place, surplusCells.With(nil), quoteDelimiter.With(nil))
	}
}

// require reports the columns whose cells are empty.
func (w *row) require(columns ...schema.Column) {
	for _, c := range columns {
		if w.cell(c).Missing() {
			w.reject(c, valueRequired.With(nil), fillIn.With(nil))
		}
	}
}

// text returns a cell's text, to be kept.
func (w *row) text(c schema.Column) string {
	text := w.cell(c).String()
	w.reader.heldText += len(text)
	return strings.Clone(text)
}

const longestID = 256 // bytes

// id returns a required identifier.
func (w *row) id(c schema.Column) string {
	id := w.cell(c).ID()
	if id == "" {
		w.reject(c, idRequired.With(nil), fillIn.With(nil))
	} else if isErrorCode(id) && (w.table.isRegister() || w.reader.opt.SkipBadRows) { // elsewhere it is an unknown ID
		w.reject(c, idIsError.With(nil), correctIt.With(nil))
		return ""
	} else if len(id) > longestID {
		w.reject(c, idTooLong.With(notice.Fields{"bytes": notice.Int(longestID)}), shortenIt.With(nil))
	}
	return id
}

var errorCodes = strings.Fields("#REF! #N/A #VALUE! #NAME? #DIV/0! #NUM! #NULL! #SPILL!")

// isErrorCode reports whether a spreadsheet has put an error where a value should be.
func isErrorCode(text string) bool {
	return text != "" && text[0] == '#' && slices.Contains(errorCodes, text)
}

// idIfAny returns what a bad row has left of an ID, to be kept.
func (w *row) idIfAny(c schema.Column) string {
	if id := w.cell(c).ID(); !isErrorCode(id) {
		return strings.Clone(id)
	}
	return ""
}

// rejectNowhere refuses the place that a failed search for an address leaves, so that the last good one is used.
func (w *row) rejectNowhere() {
	isZero := func(c schema.Column) bool {
		n, sure := w.cell(c).Number().Sure()
		return sure && n == 0
	}
	if isZero(schema.Lat) && isZero(schema.Lon) {
		w.reject(schema.Lat, placeIsZero.With(nil), correctIt.With(nil))
	}
}

func (w *row) clock(c schema.Column, otherwise civil.Clock) civil.Clock {
	if w.cell(c).Missing() {
		return otherwise
	}
	clock, ok := w.cell(c).Clock()
	if !ok {
		w.reject(c, notAClock.With(nil), writeClock.With(nil))
		return otherwise
	}
	return clock
}

// choice is a column of two meanings, each with the words for it, its own first.
type choice struct{ yes, no []string }

func (w *row) choose(c schema.Column, words choice) bool {
	word := cell.Key(w.cell(c).String())
	yes := slices.Contains(words.yes, word)
	w.require(c)
	if !yes && !slices.Contains(words.no, word) && !w.cell(c).Missing() {
		w.reject(c, unknownValue.With(nil), writeEither.With(notice.Fields{"first": words.yes[0], "second": words.no[0]}))
	}
	return yes
}
