package charts

import (
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"
)

var scores = &Table{
	Header: []string{"Model", "RMSE", "Upward"},
	Rows: [][]Cell{
		{Text("=kNN\x1b"), Number(1234.567, 1), Percent(0.125, 1)},
		{Text("平均"), Number(-2, 1), Percent(math.NaN(), 1)},
	},
}

func TestTextIsAlignedAndSafeForATerminal(t *testing.T) {
	page := Page{Title: "Meters", Notes: []string{"A note."}, Sections: []Section{
		{Title: "Charts only", Charts: []Chart{Lines{}}},
		{Title: "Scores", Note: "In m3.", Table: scores},
	}}
	want := `Meters
A note.

Scores
Model     RMSE  Upward
-----  -------  ------
=kNN   1,234.6   12.5%
平均      -2.0       -
In m3.
`
	if diff := cmp.Diff(want, page.Text()); diff != "" {
		t.Error(diff)
	}
}

func TestCSVHasExactFiguresAndGuardedText(t *testing.T) {
	got, err := scores.CSV()
	if want := "\uFEFFModel,RMSE,Upward\r\n'=kNN\x1b,1234.567,0.125\r\n平均,-2,\r\n"; err != nil || string(got) != want {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}
