package table

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/xuri/excelize/v2"

	"github.com/lpgplan/lpgplan/internal/input/cell"
)

// largestPartInMemory is the size above which a worksheet is unpacked to disk.
const largestPartInMemory = 8 << 20

// notCalculated stands for a formula that no spreadsheet has worked out, so
// that it is refused where a number or date is wanted and not taken as empty.
const notCalculated = "#FORMULA WITHOUT A VALUE"

type workbook struct {
	*excelize.File
	name     string
	from1904 bool
	formulas map[string][]place // those with no value, by part
}

func readWorkbook(name string, file *io.SectionReader, opt Options, visit func(*Sheet) error) error {
	if file.Size() > MaxWorkbookBytes {
		return tooLarge(fmt.Sprintf("the workbook is larger than %d MiB", MaxWorkbookBytes>>20))
	}
	book := workbook{name: name}
	err := decode("XLSX", func() error { return book.open(file) })
	if book.File != nil {
		defer func() { _ = book.Close() }() // it only removes temporary files
	}
	if err != nil {
		return err
	}
	return book.visitSheets(opt, visit)
}

func (b *workbook) open(file *io.SectionReader) (err error) {
	if b.formulas, err = inspectArchive(file); err != nil {
		return err
	}
	if b.File, err = excelize.OpenReader(file, excelize.Options{UnzipSizeLimit: MaxUnpackedBytes, UnzipXMLSizeLimit: largestPartInMemory}); err != nil {
		return err
	}
	props, err := b.GetWorkbookProps()
	if b.from1904 = props.Date1904 != nil && *props.Date1904; err == nil && len(b.GetSheetList()) == 0 {
		return refuse(0, "the file is an archive with no worksheet", "save it as .xlsx or .csv")
	}
	return err
}

// titles returns the worksheet named after the table, or else all that are not hidden.
func (b *workbook) titles(table string) []string {
	titles := slices.DeleteFunc(b.GetSheetList(), func(title string) bool {
		visible, err := b.GetSheetVisible(title)
		return err == nil && !visible
	})
	if i := slices.IndexFunc(titles, func(title string) bool { return cell.Key(title) == cell.Key(table) }); i >= 0 {
		return titles[i : i+1]
	}
	return titles
}

// visitSheets visits the first worksheet that has the table's header, and
// those that go on under the same header, as one for each month does.
func (b *workbook) visitSheets(opt Options, visit func(*Sheet) error) error {
	var nearest *grid
	var pattern []string
	for _, title := range b.titles(opt.Name) {
		err := b.withGrid(title, opt, func(g *grid) error {
			if !g.whole {
				if g.header.cells != nil && g.beats(nearest) {
					nearest = g
				}
				return nil
			}
			sheet := b.sheet(title, g)
			if pattern == nil {
				pattern = headerSet(sheet.Header)
			}
			sheet.Stray = !slices.Equal(pattern, headerSet(sheet.Header))
			return visit(sheet)
		})
		if err != nil {
			return err
		}
	}
	if pattern == nil && nearest != nil {
		nearest.next = func() (line, error) { return line{}, io.EOF }
		return visit(nearest.sheet(b.name, "XLSX"))
	}
	return nil
}

func (b *workbook) sheet(title string, g *grid) *Sheet {
	sheet := g.sheet(b.name, "XLSX")
	if sheet.From1904 = b.from1904; len(b.GetSheetList()) > 1 {
		sheet.Name += "[" + title + "]"
	}
	return sheet
}

func headerSet(header []string) (keys []string) {
	for _, text := range header {
		if key := cell.Key(text); key != "" {
			keys = append(keys, key)
		}
	}
	slices.Sort(keys)
	return keys
}

func (b *workbook) withGrid(title string, opt Options, use func(*grid) error) error {
	var rows *excelize.Rows
	if err := decode("XLSX", func() (err error) { rows, err = b.Rows(title); return err }); err != nil {
		return err
	}
	defer func() { _ = rows.Close() }()
	// Only libraries leave formulas without values, and they number the parts in order.
	formulas := b.formulas[fmt.Sprintf("xl/worksheets/sheet%d.xml", slices.Index(b.GetSheetList(), title)+1)]
	number := 0
	g := &grid{value: workbookValue, next: func() (line, error) {
		number++
		cells, err := nextCells(rows)
		for ; len(formulas) > 0 && formulas[0].row <= number; formulas = formulas[1:] {
			if at := formulas[0]; at.row == number && at.column <= len(cells) {
				cells[at.column-1] = notCalculated
			}
		}
		if slices.ContainsFunc(cells, func(text string) bool { return len(text) > MaxCellBytes }) {
			return line{}, longCell(number)
		}
		return line{number, cells}, err
	}}
	if err := g.findHeader(opt.Fit); err != nil {
		return err
	}
	return use(g)
}

func nextCells(rows *excelize.Rows) (cells []string, err error) {
	more := false
	err = decode("XLSX", func() (err error) {
		if more = rows.Next(); !more {
			return rows.Error()
		}
		cells, err = rows.Columns(excelize.Options{RawCellValue: true})
		return err
	})
	if err == nil && !more {
		return nil, io.EOF
	}
	return cells, err
}

// workbookValue knows a number by its spelling, which in a workbook always has a decimal point.
func workbookValue(text string) cell.Value {
	v := cell.Of(text)
	if f, err := strconv.ParseFloat(v.Text, 64); err == nil && !math.IsNaN(f) {
		v.Kind, v.Float = cell.Float, f
	}
	return v
}
