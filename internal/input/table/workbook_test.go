package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

type worksheet struct {
	title  string
	rows   [][]any
	hidden bool
}

// sheetOf has a header and one row, in two columns of which the second is always v.
func sheetOf(title, header, value string) worksheet {
	return worksheet{title: title, rows: [][]any{{header, "v"}, {value, 1.5}}}
}

func workbookOf(t testing.TB, sheets ...worksheet) []byte {
	book := excelize.NewFile()
	err := book.SetSheetName("Sheet1", sheets[0].title)
	for _, s := range sheets {
		_, newErr := book.NewSheet(s.title)
		err = errors.Join(err, newErr, book.SetSheetVisible(s.title, !s.hidden))
		for i, row := range s.rows {
			name, nameErr := excelize.CoordinatesToCellName(1, i+1)
			err = errors.Join(err, nameErr, book.SetSheetRow(s.title, name, &row))
		}
	}
	out, writeErr := book.WriteToBuffer()
	if err = errors.Join(err, writeErr); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

// withRows returns a workbook with the given XML under its header. Padding is added to its stated size.
func withRows(t testing.TB, base []byte, rows string, padding uint64) []byte {
	const part = "xl/worksheets/sheet1.xml"
	source, err := zip.NewReader(bytes.NewReader(base), int64(len(base)))
	if err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for _, f := range source.File {
		if f.Name != part {
			f.UncompressedSize64 += padding
			err = errors.Join(err, archive.Copy(f))
		}
	}
	w, createErr := archive.CreateHeader(&zip.FileHeader{Name: part})
	_, writeErr := io.WriteString(w, `<worksheet><sheetData><row r="1"><c r="A1" t="str"><v>id</v></c><c r="B1" t="str"><v>v</v></c></row>`+rows+`</sheetData></worksheet>`)
	if err = errors.Join(err, createErr, writeErr, archive.Close()); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestChoiceOfWorksheets(t *testing.T) {
	notes, hidden := sheetOf("notes", "about", "0"), sheetOf("old", "id", "3")
	hidden.hidden = true
	other := worksheet{title: "other", rows: [][]any{{"id", "w"}, {4, 4}}}
	wantRows(t, workbookOf(t, notes, sheetOf("may", "id", "007"), sheetOf("june", "id", "2"), hidden, other), "f[may]:2 007|1.5", "f[june]:2 2|1.5")
	wantRows(t, workbookOf(t, sheetOf("may", "id", "1"), sheetOf("Meters", "id", "2")), "f[Meters]:2 2|1.5")
	wantRows(t, workbookOf(t, worksheet{title: "a", rows: [][]any{{"Title"}, {}, {nil, "id", "v"}, {}, {nil, 1, true}}}), "f:5 1|1")
}

const formulaRow = `<row r="3"><c r="A3"><f>1+1</f><v>2</v></c><c r="B3"><f>2+2</f><v></v></c></row>`

func TestFormulaWithoutValueIsNotEmpty(t *testing.T) {
	wantRows(t, withRows(t, workbookOf(t, sheetOf("a", "id", "1")), formulaRow, 0), "f:3 2|"+notCalculated)
}

func TestWorkbookRefusals(t *testing.T) {
	base := workbookOf(t, sheetOf("a", "id", "1"))
	for rows, want := range map[string]string{
		`<row r="2"><c r="A2"><v>1</c></row>`:                                          "damaged",
		`<row r="9999999"><c><v>1</v></c></row>`:                                       "damaged",
		`<row><c t="str"><v>` + strings.Repeat("a", MaxCellBytes+1) + `</v></c></row>`: "a cell is longer",
		`<row><c t="str"><v>` + strings.Repeat("a", 5*MaxRowBytes) + `</v></c></row>`:  "a cell is longer",
		`<row>` + strings.Repeat("<c/>", maxRowElements) + `</row>`:                    "too many",
		strings.Repeat("<a>", maxDepth):                                                "too many",
	} {
		wantRefusal(t, withRows(t, base, rows, 0), want)
	}
	wantRefusal(t, withRows(t, base, "", MaxUnpackedBytes), "unpacks to more than 512 MiB")
}

// FuzzWorksheet varies the XML inside a sound archive, which FuzzRead would seldom reach.
func FuzzWorksheet(f *testing.F) {
	base := workbookOf(f, sheetOf("a", "id", "1"))
	f.Add(formulaRow)
	f.Add(`<row><c t="s"><v>1</v></c><c t="inlineStr"><is><t>a</t></is></c><c t="d"><v>2024-11-05</v></c></row>`)
	f.Fuzz(func(t *testing.T, rows string) { mustBeRowsOrFault(t, withRows(t, base, rows, 0)) })
}

func TestFormulasBeyondTheLimitAreNoted(t *testing.T) {
	w := newWalker()
	w.facts, w.formula, w.formulaCount = &sheetFacts{}, true, MaxFormulas-1
	for _, want := range []bool{false, true} {
		w.end("c")
		if len(w.facts.formulas) != 1 || w.facts.moreFormulas != want {
			t.Errorf("%d formulas are remembered, and more is %v", len(w.facts.formulas), w.facts.moreFormulas)
		}
	}
}
