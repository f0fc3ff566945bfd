// Package fault describes what is wrong with a user's input, so that all of
// it can be reported at once.
package fault

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/lpgplan/lpgplan/internal/model/notice"
)

const (
	faultAt     notice.Kind = "fault_at"
	faultRemedy notice.Kind = "fault_remedy"
	faultPlaces notice.Kind = "fault_places"
	faultRow    notice.Kind = "fault_row"
	faultColumn notice.Kind = "fault_column"
	faultValue  notice.Kind = "fault_value"
)

// Fault is one thing wrong, with where it is and how to mend it.
type Fault struct {
	File    string `json:"file,omitempty"`
	Row     int    `json:"row,omitempty"` // as an editor or spreadsheet counts, from 1
	Column  string `json:"column,omitempty"`
	Value   string `json:"value,omitempty"`
	Problem string `json:"problem"`
	Remedy  string `json:"remedy,omitempty"`
	// Says is the problem and its remedy as data, where Saying has set them.
	Says *notice.Notice `json:"-"`
}

// Saying returns f with a problem and a remedy that can be shown in any language. The remedy may be zero.
func (f Fault) Saying(problem, remedy notice.Notice) Fault {
	f.Problem, f.Remedy, f.Says = problem.String(), remedy.String(), new(withRemedy(problem, remedy))
	return f
}

func withRemedy(problem, remedy notice.Notice) notice.Notice {
	if remedy.IsZero() {
		return problem
	}
	return faultRemedy.With(nil).Quoting("problem", problem).Quoting("remedy", remedy)
}

// What returns the problem and its remedy, without their place.
func (f Fault) What() notice.Notice {
	if f.Says != nil {
		return *f.Says
	}
	return withRemedy(notice.Verbatim(f.Problem), notice.Verbatim(f.Remedy))
}

// Parts returns the problem and the remedy, each by itself.
func (f Fault) Parts() (problem, remedy notice.Notice) {
	what := f.What()
	if what.Kind == faultRemedy {
		return what.Parts["problem"], what.Parts["remedy"]
	}
	return what, notice.Notice{}
}

// Notice returns the whole fault: where it is, what is wrong and how to mend it.
func (f Fault) Notice() notice.Notice {
	const longestValue = 80
	where := notice.Verbatim(f.File)
	add := func(place notice.Notice) {
		if !where.IsZero() {
			place = faultPlaces.With(nil).Quoting("first", where).Quoting("second", place)
		}
		where = place
	}
	if f.Row > 0 {
		add(faultRow.With(notice.Fields{"row": notice.Int(f.Row)}))
	}
	if f.Column != "" {
		add(faultColumn.With(notice.Fields{"column": f.Column}))
	}
	if f.Value != "" {
		add(faultValue.With(notice.Fields{"value": fmt.Sprintf("%.*q", longestValue, f.Value)}))
	}
	if where.IsZero() {
		return f.What()
	}
	return faultAt.With(nil).Quoting("where", where).Quoting("what", f.What())
}

// String returns the fault on one line.
func (f Fault) String() string { return f.Notice().String() }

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

// New returns an Error of one fault.
func New(f Fault) error { return &Error{[]Fault{f}} }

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
