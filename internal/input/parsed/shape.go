package parsed

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/cell"
)

// Shape is how a figure is written. With the figure it gives back the cell, and
// two cells of one shape leave the same decimal marks possible.
type Shape uint16

// The shapes of cells that are not text.
const (
	NoFigure Shape = iota
	float
	integer
	spelledFloat // as in a workbook
)

// The shape of a text has these flags, then its number of decimals and of digits before them.
const (
	text Shape = 1 << (iota + 2*countBits)
	comma
	leadingZero
	// Shapes is above every shape.
	Shapes

	countBits = 4
	// mostDigits are exact in a float64.
	mostDigits = 15
)

// shapeOf returns a cell's figure, taking a point or comma for its decimal mark.
func shapeOf(v *cell.Value) (float64, Shape) {
	switch {
	case v.Kind == cell.Text:
		return shapeOfText(v.Text)
	case v.Kind == cell.Float && v.Text == "":
		return v.Float, float
	case v.Kind == cell.Float && spelledFloat.write(v.Float) == *v:
		return v.Float, spelledFloat
	case v.Kind == cell.Integer && v.Text == "" && math.Abs(float64(v.Int)) < math.Pow10(mostDigits):
		return float64(v.Int), integer
	}
	return 0, NoFigure
}

func shapeOfText(s string) (float64, Shape) {
	shape, n, whole, decimals := text, 0, len(s), 0
	for i := range len(s) {
		switch c := s[i]; {
		case c >= '0' && c <= '9':
			n = 10*n + int(c-'0')
		case (c == '.' || c == ',') && decimals == 0 && i > 0 && i < len(s)-1:
			if whole, decimals = i, len(s)-i-1; c == ',' {
				shape |= comma
			}
		default:
			return 0, NoFigure
		}
	}
	if s == "" || whole+decimals > mostDigits {
		return 0, NoFigure
	}
	if s[0] == '0' {
		shape |= leadingZero
	}
	// Both terms of the division are exact, so it rounds as parsing does.
	return float64(n) / math.Pow10(decimals), shape | Shape(decimals<<countBits|whole)
}

// write returns the cell that has a figure in this shape.
func (s Shape) write(figure float64) cell.Value {
	switch s {
	case float:
		return cell.Value{Kind: cell.Float, Float: figure}
	case integer:
		return cell.Value{Kind: cell.Integer, Int: int64(figure)}
	case spelledFloat:
		return cell.Value{Kind: cell.Float, Float: figure, Text: strconv.FormatFloat(figure, 'f', -1, 64)}
	}
	const countMask = 1<<countBits - 1
	width, decimals := int(s&countMask), int(s>>countBits&countMask)
	if decimals > 0 {
		width += len(".") + decimals
	}
	written := fmt.Sprintf("%0*.*f", width, decimals, figure)
	if s&comma != 0 {
		written = strings.Replace(written, ".", ",", 1)
	}
	return cell.Value{Kind: cell.Text, Text: written}
}
