package input

import (
	"fmt"

	"github.com/lpgplan/lpgplan/internal/model/fault"
)

const (
	allDepots = -1
	// mostOfAKind faults are listed for one table, column and depot; the rest are counted.
	mostOfAKind = 20
	// longestValue is how many characters of a cell a fault keeps.
	longestValue = 80
)

// logbook collects errors and warnings.
type logbook struct{ errors, warnings faults }

func (l *logbook) err() error {
	if list, _ := l.errors.list(); len(list) > 0 {
		return &fault.Error{Faults: list}
	}
	return nil
}

// faults keeps the first few of each kind, in the order in which the kinds turned up.
type faults struct {
	groups []*group
	byKind map[faultKind]*group
}

// faultKind is what repeats have in common. What differs belongs in a fault's value or remedy.
type faultKind struct {
	table, column, problem string
	depot                  int
}

type group struct {
	faultKind
	first []fault.Fault
	more  int
}

func (l *faults) add(table string, depot int, f fault.Fault) {
	kind := faultKind{table, f.Column, f.Problem, depot}
	g := l.byKind[kind]
	if g == nil {
		if g = (&group{faultKind: kind}); l.byKind == nil {
			l.byKind = map[faultKind]*group{}
		}
		l.byKind[kind], l.groups = g, append(l.groups, g)
	}
	if len(g.first) == mostOfAKind {
		g.more++
		return
	}
	f.Value = fmt.Sprintf("%.*s", longestValue, f.Value)
	g.first = append(g.first, f)
}

// list returns the faults, and the depot of each.
func (l *faults) list() (list []fault.Fault, depots []int) {
	for _, g := range l.groups {
		if list = append(list, g.first...); g.more > 0 {
			list = append(list, fault.Fault{File: g.table, Column: g.column, Problem: fmt.Sprintf("%d more like this: %s", g.more, g.problem)})
		}
		for len(depots) < len(list) {
			depots = append(depots, g.depot)
		}
	}
	return list, depots
}

// count includes the faults that are not listed.
func (l *faults) count() (n int) {
	for _, g := range l.groups {
		n += len(g.first) + g.more
	}
	return n
}
