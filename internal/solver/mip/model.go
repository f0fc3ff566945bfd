// Package mip builds mixed-integer programs and solves them with the HiGHS
// executable. A model is always minimised. Every answer is checked against
// the model before it is believed.
package mip

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// Inf is the bound of a variable or row that has none.
var Inf = math.Inf(1)

// tolerance is how far a value may miss a bound, for each unit of the row's
// largest coefficient. It is ten times what HiGHS allows itself.
const tolerance = 1e-5

// Var is a variable. It indexes the values of a solution.
type Var int

// Term is a variable times a coefficient.
type Term struct {
	Coef float64
	Var  Var
}

// Sum is a linear expression. A variable may stand in it more than once.
type Sum []Term

// Plus returns s + coef*v. Like append, it may reuse the memory of s.
func (s Sum) Plus(coef float64, v Var) Sum { return append(s, Term{coef, v}) }

// PlusSum returns s + coef*other. Like append, it may reuse the memory of s.
func (s Sum) PlusSum(coef float64, other Sum) Sum {
	for _, t := range other {
		s = s.Plus(coef*t.Coef, t.Var)
	}
	return s
}

// At returns the value of s in a solution.
func (s Sum) At(values []float64) float64 {
	total := 0.0
	for _, t := range s {
		total += t.Coef * values[t.Var]
	}
	return total
}

type column struct {
	lower, upper, cost float64
	integer            bool
}

type row struct {
	lower, upper float64
	sum          Sum
}

// Model is a program to minimise. The zero Model is empty and ready for use.
type Model struct {
	columns []column
	rows    []row
}

// Binary adds a variable that is 0 or 1, with its cost in the objective.
func (m *Model) Binary(cost float64) Var { return m.Integer(0, 1, cost) }

// Integer adds a whole-numbered variable.
func (m *Model) Integer(lower, upper, cost float64) Var {
	return m.add(column{lower, upper, cost, true})
}

// Continuous adds a real variable.
func (m *Model) Continuous(lower, upper, cost float64) Var {
	return m.add(column{lower, upper, cost, false})
}

func (m *Model) add(c column) Var {
	m.columns = append(m.columns, c)
	return Var(len(m.columns) - 1)
}

// Vars returns the number of variables, which is the length of a solution.
func (m *Model) Vars() int { return len(m.columns) }

// AtMost adds the row s <= upper.
func (m *Model) AtMost(s Sum, upper float64) { m.Between(-Inf, s, upper) }

// AtLeast adds the row s >= lower.
func (m *Model) AtLeast(s Sum, lower float64) { m.Between(lower, s, Inf) }

// Equal adds the row s = value.
func (m *Model) Equal(s Sum, value float64) { m.Between(value, s, value) }

// Between adds the row lower <= s <= upper. It keeps a copy of s.
func (m *Model) Between(lower float64, s Sum, upper float64) {
	sorted := slices.Clone(s)
	slices.SortStableFunc(sorted, func(a, b Term) int { return cmp.Compare(a.Var, b.Var) })
	merged := sorted[:0]
	for _, t := range sorted {
		if last := len(merged) - 1; last >= 0 && merged[last].Var == t.Var {
			merged[last].Coef += t.Coef
		} else {
			merged = append(merged, t)
		}
	}
	merged = slices.DeleteFunc(merged, func(t Term) bool { return t.Coef == 0 })
	m.rows = append(m.rows, row{lower, upper, merged})
}

// Objective returns the cost of a solution.
func (m *Model) Objective(values []float64) float64 {
	total := 0.0
	for j, c := range m.columns {
		total += c.cost * values[j]
	}
	return total
}

// Check returns an error that names the first bound or row that values break.
func (m *Model) Check(values []float64) error {
	if len(values) != len(m.columns) {
		return fmt.Errorf("%d values for %d variables", len(values), len(m.columns))
	}
	for j, c := range m.columns {
		x := values[j]
		if !within(c.lower, x, c.upper, 1) {
			return fmt.Errorf("variable %d is %g, outside [%g, %g]", j, x, c.lower, c.upper)
		}
		if c.integer && math.Abs(x-math.Round(x)) > tolerance {
			return fmt.Errorf("variable %d is %g, not a whole number", j, x)
		}
	}
	for i, r := range m.rows {
		scale := 1.0
		for _, t := range r.sum {
			scale = max(scale, math.Abs(t.Coef))
		}
		if x := r.sum.At(values); !within(r.lower, x, r.upper, scale) {
			return fmt.Errorf("row %d is %g, outside [%g, %g]", i, x, r.lower, r.upper)
		}
	}
	return nil
}

func within(lower, x, upper, scale float64) bool {
	return !math.IsInf(x, 0) && x >= lower-tolerance*scale && x <= upper+tolerance*scale
}

// contradictory reports whether some bound or row can be seen at a glance to
// have no solution. MPS cannot state such a row.
func (m *Model) contradictory() bool {
	return slices.ContainsFunc(m.columns, func(c column) bool { return c.lower > c.upper }) ||
		slices.ContainsFunc(m.rows, func(r row) bool {
			return r.lower > r.upper || len(r.sum) == 0 && !within(r.lower, 0, r.upper, 1)
		})
}

// rounded returns values with those of integer variables made exactly whole.
func (m *Model) rounded(values []float64) []float64 {
	values = slices.Clone(values)
	for j, c := range m.columns {
		if c.integer {
			values[j] = math.Round(values[j])
		}
	}
	return values
}

// Relaxation returns a copy of the model in which no variable has to be whole.
func (m *Model) Relaxation() *Model {
	relaxed := &Model{slices.Clone(m.columns), slices.Clone(m.rows)}
	for j := range relaxed.columns {
		relaxed.columns[j].integer = false
	}
	return relaxed
}

// Relax lets one variable take any value between its bounds.
func (m *Model) Relax(v Var) { m.columns[v].integer = false }
