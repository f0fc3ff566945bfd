package report

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/lpgplan/lpgplan/internal/publish/words"
)

// Numbers that the XLSX standard gives to a cell format and a paper size.
const (
	textFormat = 49
	paperA4    = 9
)

// workbook returns plan.xlsx. The stops come first, as the first worksheet is the one read back.
func workbook(v *view, l words.Language) (data []byte, err error) {
	book := excelize.NewFile()
	defer func() { err = errors.Join(err, book.Close()) }()
	for i, t := range []table{stopsTable(v, l), loadsTable(v), unplannedTable(v, l), fillingTable(v)} {
		w := worksheet{book, l.Say("book." + t.key), t, l, v.RevisionLine(l)}
		if i == 0 {
			err = book.SetSheetName(book.GetSheetName(0), w.name)
		} else {
			_, err = book.NewSheet(w.name)
		}
		if err = errors.Join(err, w.write()); err != nil {
			return nil, err
		}
	}
	out, err := book.WriteToBuffer()
	if err != nil {
		return nil, err
	}
	return out.Bytes(), nil
}

// worksheet writes a table into a workbook.
type worksheet struct {
	book     *excelize.File
	name     string
	table    table
	language words.Language
	footer   string
}

func (w worksheet) write() error {
	for i, c := range w.table.columns {
		letter, err := excelize.ColumnNumberToName(i + 1)
		if err != nil {
			return err
		}
		if err := errors.Join(w.writeColumn(i, letter), w.book.SetColWidth(w.name, letter, letter, c.width)); err != nil {
			return err
		}
	}
	return errors.Join(w.writeHeader(), w.setUpPrinting())
}

func (w worksheet) writeHeader() error {
	style, err := w.book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true, Color: "FFFFFF"}, Fill: solid("12324F")})
	if err != nil {
		return err
	}
	last, err := excelize.CoordinatesToCellName(len(w.table.columns), 1)
	if err != nil {
		return err
	}
	return errors.Join(
		w.book.SetSheetRow(w.name, "A1", new(w.table.header(w.language))),
		w.book.SetCellStyle(w.name, "A1", last, style),
		w.book.SetPanes(w.name, &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}),
	)
}

// setUpPrinting fits the columns to one sheet of A4, with the header and the revision on every page.
func (w worksheet) setUpPrinting() error {
	return errors.Join(
		w.book.SetSheetProps(w.name, &excelize.SheetPropsOptions{FitToPage: new(true)}),
		w.book.SetPageLayout(w.name, &excelize.PageLayoutOptions{
			Size: new(paperA4), Orientation: new("landscape"), FitToWidth: new(1), FitToHeight: new(0),
		}),
		w.book.SetHeaderFooter(w.name, &excelize.HeaderFooterOptions{OddFooter: "&L" + strings.ReplaceAll(w.footer, "&", "&&") + "&R&P / &N"}),
		w.book.SetDefinedName(&excelize.DefinedName{Name: "_xlnm.Print_Titles", RefersTo: "'" + w.name + "'!$1:$1", Scope: w.name}),
	)
}

func (w worksheet) writeColumn(index int, letter string) error {
	if len(w.table.rows) == 0 {
		return nil
	}
	k := w.table.columns[index].kind
	for i, row := range w.table.rows {
		if row[index] == "" {
			continue
		}
		if err := w.writeCell(letter+strconv.Itoa(i+2), k, row[index]); err != nil {
			return err
		}
	}
	style, err := w.book.NewStyle(k.style())
	if err != nil {
		return err
	}
	first, last := letter+"2", letter+strconv.Itoa(len(w.table.rows)+1)
	return errors.Join(w.book.SetCellStyle(w.name, first, last, style), w.guide(k, first+":"+last))
}

func (w worksheet) writeCell(cell string, k kind, text string) error {
	switch k {
	case numberCell, sentCell:
		value, err := strconv.ParseFloat(text, 64)
		return errors.Join(err, w.book.SetCellFloat(w.name, cell, value, -1, 64))
	case dateCell:
		date, err := time.Parse(time.DateOnly, text)
		return errors.Join(err, w.book.SetCellValue(w.name, cell, date))
	case linkCell:
		return errors.Join(
			w.book.SetCellStr(w.name, cell, mapLabel(w.language, text)),
			w.book.SetCellHyperLink(w.name, cell, text, "External"),
		)
	}
	return w.book.SetCellStr(w.name, cell, text)
}

// hints are the phrases that a spreadsheet shows beside a cell to be filled in.
var hints = map[kind]string{weightCell: "book.left", sentCell: "book.sent", timeCell: "book.time"}

// guide helps whoever fills in the blanks: a drop-down for a mark, and numbers only for a figure.
func (w worksheet) guide(k kind, cells string) error {
	rule := excelize.NewDataValidation(true)
	rule.SetSqref(cells)
	var err error
	switch k {
	case markCell:
		rule.SetInput("", w.language.Say("book.done"))
		err = rule.SetDropList([]string{w.language.Say("book.yes"), w.language.Say("book.no")})
	case figureCell, weightCell, sentCell:
		if hint, has := hints[k]; has {
			rule.SetInput("", w.language.Say(hint))
		}
		err = rule.SetRange(0, math.MaxInt32, excelize.DataValidationTypeDecimal, excelize.DataValidationOperatorBetween)
	case timeCell:
		rule.SetInput("", w.language.Say(hints[k]))
	default:
		return nil
	}
	if err != nil {
		return fmt.Errorf("cells %s: %w", cells, err)
	}
	rule.ShowErrorMessage = true
	return w.book.AddDataValidation(w.name, rule)
}

func (k kind) style() *excelize.Style {
	style := &excelize.Style{Border: []excelize.Border{{Type: "bottom", Color: "C9D1DA", Style: 1}}}
	switch k {
	case textCell, clockCell, remarkCell, timeCell:
		style.NumFmt = textFormat // editing the cell leaves it text
	case dateCell:
		style.CustomNumFmt = new("yyyy-mm-dd")
	case linkCell:
		style.Font = &excelize.Font{Color: "175FB8", Underline: "single"}
	}
	if k.filledIn() {
		style.Fill = solid("FFF6D6")
	}
	if k != figureCell && k != weightCell {
		style.Alignment = &excelize.Alignment{Horizontal: "left"}
	}
	return style
}

// filledIn reports whether the office writes in such cells.
func (k kind) filledIn() bool {
	return slices.Contains([]kind{markCell, figureCell, weightCell, timeCell, remarkCell, sentCell}, k)
}

func solid(colour string) excelize.Fill {
	return excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{colour}}
}
