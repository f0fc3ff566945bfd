package mip

import (
	"bytes"
	"fmt"
	"math"
)

// mps returns the model in free MPS form. Variable j is named xj and row i ri.
func (m *Model) mps() []byte {
	var b bytes.Buffer
	b.WriteString("NAME lpgplan\nROWS\n N cost\n")
	for i, r := range m.rows {
		kind, _ := r.side()
		fmt.Fprintf(&b, " %c r%d\n", kind, i)
	}
	m.writeColumns(&b)
	b.WriteString("RHS\n")
	for i, r := range m.rows {
		if _, side := r.side(); side != 0 {
			fmt.Fprintf(&b, " rhs r%d %g\n", i, side)
		}
	}
	b.WriteString("RANGES\n")
	for i, r := range m.rows {
		if width := r.upper - r.lower; width > 0 && width < Inf {
			fmt.Fprintf(&b, " range r%d %g\n", i, width)
		}
	}
	m.writeBounds(&b)
	b.WriteString("ENDATA\n")
	return b.Bytes()
}

// side returns the row's MPS type and right-hand side.
func (r row) side() (kind byte, value float64) {
	switch {
	case r.lower == r.upper:
		return 'E', r.lower
	case r.lower > -Inf:
		return 'G', r.lower
	case r.upper < Inf:
		return 'L', r.upper
	}
	return 'N', 0
}

func (m *Model) writeColumns(b *bytes.Buffer) {
	type entry struct {
		row  int
		coef float64
	}
	entries := make([][]entry, len(m.columns))
	for i, r := range m.rows {
		for _, t := range r.sum {
			entries[t.Var] = append(entries[t.Var], entry{i, t.Coef})
		}
	}
	b.WriteString("COLUMNS\n")
	for j, c := range m.columns {
		if c.integer {
			b.WriteString(" m 'MARKER' 'INTORG'\n")
		}
		fmt.Fprintf(b, " x%d cost %g\n", j, c.cost)
		for _, e := range entries[j] {
			fmt.Fprintf(b, " x%d r%d %g\n", j, e.row, e.coef)
		}
		if c.integer {
			b.WriteString(" m 'MARKER' 'INTEND'\n")
		}
	}
}

func (m *Model) writeBounds(b *bytes.Buffer) {
	b.WriteString("BOUNDS\n")
	for j, c := range m.columns {
		if math.IsInf(c.lower, -1) {
			fmt.Fprintf(b, " MI bound x%d\n", j)
		} else {
			fmt.Fprintf(b, " LO bound x%d %g\n", j, c.lower)
		}
		if math.IsInf(c.upper, 1) {
			fmt.Fprintf(b, " PL bound x%d\n", j)
		} else {
			fmt.Fprintf(b, " UP bound x%d %g\n", j, c.upper)
		}
	}
}

// startFile returns values as HiGHS reads a warm start.
func (m *Model) startFile(values []float64) []byte {
	var b bytes.Buffer
	fmt.Fprintf(&b, "Model status\nUnknown\n\n# Primal solution values\nFeasible\nObjective %g\n# Columns %d\n",
		m.Objective(values), len(values))
	for j, x := range values {
		fmt.Fprintf(&b, "x%d %g\n", j, x)
	}
	return b.Bytes()
}
