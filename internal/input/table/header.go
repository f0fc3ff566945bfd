package table

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/cell"
)

const (
	// headerSearchRows is how many rows with content may stand above the header.
	headerSearchRows = 50
	// mostRowsBelow may continue a header, with parts of its names or with units.
	mostRowsBelow = 3
	longestAbove  = 1024 // bytes
)

// qualifiers head, in a further header row, the columns of flags that the
// Japan Meteorological Agency puts beside each figure under the same name.
var qualifiers = []string{"品質情報", "均質番号", "現象なし情報"}

type headerRow struct {
	first string
	cells []string
}

func (g *grid) noteWritten(cells []string) {
	g.written = append(g.written, headerRow{firstFilled(cells), slices.Clone(cells)})
}

// findHeader reads up to the end of the first whole header, which may take
// several rows, or else keeps the likeliest row.
func (g *grid) findHeader(opt Options) error {
	var upper line
	for range headerSearchRows {
		l, err := g.nextFilled()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return err
		}
		if l.flaw != nil && g.firstFlaw == nil {
			g.firstFlaw = new(*l.flaw)
			g.firstFlaw.Row = l.number
		}
		l.cells = slices.Clone(l.cells)
		header, joined := l.cells, false
		if upper.number == l.number-1 && upper.cells != nil {
			header, joined = withUpper(upper.cells, l.cells, opt)
		}
		if known, whole := opt.Fit(header); whole || known > g.known || g.header.cells == nil {
			g.header, g.known, g.whole = line{number: l.number, cells: header}, known, whole
		}
		if g.whole && l.flaw != nil { // a header with a flaw may have lost some of its names
			g.known, g.whole = 0, false
			return nil
		}
		if g.whole {
			g.headerEnd = l.number
			g.noteWritten(l.cells)
			if joined {
				g.noteWritten(upper.cells)
			}
			g.takeRowsBelow(opt)
			return nil
		}
		if len(g.above) < longestAbove {
			g.above += strings.Join(l.cells, " ") + "\n"
		}
		upper = l
	}
	return nil
}

// withUpper joins a row to the one above it, if that makes more of it known.
func withUpper(upper, lower []string, opt Options) (header []string, joined bool) {
	if !slices.ContainsFunc(lower, opt.Knows) && !continues(upper, lower, opt) { // a record under a header that is not whole
		return lower, false
	}
	header = join(upper, lower, opt)
	known, whole := opt.Fit(lower)
	knownJoined, wholeJoined := opt.Fit(header)
	if whole && !wholeJoined || knownJoined < known {
		return lower, false
	}
	return header, !slices.Equal(header, lower)
}

// takeRowsBelow joins to the header the rows that continue it.
func (g *grid) takeRowsBelow(opt Options) {
	for range mostRowsBelow {
		l, err := g.nextFilled()
		if err != nil || l.flaw != nil || !continues(g.header.cells, l.cells, opt) {
			rest := g.next
			g.next = func() (line, error) {
				g.next = rest
				return l, err
			}
			return
		}
		g.header.cells, g.headerEnd = join(g.header.cells, l.cells, opt), l.number
		g.noteWritten(l.cells)
	}
}

func at(cells []string, i int) string {
	if i >= len(cells) {
		return ""
	}
	return cell.Trim(cells[i])
}

// continues reports whether a row is more of the header, and not the first
// record: it has no value under a known header, or is mostly headers itself.
func continues(header, row []string, opt Options) bool {
	var filled, known, values int
	for i := range row {
		upper, lower := at(header, i), at(row, i)
		switch {
		case lower == "":
			continue
		case opt.Knows(lower), opt.Knows(upper+lower) && !opt.IsUnit(lower) && cell.Key(lower) != "":
			known++
		case lower == upper, opt.IsUnit(lower), slices.Contains(qualifiers, cell.Narrow(lower)), isBracketed(lower):
		case opt.Knows(upper), strings.ContainsAny(cell.Narrow(lower), "0123456789"):
			values++
		}
		filled++
	}
	return values == 0 || known >= 2 && 2*known > filled
}

func isBracketed(text string) bool {
	text = cell.Narrow(text)
	return strings.HasPrefix(text, "(") && strings.HasSuffix(text, ")") || strings.HasPrefix(text, "[") && strings.HasSuffix(text, "]")
}

// join makes one header of two rows. A cell of the upper one also heads the empty cells to its right.
func join(upper, lower []string, opt Options) []string {
	header := make([]string, max(len(upper), len(lower)))
	repeats := map[string]int{}
	for i := range lower {
		repeats[at(lower, i)]++
	}
	group := ""
	for i := range header {
		above, below := at(upper, i), at(lower, i)
		group = cmp.Or(above, group)
		switch {
		case below == "" || below == above:
			header[i] = above
		case slices.Contains(qualifiers, cell.Narrow(below)):
			header[i] = cell.Narrow(below)
		case above != "" && !opt.Knows(below) && (opt.IsUnit(below) || isBracketed(below)):
			header[i] = withUnit(above, below, opt)
		case above != "" && opt.IsUnit(above) && opt.Knows(below) && !opt.Knows(above):
			header[i] = withUnit(below, above, opt)
		case group != "" && (opt.Knows(group+below) || repeats[below] > 1 && opt.Knows(below)):
			header[i] = group + " " + below
		case opt.Knows(below) || above == "":
			header[i] = below
		default:
			header[i] = above
		}
	}
	return header
}

// withUnit keeps a unit with its header, known or not, since figures must not be read without it.
func withUnit(name, unit string, opt Options) string {
	if key := cell.Key(unit); key == "" || opt.Knows(name) && strings.HasSuffix(cell.Key(name), key) {
		return name
	}
	header := name + " (" + strings.Trim(cell.Narrow(unit), "()[]") + ")"
	if opt.Knows(name) && !opt.Knows(header) && !opt.HasUnit(name) {
		return name // a remark, such as (mm/dd)
	}
	return header
}
