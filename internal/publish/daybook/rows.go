package daybook

import (
	"cmp"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/entry"
	"github.com/lpgplan/lpgplan/internal/publish/excelcsv"
)

// The tables that entries go to.
const (
	visits    = "visits"
	sightings = "sightings"
	readings  = "readings"
	overrides = "overrides"
	closures  = "closures"
	// withdrawn is no table of the input. It has the rows that were undone or replaced.
	withdrawn = "withdrawn"
)

const whoAndWhen = " entry_note entered_by entered_at entry_id"

var (
	// tables are in the order of writing. What is withdrawn comes first, so that a write cut short cannot bring it back.
	tables      = []string{withdrawn, visits, sightings, readings, overrides, closures}
	inputTables = tables[1:]
	columns     = map[string][]string{
		visits:    strings.Fields("date truck_id customer_id done time meter_id index_m3 cylinders cylinder_kg bank left_kg" + whoAndWhen),
		sightings: strings.Fields("date customer_id seen until" + whoAndWhen),
		readings:  strings.Fields("date meter_id index_m3 time" + whoAndWhen),
		overrides: strings.Fields("date customer_id action truck_id" + whoAndWhen),
		closures:  strings.Fields("date truck_id from_time" + whoAndWhen),
		withdrawn: strings.Fields("withdrawn_by withdrawn_at table date truck_id customer_id done time meter_id index_m3 cylinders cylinder_kg bank left_kg seen until action from_time" + whoAndWhen),
	}
)

// row has the cells of a row by their column, as they stand in the file.
type row map[string]string

// rowsOf returns the rows of an entry, by table. A row may have cells for which its table has no column.
func rowsOf(e entry.Entry) map[string][]row {
	with := func(cells row) row {
		cells["date"], cells["customer_id"], cells["truck_id"] = e.Date.String(), excelcsv.Text(e.CustomerID), excelcsv.Text(e.TruckID)
		cells["entry_note"], cells["entered_by"] = excelcsv.Text(oneLine(e.Note)), excelcsv.Text(e.By)
		cells["entered_at"], cells["entry_id"] = e.At.Format(time.RFC3339), excelcsv.Text(e.ID)
		return cells
	}
	switch e.Kind {
	case entry.Done, entry.NotMade, entry.FoundEmpty:
		rows := map[string][]row{}
		for _, cells := range tickCells(e) {
			rows[visits] = append(rows[visits], with(cells))
		}
		if e.Kind == entry.FoundEmpty {
			rows[sightings] = []row{with(row{"seen": string(entry.NoGas)})}
		}
		return rows
	case entry.NoGas, entry.OnReserve:
		return map[string][]row{sightings: {with(row{"seen": string(e.Kind)})}}
	case entry.Away:
		return map[string][]row{sightings: {with(row{"seen": string(e.Kind), "until": cmp.Or(e.Until, e.Date).String()})}}
	case entry.Reading:
		return map[string][]row{readings: {with(indexCells(e, e.Indexes[0]))}}
	case entry.Visit, entry.Hold:
		if e.Kind == entry.Hold {
			e.TruckID = ""
		}
		return map[string][]row{overrides: {with(row{"action": string(e.Kind)})}}
	case entry.OffRoad:
		return map[string][]row{closures: {with(row{"from_time": clock(e.Time)})}}
	}
	return nil
}

// tickCells returns a row for each meter read, or one for the stop. The first says what was put in.
func tickCells(e entry.Entry) (rows []row) {
	for _, index := range e.Indexes {
		rows = append(rows, indexCells(e, index))
	}
	if len(rows) == 0 {
		rows = []row{{"time": clock(e.Time)}}
	}
	mark := "yes"
	if e.Kind == entry.NotMade {
		mark = "no"
	} else if e.Bank != "" {
		rows[0]["bank"] = e.Bank
	} else {
		rows[0]["cylinders"], rows[0]["cylinder_kg"] = stated(float64(e.Cylinders)), stated(e.CylinderKg)
	}
	if e.LeftKg != nil && e.Kind != entry.NotMade {
		rows[0]["left_kg"] = figure(*e.LeftKg)
	}
	for _, cells := range rows {
		cells["done"] = mark
	}
	return rows
}

func indexCells(e entry.Entry, index entry.Index) row {
	return row{"meter_id": excelcsv.Text(index.MeterID), "index_m3": figure(index.M3), "time": clock(e.Time)}
}

// figure writes a number so that it has one meaning under any decimal mark: 1.234 as 1.2340.
func figure(value float64) string {
	text := strconv.FormatFloat(value+0, 'f', -1, 64)
	if _, decimals, _ := strings.Cut(text, "."); len(decimals) == 3 {
		return text + "0"
	}
	return strings.TrimPrefix(text, "-") // of -0
}

func stated(value float64) string {
	if value == 0 {
		return ""
	}
	return figure(value)
}

func clock(c civil.Clock) string {
	if c == 0 {
		return ""
	}
	return c.String()
}

// oneLine keeps a row to one line of its file.
func oneLine(text string) string {
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool { return unicode.IsControl(r) || r == ' ' }), " ")
}

// text returns a cell without the guard that excelcsv.Text gave it.
func (r row) text(column string) string { return strings.TrimPrefix(r[column], "'") }

func (r row) id() string { return r.text("entry_id") }

func (r row) number(column string) (float64, bool) {
	n := cell.Of(r[column]).Number("kg", "m3")
	return n.Small(), n.Marks != 0
}

func (r row) clock(column string) civil.Clock {
	c, _ := cell.Of(r[column]).Clock()
	return c
}

func (r row) made() bool {
	yes, _ := cell.Of(r["done"]).YesNo()
	return yes
}

// fill adds to an entry what one of its rows says. A cell that somebody has made unreadable is passed over.
func (r row) fill(e *entry.Entry, table string) {
	e.ID, e.By, e.Note = r.id(), r.text("entered_by"), r.text("entry_note")
	e.At, _ = time.Parse(time.RFC3339, r["entered_at"])
	e.CustomerID, e.TruckID = cmp.Or(r.text("customer_id"), e.CustomerID), cmp.Or(r.text("truck_id"), e.TruckID)
	e.Time = cmp.Or(r.clock("time"), r.clock("from_time"), e.Time)
	if m3, read := r.number("index_m3"); read {
		e.Indexes = append(e.Indexes, entry.Index{MeterID: r.text("meter_id"), M3: m3})
	}
	switch table {
	case visits:
		r.fillTick(e)
	case sightings:
		if e.Kind.IsTick() {
			e.Kind = entry.FoundEmpty
			return
		}
		e.Kind = entry.Kind(r["seen"])
		e.Until, _ = cell.Of(r["until"]).Dates(cell.Calendar{Zone: time.UTC}).In(cell.AnyOrder)
	case readings:
		e.Kind = entry.Reading
	case overrides:
		e.Kind = entry.Kind(r["action"])
	case closures:
		e.Kind = entry.OffRoad
	}
}

func (r row) fillTick(e *entry.Entry) {
	e.Kind = entry.NotMade
	if r.made() {
		e.Kind = entry.Done
	}
	count, _ := r.number("cylinders")
	kg, _ := r.number("cylinder_kg")
	e.Cylinders, e.CylinderKg, e.Bank = cmp.Or(int(count), e.Cylinders), cmp.Or(kg, e.CylinderKg), cmp.Or(r["bank"], e.Bank)
	if left, weighed := r.number("left_kg"); weighed {
		e.LeftKg = &left
	}
}
