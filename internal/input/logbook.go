package input

import (
	"fmt"
	"maps"
	"slices"

	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/notice"
)

const moreLikeThis notice.Kind = "input_more_like_this"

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

// holdsUpAPlan reports whether there is an error outside the truth table, which only an evaluation reads.
func (l *logbook) holdsUpAPlan() bool {
	return slices.ContainsFunc(l.errors.groups, func(g *group) bool { return g.table != schema.Truth.Name })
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
	problem notice.Notice
	first   []fault.Fault
	more    int
}

// add notes a fault that is worded already.
func (l *faults) add(table string, depot int, f fault.Fault) {
	problem, remedy := f.Parts()
	l.say(table, depot, f, problem, remedy)
}

// say notes a fault at a place. Only those that are listed take the time to be worded.
func (l *faults) say(table string, depot int, place fault.Fault, problem, remedy notice.Notice) {
	kind := faultKind{table, place.Column, problem.Encode(), depot}
	g := l.byKind[kind]
	if g == nil {
		if l.byKind == nil {
			l.byKind = map[faultKind]*group{}
		}
		g = &group{faultKind: kind, problem: problem}
		l.byKind[kind] = g
		l.groups = append(l.groups, g)
	}
	if len(g.first) == mostOfAKind {
		g.more++
		return
	}
	place.Value = shortened(place.Value)
	g.first = append(g.first, place.Saying(problem, remedy))
}

// join adds faults of kinds that have not turned up yet.
func (l *faults) join(more faults) {
	if l.byKind == nil {
		l.byKind = map[faultKind]*group{}
	}
	l.groups = append(l.groups, more.groups...)
	maps.Copy(l.byKind, more.byKind)
}

func shortened(value string) string { return fmt.Sprintf("%.*s", longestValue, value) }

// firstFew cuts a list that a message quotes, and shows that it has done so.
func firstFew(items []string, most int) []string {
	if len(items) <= most {
		return items
	}
	return append(items[:most:most], "…")
}

// list returns the faults, and the depot of each.
func (l *faults) list() (list []fault.Fault, depots []int) {
	for _, g := range l.groups {
		list = append(list, g.first...)
		if g.more > 0 {
			rest := moreLikeThis.With(notice.Fields{"count": notice.Int(g.more)}).Quoting("problem", g.problem)
			list = append(list, fault.Fault{File: g.table, Column: g.column}.Saying(rest, notice.Notice{}))
		}
		for len(depots) < len(list) {
			depots = append(depots, g.depot)
		}
	}
	return list, depots
}

// take removes the faults of one table, and returns those that are listed.
func (l *faults) take(table string) (taken []fault.Fault) {
	l.groups = slices.DeleteFunc(l.groups, func(g *group) bool {
		if g.table == table {
			taken = append(taken, g.first...)
			delete(l.byKind, g.faultKind)
		}
		return g.table == table
	})
	return taken
}

// count includes the faults that are not listed.
func (l *faults) count() (n int) {
	for _, g := range l.groups {
		n += len(g.first) + g.more
	}
	return n
}
