package table

import (
	"archive/zip"
	"cmp"
	"fmt"
	"io"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/model/notice"
)

const (
	workbookTooLarge notice.Kind = "input_workbook_too_large"
	noWorksheet      notice.Kind = "input_no_worksheet"
	saveAsWorkbook   notice.Kind = "input_save_as_workbook"
)

// largestPartInMemory is the size above which a worksheet is unpacked to disk.
const largestPartInMemory = 8 << 20

// notCalculated stands for a formula that no spreadsheet has worked out, so
// that it is refused where a number or date is wanted and not taken as empty.
const notCalculated = "#FORMULA WITHOUT A VALUE"

type workbook struct {
	*excelize.File
	name     string
	source   *io.SectionReader
	from1904 bool
	facts    map[string]*sheetFacts // by title
}

func readWorkbook(name string, file *io.SectionReader, opt Options, visit func(*Sheet) error) error {
	if file.Size() > MaxWorkbookBytes {
		return tooLarge(workbookTooLarge.With(notice.Fields{"mib": notice.Int(MaxWorkbookBytes >> 20)}))
	}
	book := workbook{name: name, source: file}
	err := decode("XLSX", func() error { return book.open(file, cmp.Or(opt.Memo, &Memo{})) })
	if book.File != nil {
		defer func() { _ = book.Close() }() // it only removes temporary files
	}
	if err != nil {
		return err
	}
	return book.visitSheets(opt, visit)
}

func (b *workbook) open(file *io.SectionReader, memo *Memo) (err error) {
	if b.facts, err = inspectArchive(file, memo); err != nil {
		return err
	}
	if b.File, err = excelize.OpenReader(file, excelize.Options{UnzipSizeLimit: MaxUnpackedBytes, UnzipXMLSizeLimit: largestPartInMemory}); err != nil {
		return err
	}
	props, err := b.GetWorkbookProps()
	b.from1904 = props.Date1904 != nil && *props.Date1904
	if err == nil && len(b.GetSheetList()) == 0 {
		return refuse(0, noWorksheet.With(nil), saveAsWorkbook.With(nil))
	}
	return err
}

// Titles returns the titles of a workbook's worksheets, hidden ones too, without reading any of them.
func Titles(file io.ReaderAt, size int64) (titles []string, err error) {
	source := &watched{file: file}
	err = decode("XLSX", func() error {
		archive, err := zip.NewReader(source, size)
		if err != nil {
			return err
		}
		w := newWalker()
		if i := slices.IndexFunc(archive.File, func(part *zip.File) bool { return strings.EqualFold(part.Name, "xl/workbook.xml") }); i >= 0 {
			err = w.walk(archive.File[i])
		}
		titles = slices.Sorted(maps.Keys(w.linkOf))
		return err
	})
	return titles, cmp.Or(source.failure(), err)
}

func filledTitles(facts map[string]*sheetFacts) (titles []string) {
	for title, f := range facts {
		if f != nil && f.filled {
			titles = append(titles, title)
		}
	}
	slices.Sort(titles)
	return titles
}

// titles returns the worksheets named after the table, or else all that are
// named after none. Hidden ones are left out.
func (b *workbook) titles(titled func(string) (this, other bool)) []string {
	var own, unnamed []string
	all := b.GetSheetList()
	for _, title := range all {
		visible, err := b.GetSheetVisible(title)
		switch this, other := titled(title); {
		case err == nil && !visible:
		case this:
			own = append(own, title)
		case !other || len(all) == 1:
			unnamed = append(unnamed, title)
		}
	}
	if len(own) > 0 {
		return own
	}
	return unnamed
}

// visitSheets visits the first worksheet that has the table's header, and
// those that go on under the same header, as one for each month does.
func (b *workbook) visitSheets(opt Options, visit func(*Sheet) error) error {
	var nearest *grid
	var pattern []string
	for _, title := range b.titles(opt.Titled) {
		err := b.withGrid(title, opt, func(g *grid) error {
			if !g.whole {
				if g.header.cells != nil && g.beats(nearest) {
					nearest = g
				}
				return nil
			}
			sheet := b.sheet(title, g)
			sheet.Parts = b.parts(title, g, opt)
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
	sheet.Title, sheet.Titles, sheet.From1904 = title, filledTitles(b.facts), b.from1904
	sheet.MoreFormulas = b.facts[title] != nil && b.facts[title].moreFormulas
	if len(b.GetSheetList()) > 1 {
		sheet.Name += "[" + title + "]"
	}
	return sheet
}

// parts gives a worksheet as one part, since its rows cannot be reached but from the top.
func (b *workbook) parts(title string, found *grid, opt Options) Parts {
	return func(columns []int, _ int) iter.Seq[Part] {
		way := fmt.Sprintf("XLSX %q %d %s", title, found.headerEnd, found.way(columns))
		digest := func() (string, error) { return digestOf(way, io.NewSectionReader(b.source, 0, b.source.Size())) }
		rows := func(visit Visitor) (margins Margins, err error) {
			err = b.withGrid(title, opt, func(g *grid) (err error) {
				margins, err = g.rows(columns, visit)
				return err
			})
			return margins, err
		}
		return slices.Values([]Part{{b.source.Size(), digest, rows}})
	}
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
	facts, number := cmp.Or(b.facts[title], &sheetFacts{}).reading(), 0
	g := &grid{next: func() (line, error) {
		number++
		cells, err := nextCells(rows)
		if err != nil {
			return line{}, err
		}
		cells = facts.complete(number, cells)
		if slices.ContainsFunc(cells, func(text string) bool { return len(text) > MaxCellBytes }) {
			return line{}, longCell(number)
		}
		return line{number: number, cells: cells, isNumber: facts.numbersOf(number)}, nil
	}}
	if err := g.findHeader(opt); err != nil {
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
