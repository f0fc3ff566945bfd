package report

import (
	"slices"
	"strconv"
	"strings"

	"github.com/lpgplan/lpgplan/internal/publish/excelcsv"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

// kind is how a spreadsheet should hold a column's cells.
type kind int

const (
	textCell   kind = iota // users' text, never to be interpreted
	numberCell             // a decimal number
	dateCell               // YYYY-MM-DD
	clockCell              // HH:MM, or two of them
	linkCell               // an address that this package made
	markCell               // blank, for yes or no
	figureCell             // blank, for a number
	weightCell             // blank, for the gas that came back
	timeCell               // blank, for a time of day
	remarkCell             // for any text
	sentCell               // a number of the plan, to be corrected if something else was put in
)

type column struct {
	key   string // its header is the phrase "column." + key
	kind  kind
	width float64 // in characters
}

// table is a worksheet, or a CSV file.
type table struct {
	key     string // its name is the phrase "book." + key
	columns []column
	rows    [][]string
}

func (t table) header(l words.Language) []string {
	names := make([]string, len(t.columns))
	for i, c := range t.columns {
		names[i] = l.Say("column." + c.key)
	}
	return names
}

// stopsTable has a row for each stop and meter. Filled in, it is read back as
// replacements and readings. `done` is blank, so untouched it records nothing.
// Programs may read its columns by their places, so a new one goes at the end.
func stopsTable(v *view, l words.Language) table {
	t := table{key: "stops", columns: []column{
		{"date", dateCell, 12}, {"truck", textCell, 9}, {"trip", numberCell, 6}, {"stop", numberCell, 7},
		{"arrival", clockCell, 11}, {"customer_id", textCell, 14}, {"name", textCell, 22},
		{"cylinders", sentCell, 11}, {"cylinder_kg", sentCell, 13}, {"meter_id", textCell, 15},
		{"done", markCell, 8}, {"index_m3", figureCell, 12}, {"inspection", remarkCell, 14},
		{"window", clockCell, 24}, {"address", textCell, 34}, {"note", textCell, 30}, {"map", linkCell, 8},
		{"left_kg", weightCell, 10}, {"time", timeCell, 10}, {"bank", remarkCell, 13},
		{"instructions", textCell, 30}, {"revision", textCell, 28}, {"revision_time", clockCell, 17},
	}}
	revised := v.revisionCell()
	for _, r := range v.Rounds {
		for _, stop := range r.Visits {
			s := stop.Site
			cylinderKg := words.Exact(stop.CylinderKg)
			if stop.Bank != "" { // the mean is the size of no cylinder
				cylinderKg = ""
			}
			instructions := stop.instructions(l)
			for _, meter := range s.metersOrBlank() {
				t.rows = append(t.rows, []string{
					v.Date.String(), r.Truck, strconv.Itoa(r.Number), strconv.Itoa(stop.Number),
					stop.Arrival.String(), s.ID, s.Name,
					strconv.Itoa(stop.Cylinders), cylinderKg, meter.ID,
					"", "", "",
					s.Hours(), s.Address, s.Note, s.MapURL(),
					"", "", stop.Bank,
					strings.Join(instructions, " / "), v.Revision, revised,
				})
			}
		}
	}
	return t
}

// loadsTable has a row for each trip and size of cylinder, for the yard.
func loadsTable(v *view) table {
	t := table{key: "loads", columns: []column{
		{"truck", textCell, 12}, {"trip", numberCell, 7}, {"depart", clockCell, 10}, {"return", clockCell, 10},
		{"cylinder_kg", numberCell, 13}, {"cylinders", numberCell, 11},
	}}
	for _, r := range v.Rounds {
		for _, l := range r.Loads() {
			t.rows = append(t.rows, []string{
				r.Truck, strconv.Itoa(r.Number), r.Depart.String(), r.Return.String(), words.Exact(l.Kg), strconv.Itoa(l.Count),
			})
		}
	}
	return t
}

// unplannedTable lists those left out, the urgent first.
func unplannedTable(v *view, l words.Language) table {
	t := table{key: "unplanned", columns: []column{
		{"customer_id", textCell, 14}, {"name", textCell, 22}, {"address", textCell, 34}, {"urgent", textCell, 9},
		{"risk", numberCell, 9}, {"remaining_kg", numberCell, 14}, {"reason", textCell, 56},
	}}
	for _, s := range slices.Concat(v.Urgent, v.Waiting) {
		var urgent, remainingKg string
		if s.LeftOut.Urgent {
			urgent = l.Say("column.urgent")
		}
		if s.Known {
			remainingKg = words.Exact(rounded(s.RemainingKg, 1))
		}
		t.rows = append(t.rows, []string{s.ID, s.Name, s.Address, urgent, words.Exact(rounded(s.LeftOut.Risk, 2)), remainingKg, s.Cause(l)})
	}
	return t
}

// stopsCSV returns stops.csv.
func stopsCSV(v *view, l words.Language) ([]byte, error) {
	t := stopsTable(v, l)
	for _, row := range t.rows {
		for i, c := range t.columns {
			if c.kind == textCell {
				row[i] = excelcsv.Text(row[i])
			}
		}
	}
	return excelcsv.Encode(slices.Insert(t.rows, 0, t.header(l)))
}
