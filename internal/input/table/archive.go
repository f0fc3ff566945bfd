package table

import (
	"archive/zip"
	"bufio"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// The workbook library holds most parts in memory, and takes broken XML for
// the end of a sheet. So each workbook is first walked here, within these bounds.
const (
	maxParts         = 2000
	maxHeldBytes     = 128 << 20 // of the parts that the library keeps in memory
	maxHeldElements  = 2_000_000 // of styles, the chain of formulas and other parts that it decodes whole
	heavyElement     = 4         // what any but the smallest of those counts for
	maxSharedStrings = 8_000_000
	maxRowElements   = 8 * MaxColumns
	maxDepth         = 64
	maxFormulas      = 1 << 20 // remembered as having no value
)

// place is a cell's, counted from 1.
type place struct{ row, column int }

// inspectArchive refuses a workbook that is damaged or too large. It returns
// the formulas that have no value, by part.
func inspectArchive(file *io.SectionReader) (map[string][]place, error) {
	archive, err := zip.NewReader(file, file.Size())
	if err != nil {
		return nil, err
	}
	if err := checkSizes(archive.File); err != nil {
		return nil, err
	}
	w := walker{formulas: map[string][]place{}}
	for _, part := range archive.File {
		if !isDecoded(part) {
			continue
		}
		if err := w.walk(part); err != nil {
			return nil, err
		}
	}
	return w.formulas, nil
}

// isDecoded reports whether the library parses a part in order to read cells.
func isDecoded(part *zip.File) bool {
	name := strings.ToLower(part.Name)
	folder, ext := path.Dir(name), path.Ext(name)
	return ext == ".rels" || ext == ".xml" && slices.Contains([]string{".", "xl", "xl/worksheets", "xl/theme"}, folder)
}

func isWorksheet(part *zip.File) bool {
	return strings.HasPrefix(strings.ToLower(part.Name), "xl/worksheets/sheet")
}

func isSharedStrings(part *zip.File) bool {
	return strings.EqualFold(part.Name, "xl/sharedStrings.xml")
}

// checkSizes trusts the stated sizes, because unpacking fails beyond them.
func checkSizes(parts []*zip.File) error {
	var unpacked, held uint64
	for _, part := range parts {
		size := min(part.UncompressedSize64, MaxUnpackedBytes+1)
		if unpacked += size; size <= largestPartInMemory || !isWorksheet(part) && !isSharedStrings(part) {
			held += size
		}
	}
	switch {
	case unpacked > MaxUnpackedBytes:
		return tooLarge(fmt.Sprintf("the workbook unpacks to more than %d MiB", MaxUnpackedBytes>>20))
	case held > maxHeldBytes || len(parts) > maxParts:
		return tooIntricate()
	}
	return nil
}

func tooIntricate() error {
	return refuse(0, "the workbook has too many sheets, pictures, styles, rows or cells in a row", "save the table alone, as CSV or in a new workbook")
}

// walker goes through the XML of a workbook's parts.
type walker struct {
	formulas      map[string][]place
	formulaCount  int
	held, strings int // elements so far
	rows          int // of the current part

	part          *zip.File
	streamed      bool             // the library reads it a row or string at a time
	source        io.LimitedReader // what the current row, string or element may still take
	depth, inItem int
	cell          string // the current cell's name
	formula       bool   // it has one
	valued        bool   // it has a value, or needs none
	inValue       bool
}

func (w *walker) walk(part *zip.File) error {
	content, err := part.Open()
	if err != nil {
		return err
	}
	defer func() { _ = content.Close() }()
	const markup = 4 // XML takes some times the room of the text in it
	w.part, w.depth, w.inItem, w.rows, w.source = part, 0, 0, 0, io.LimitedReader{R: content}
	w.streamed = isWorksheet(part) || isSharedStrings(part)
	tokens := xml.NewDecoder(bufio.NewReader(&w.source))
	tokens.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	for {
		if w.inItem == 0 {
			w.source.N = markup * MaxRowBytes
		}
		token, err := tokens.Token()
		switch {
		case w.source.N == 0:
			return longCell(0)
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return fmt.Errorf("%s: %w", part.Name, err)
		}
		if !w.take(token) {
			return tooIntricate()
		}
	}
}

// take notes a token, and reports whether the workbook is still within bounds.
func (w *walker) take(token xml.Token) bool {
	switch t := token.(type) {
	case xml.StartElement:
		w.start(t)
	case xml.CharData:
		w.valued = w.valued || w.inValue
	case xml.EndElement:
		w.end(t.Name.Local)
	}
	return w.depth <= maxDepth && w.inItem <= maxRowElements && w.held <= maxHeldElements &&
		w.strings <= maxSharedStrings && w.rows <= excelize.TotalRows
}

func (w *walker) start(t xml.StartElement) {
	w.depth++
	switch name := t.Name.Local; {
	case name == "si" && w.inItem == 0:
		w.inItem, w.strings = 1, w.strings+1
	case name == "row" && w.inItem == 0:
		w.inItem, w.rows = 1, w.rows+1
	case w.inItem > 0:
		w.inItem++
	case name == "c": // a link in the chain of formulas, which is small
		w.held++
	default:
		w.held += heavyElement
	}
	switch t.Name.Local {
	case "c":
		w.cell, w.formula, w.valued = "", false, false
		for _, a := range t.Attr {
			if a.Name.Local == "r" {
				w.cell = a.Value
			}
			w.valued = w.valued || a.Name.Local == "t" && (a.Value == "str" || a.Value == "inlineStr")
		}
	case "f":
		w.formula = true
	case "v":
		w.inValue = true
	}
}

func (w *walker) end(name string) {
	w.depth, w.inValue = w.depth-1, false
	if (name == "row" || name == "si") && w.streamed {
		w.inItem = 0
	} else if name == "row" || name == "si" {
		w.held, w.inItem = w.held+heavyElement*w.inItem, 0
	}
	if name != "c" || !w.formula || w.valued || w.formulaCount == maxFormulas {
		return
	}
	if column, row, err := excelize.CellNameToCoordinates(w.cell); err == nil {
		w.formulas[w.part.Name] = append(w.formulas[w.part.Name], place{row, column})
		w.formulaCount++
	}
}
