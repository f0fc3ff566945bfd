package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// sheetFacts is what the library leaves out when it streams a worksheet's rows.
type sheetFacts struct {
	filled       bool
	formulas     []place // those with no value
	moreFormulas bool    // it has others, beyond MaxFormulas
	merged       []mergedCells
	// texts are the runs of cells in a row that hold text, in the order of the file.
	// There "2.045" is written as its typist writes numbers, and not as a workbook does.
	texts []textRun
}

type textRun struct{ row, first, last int32 }

// mergedCells is the first column of a merged range. Its top cell holds the value.
type mergedCells struct {
	column, top, bottom int
	value               string
	number              bool
}

func (f *sheetFacts) markText(at place) {
	row, column := int32(at.row), int32(at.column)
	if n := len(f.texts); n > 0 && f.texts[n-1].row == row && f.texts[n-1].last == column-1 {
		f.texts[n-1].last = column
		return
	}
	f.texts = append(f.texts, textRun{row, column, column})
}

func (f *sheetFacts) merge(ref string) {
	first, last, _ := strings.Cut(ref, ":")
	column, top, badFirst := excelize.CellNameToCoordinates(first)
	_, bottom, badLast := excelize.CellNameToCoordinates(last)
	if badFirst == nil && badLast == nil && bottom > top {
		f.merged = append(f.merged, mergedCells{column: column, top: top, bottom: bottom})
	}
}

// factsReading goes through the facts row by row.
type factsReading struct {
	sheetFacts
	open map[int]mergedCells // by column
}

func (f *sheetFacts) reading() *factsReading {
	r := &factsReading{*f, map[int]mergedCells{}}
	r.merged = slices.SortedFunc(slices.Values(f.merged), func(a, b mergedCells) int { return cmp.Compare(a.top, b.top) })
	return r
}

// complete marks a row's formulas that have no value, and gives it the values of the merged cells that reach down into it.
func (r *factsReading) complete(row int, cells []string) []string {
	for ; len(r.formulas) > 0 && r.formulas[0].row <= row; r.formulas = r.formulas[1:] {
		if at := r.formulas[0]; at.row == row && at.column <= len(cells) {
			cells[at.column-1] = notCalculated
		}
	}
	for column, m := range r.open {
		if m.bottom < row {
			delete(r.open, column)
		} else if firstFilled(cells) != "" { // a record may be two rows high
			cells = append(cells, make([]string, max(column-len(cells), 0))...)
			cells[column-1] = m.value
		}
	}
	for ; len(r.merged) > 0 && r.merged[0].top <= row; r.merged = r.merged[1:] {
		if m := r.merged[0]; m.top == row && m.column <= len(cells) {
			m.value, m.number = cells[m.column-1], r.numbersOf(row)(m.column-1)
			r.open[m.column] = m
		}
	}
	return cells
}

// numbersOf tells the cells of a row that are not text. Rows are asked for in order, and columns count from 0.
func (r *factsReading) numbersOf(row int) func(column int) bool {
	for len(r.texts) > 0 && int(r.texts[0].row) < row {
		r.texts = r.texts[1:]
	}
	end := 0
	for end < len(r.texts) && int(r.texts[end].row) == row {
		end++
	}
	runs := r.texts[:end]
	return func(column int) bool {
		if m, merged := r.open[column+1]; merged && m.top < row && row <= m.bottom {
			return m.number
		}
		return !slices.ContainsFunc(runs, func(run textRun) bool { return int(run.first) <= column+1 && column+1 <= int(run.last) })
	}
}
