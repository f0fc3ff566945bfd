// Package fault describes what is wrong with a user's input, so that all of
// it can be reported at once.
package fault

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Fault is one thing wrong, with where it is and how to mend it.
type Fault struct {
	File    string `json:"file,omitempty"`
	Row     int    `json:"row,omitempty"` // as an editor or spreadsheet counts, from 1
	Column  string `json:"column,omitempty"`
	Value   string `json:"value,omitempty"`
	Problem string `json:"problem"`
	Remedy  string `json:"remedy,omitempty"`
}

// String returns the fault on one line.
func (f Fault) String() string {
	const longestValue = 80
	var where []string
	if f.File != "" {
		where = append(where, f.File)
	}
	if f.Row > 0 {
		where = append(where, fmt.Sprintf("row %d", f.Row))
	}
	if f.Column != "" {
		where = append(where, "column "+f.Column)
	}
	if f.Value != "" {
		where = append(where, fmt.Sprintf("value %.*q", longestValue, f.Value))
	}
	line := f.Problem
	if len(where) > 0 {
		line = strings.Join(where, ", ") + ": " + line
	}
	if f.Remedy != "" {
		line += "; " + f.Remedy
	}
	return line
}

// Error is bad input or wrong usage. Trying again cannot cure it.
type Error struct {
	Faults []Fault
}

// Error lists the faults, one on each line.
func (e *Error) Error() string {
	lines := make([]string, len(e.Faults))
	for i, f := range e.Faults {
		lines[i] = f.String()
	}
	return strings.Join(lines, "\n")
}

// Newf returns an Error of one fault that has no place in a file.
func Newf(format string, args ...any) error {
	return &Error{[]Fault{{Problem: fmt.Sprintf(format, args...)}}}
}

// Nearest returns the known word that takes the fewest edits to reach from word.
func Nearest(word string, known []string) string {
	best, fewest := "", 0
	for _, k := range known {
		if edits := levenshtein.ComputeDistance(strings.ToLower(word), strings.ToLower(k)); best == "" || edits < fewest {
			best, fewest = k, edits
		}
	}
	return best
}

// Within returns an error that names a setting unless its value is in range.
func Within[T int | float64](key string, value, least, most T) error {
	if value >= least && value <= most {
		return nil
	}
	return fmt.Errorf("%s is %v: write %v to %v", key, value, least, most)
}
