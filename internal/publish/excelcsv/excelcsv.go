// Package excelcsv writes CSV that a spreadsheet opens as it was meant.
package excelcsv

import (
	"bytes"
	"encoding/csv"
	"regexp"
)

// byteOrderMark tells Excel that the file is UTF-8, not the local code page.
const byteOrderMark = "\uFEFF"

var (
	// formula matches what a spreadsheet might run, and the guard itself.
	formula = regexp.MustCompile(`^([\t\r\n']|[\s\x{3000}]*[=+\-@＝＋－＠])`)
	// numeric matches what it might take for a number, a date or a time.
	numeric = regexp.MustCompile(`^[0-9][0-9eE.,:/%\- ]*$`)
	// exact matches the whole numbers that it shows and saves unchanged.
	exact = regexp.MustCompile(`^(0|[1-9][0-9]{0,10})$`)
)

// Text returns a user's text as a cell: behind an apostrophe if a spreadsheet
// would run it (=1+1) or alter it (007, 1-2, 1E5), and otherwise as it is.
func Text(text string) string {
	if formula.MatchString(text) || numeric.MatchString(text) && !exact.MatchString(text) {
		return "'" + text
	}
	return text
}

// Encode returns the file of rows, whose text cells have been through Text.
func Encode(rows [][]string) ([]byte, error) {
	out := bytes.NewBufferString(byteOrderMark)
	w := csv.NewWriter(out)
	w.UseCRLF = true
	if err := w.WriteAll(rows); err != nil {
		return nil, err
	}
	return out.Bytes(), nil
}
