package daybook

import (
	"io"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/table"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

const headerChanged notice.Kind = "daybook_header_changed"

// parse reads a file as the input does, since a spreadsheet may have saved it. Where a
// column has been renamed it fails, because the next write would lose that column's cells.
func parse(name string, content store.File, known []string) (rows []row, err error) {
	size, err := content.Seek(0, io.SeekEnd)
	if err != nil {
		return nil, err
	}
	never := func(string) bool { return false }
	options := table.Options{IsUnit: never, HasUnit: never,
		Knows:  func(header string) bool { return columnOf(header, known) != "" },
		Titled: func(string) (this, other bool) { return false, false },
		Fit: func(header []string) (int, bool) {
			missing := missingFrom(header, known)
			return len(known) - len(missing), !slices.Contains(missing, "date")
		},
	}
	err = table.Read(name, content, size, options, func(s *table.Sheet) error {
		places, names := make([]int, len(s.Header)), make([]string, len(s.Header))
		missing := missingFrom(s.Header, known)
		for i, header := range s.Header {
			places[i], names[i] = i, columnOf(header, known)
			if renamed := names[i] == "" && header != "" && len(missing) > 0; renamed {
				problem := headerChanged.With(notice.Fields{"columns": strings.Join(missing, ", ")})
				return fault.New(fault.Fault{File: name, Row: s.HeaderRow, Column: header}.Saying(problem, notice.Notice{}))
			}
		}
		return s.Rows(places, func(read *table.Row) error {
			cells := make(row, len(places))
			for i, v := range read.Cells {
				cells[names[i]] = strings.Clone(v.String())
			}
			if isRecord := cells["entry_id"]+cells["customer_id"]+cells["meter_id"]+cells["truck_id"] != ""; isRecord { // and no total or units
				rows = append(rows, cells)
			}
			return nil
		})
	})
	return rows, err
}

// columnOf returns the known column that a header names in any case and spacing, or nothing.
func columnOf(header string, known []string) string {
	if at := slices.IndexFunc(known, func(column string) bool { return cell.Key(column) == cell.Key(header) }); at >= 0 {
		return known[at]
	}
	return ""
}

// missingFrom returns the known columns that a header row lacks.
func missingFrom(header, known []string) []string {
	missing := slices.Clone(known)
	for _, text := range header {
		column := columnOf(text, known)
		missing = slices.DeleteFunc(missing, func(other string) bool { return other == column })
	}
	return missing
}
