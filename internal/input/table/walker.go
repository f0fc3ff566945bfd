package table

import (
	"archive/zip"
	"bufio"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// walker goes through the XML of a workbook's parts.
type walker struct {
	parts          map[string]*sheetFacts // by the name of the worksheet's file
	linkOf, partOf map[string]string      // a title's link, and a link's part
	facts          *sheetFacts            // of the current part
	formulaCount   int
	held, strings  int // elements so far
	rows           int // of the current part

	part          *zip.File
	streamed      bool             // the library reads it a row or string at a time
	source        io.LimitedReader // what the current row, string or element may still take
	depth, inItem int
	cell          place // the current one
	formula       bool  // it has one
	valued        bool  // it has a value, or needs none
	inValue       bool
}

func newWalker() *walker {
	return &walker{parts: map[string]*sheetFacts{}, partOf: map[string]string{}, linkOf: map[string]string{}}
}

func (w *walker) walk(part *zip.File) error {
	content, err := part.Open()
	if err != nil {
		return err
	}
	defer func() { _ = content.Close() }()
	const markup = 4 // XML takes some times the room of the text in it
	w.part, w.depth, w.inItem, w.rows, w.source = part, 0, 0, 0, io.LimitedReader{R: content}
	w.facts, w.cell = &sheetFacts{}, place{}
	if path.Dir(strings.ToLower(part.Name)) == "xl/worksheets" {
		w.parts[path.Base(part.Name)] = w.facts
	}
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
	case "sheet":
		w.linkOf[attribute(t, "name")] = attribute(t, "id")
	case "Relationship":
		if strings.HasSuffix(w.part.Name, "workbook.xml.rels") {
			w.partOf[attribute(t, "Id")] = path.Base(attribute(t, "Target"))
		}
	case "mergeCell":
		w.facts.merge(attribute(t, "ref"))
	case "row":
		number, _ := strconv.Atoi(attribute(t, "r")) // with none it follows the last
		w.cell = place{row: cmp.Or(number, w.cell.row+1)}
	case "c":
		w.startCell(t)
	case "is":
		w.facts.filled = true
	case "f":
		w.formula = true
	case "v":
		w.inValue, w.facts.filled = true, true
	}
}

func (w *walker) startCell(t xml.StartElement) {
	w.cell.column++
	if column, _, err := excelize.CellNameToCoordinates(attribute(t, "r")); err == nil {
		w.cell.column = column
	}
	kind := attribute(t, "t")
	w.formula, w.valued = false, kind == "str" || kind == "inlineStr"
	if w.valued || kind == "s" {
		w.facts.markText(w.cell)
	}
}

func attribute(t xml.StartElement, name string) string {
	for _, a := range t.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (w *walker) end(name string) {
	w.depth, w.inValue = w.depth-1, false
	if (name == "row" || name == "si") && w.streamed {
		w.inItem = 0
	} else if name == "row" || name == "si" {
		w.held, w.inItem = w.held+heavyElement*w.inItem, 0
	}
	switch uncalculated := name == "c" && w.formula && !w.valued; {
	case uncalculated && w.formulaCount == MaxFormulas:
		w.facts.moreFormulas = true
	case uncalculated:
		w.facts.formulas = append(w.facts.formulas, w.cell)
		w.formulaCount++
	}
}
