package table

import (
	"archive/zip"
	"io"
	"path"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/lpgplan/lpgplan/internal/model/notice"
)

const (
	unpacksTooLarge   notice.Kind = "input_unpacks_too_large"
	workbookIntricate notice.Kind = "input_workbook_intricate"
	saveTableAlone    notice.Kind = "input_save_table_alone"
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
)

// MaxFormulas with no value are remembered of one workbook. Further ones read as empty cells.
const MaxFormulas = 1 << 20

// place is a cell's, counted from 1.
type place struct{ row, column int }

// Memo spares a workbook that holds several tables from being inspected for each.
// Files that are read at the same time may share one.
type Memo struct{ last atomic.Pointer[inspection] }

type inspection struct {
	sums  []uint32 // of the workbook's parts
	facts map[string]*sheetFacts
}

// inspectArchive refuses a workbook that is damaged or too large. It returns
// what the library does not tell of each worksheet, by title.
func inspectArchive(file *io.SectionReader, memo *Memo) (map[string]*sheetFacts, error) {
	archive, err := zip.NewReader(file, file.Size())
	if err != nil {
		return nil, err
	}
	if err := checkSizes(archive.File); err != nil {
		return nil, err
	}
	var sums []uint32
	for _, part := range archive.File {
		sums = append(sums, part.CRC32)
	}
	if last := memo.last.Load(); last != nil && slices.Equal(sums, last.sums) {
		return last.facts, nil
	}
	w := newWalker()
	for _, part := range archive.File {
		if !isDecoded(part) {
			continue
		}
		if err := w.walk(part); err != nil {
			return nil, err
		}
	}
	facts := map[string]*sheetFacts{}
	for title, link := range w.linkOf {
		facts[title] = w.parts[w.partOf[link]]
	}
	memo.last.Store(&inspection{sums, facts})
	return facts, nil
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
		unpacked += size
		if onDisk := size > largestPartInMemory && (isWorksheet(part) || isSharedStrings(part)); !onDisk {
			held += size
		}
	}
	switch {
	case unpacked > MaxUnpackedBytes:
		return tooLarge(unpacksTooLarge.With(notice.Fields{"mib": notice.Int(MaxUnpackedBytes >> 20)}))
	case held > maxHeldBytes || len(parts) > maxParts:
		return tooIntricate()
	}
	return nil
}

func tooIntricate() error {
	return refuse(0, workbookIntricate.With(nil), saveTableAlone.With(nil))
}
