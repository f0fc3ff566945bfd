// Package parsed holds the rows of a table of readings in a compact form, and
// keeps them in the output store so that a later run need not parse them again.
//
// A Block says only what the cells of one part of a file hold. What they mean
// depends on the settings, the meters and the day, and is worked out anew by
// every run. So no change but one to the part's own bytes can outdate a block.
package parsed

import (
	"errors"
	"slices"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/table"
	"github.com/lpgplan/lpgplan/internal/platform/spare"
)

// Layout gives the places among a row's cells that differ from row to row.
type Layout struct {
	Cells int // in all
	ID    int
	// Indexes are the places of the indexes, and Usage that of the usage or else -1.
	Indexes []int
	Usage   int
}

// Block is the rows of one part of a sheet.
type Block struct {
	table.Margins
	Rows []Row
	// IDs has an entry for each run of rows with the same ID.
	IDs []string

	layout Layout
	stamps []string // encoded
}

// Row is an ID, a figure, and a stamp: all its other cells, such as the date, which many rows share.
type Row struct {
	Number    int32
	ID, Stamp int32 // places in the block
	Shape     Shape
	Figure    float64
}

var spareRows spare.Slices[Row]

// Release ends the use of the block's rows.
func (b *Block) Release() {
	spareRows.Return(b.Rows)
	b.Rows = nil
}

// Stamps returns how many different stamps the rows have.
func (b *Block) Stamps() int { return len(b.stamps) }

// Restore fills in a row as it was read, but for a usage beside an index, which counts for nothing.
func (b *Block) Restore(r Row, into *table.Row) {
	s := decodeStamp(b.stamps[r.Stamp], b.layout.Cells, into.Cells[:0])
	*into = table.Row{Number: int(r.Number), Cells: s.cells, Surplus: s.surplus}
	if s.first != "" {
		into.All = []string{s.first}
	}
	if id := b.IDs[r.ID]; id != "" {
		into.Cells[b.layout.ID] = cell.Value{Kind: cell.Text, Text: id}
	}
	if s.figureAt >= 0 {
		into.Cells[s.figureAt] = r.Shape.write(r.Figure)
	}
}

var errFlawed = errors.New("a row has a flaw")

// Parse reads a part.
func Parse(part table.Part, layout Layout) (*Block, error) {
	const leastRowBytes, mostGuessed = 16, 1 << 17
	p := parser{Block: &Block{layout: layout, Rows: spareRows.Take(int(min(max(part.Bytes/leastRowBytes, 0), mostGuessed)))}, placeOf: map[string]int32{}}
	var err error
	p.Margins, err = part.Rows(p.add)
	return p.Block, err
}

type parser struct {
	*Block
	heldBytes int
	placeOf   map[string]int32
	// follower has, for each stamp, the one that came after it last time.
	follower []int32
	last     int32
	stamp    stamp
	encoded  []byte
}

// mostHeldBytes bounds a block's IDs and stamps: a small file can unpack to many long ones.
const mostHeldBytes = 64 << 20

var errTooLarge = errors.New("the part is too large to hold")

func (p *parser) add(row *table.Row) error {
	if row.Flaw != nil {
		return errFlawed
	}
	if id := row.Cells[p.layout.ID].String(); len(p.IDs) == 0 || id != p.IDs[len(p.IDs)-1] {
		p.IDs, p.heldBytes = append(p.IDs, id), p.heldBytes+len(id)
	}
	r := Row{Number: int32(row.Number), ID: int32(len(p.IDs) - 1)}
	s := &p.stamp
	s.cells, s.surplus, s.first, s.figureAt = append(s.cells[:0], row.Cells...), row.Surplus, "", -1
	p.takeFigure(&r)
	if p.mayBeTotal(row) {
		if i := slices.IndexFunc(row.All, func(text string) bool { return cell.Trim(text) != "" }); i >= 0 && cell.IsTotal(row.All[i]) {
			s.first = row.All[i]
		}
	}
	s.cells[p.layout.ID] = cell.Value{}
	r.Stamp = p.place()
	p.Rows = append(p.Rows, r)
	if p.heldBytes > mostHeldBytes {
		return errTooLarge
	}
	return nil
}

// mayBeTotal reports whether a row lacks a value, as a total does whose label stands in another column.
func (p *parser) mayBeTotal(row *table.Row) bool {
	for i := range row.Cells {
		if row.Cells[i].Kind == cell.Empty {
			return true
		}
	}
	return false
}

// takeFigure moves the first figure out of the stamp, if it is written in a plain way.
func (p *parser) takeFigure(r *Row) {
	cells, at := p.stamp.cells, p.layout.Usage
	for _, index := range p.layout.Indexes {
		if !cells[index].Missing() {
			if at = index; p.layout.Usage >= 0 {
				cells[p.layout.Usage] = cell.Value{}
			}
			break
		}
	}
	if at < 0 {
		return
	}
	if r.Figure, r.Shape = shapeOf(&cells[at]); r.Shape != NoFigure {
		cells[at], p.stamp.figureAt = cell.Value{}, at
	}
}

// place returns the place of the current stamp. Most rows have the stamp of the
// row before, or the one that followed it for the meter before.
func (p *parser) place() int32 {
	p.encoded = p.stamp.appendTo(p.encoded[:0])
	if len(p.stamps) > 0 {
		if next := p.follower[p.last]; p.stamps[next] == string(p.encoded) {
			p.last = next
			return next
		}
	}
	place, known := p.placeOf[string(p.encoded)]
	if !known {
		place = int32(len(p.stamps))
		p.stamps, p.follower = append(p.stamps, string(p.encoded)), append(p.follower, place)
		p.placeOf[p.stamps[place]] = place
		p.heldBytes += len(p.encoded)
	}
	p.follower[p.last], p.last = place, place
	return place
}
