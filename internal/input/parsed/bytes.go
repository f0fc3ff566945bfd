package parsed

import (
	"encoding/binary"
	"errors"
	"math"

	"github.com/zeebo/xxh3"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/table"
)

// A block is stored as counts, texts and figures one after another, and then a checksum.
// Only the build that wrote it reads it, so the form may change freely.

var little = binary.LittleEndian

// stamp is a row without its ID and figure.
type stamp struct {
	cells    []cell.Value
	figureAt int // -1 if no figure was taken out
	surplus  string
	first    string // the row's first text, where that may make it a total
}

func (s *stamp) appendTo(b []byte) []byte {
	for i := range s.cells {
		v := &s.cells[i]
		if b = append(b, byte(v.Kind)); v.Kind == cell.Empty {
			continue
		}
		if b = appendText(b, v.Text); v.Kind != cell.Text {
			b = little.AppendUint64(little.AppendUint64(b, math.Float64bits(v.Float)), uint64(v.Int))
		}
	}
	return appendText(appendText(appendCount(b, s.figureAt+1), s.surplus), s.first)
}

func decodeStamp(encoded string, count int, cells []cell.Value) stamp {
	c := cursor{encoded}
	for range count {
		v := cell.Value{Kind: cell.Kind(c.count())}
		if v.Kind != cell.Empty {
			if v.Text = c.text(); v.Kind != cell.Text {
				v.Float, v.Int = math.Float64frombits(c.word()), int64(c.word())
			}
		}
		cells = append(cells, v)
	}
	return stamp{cells, c.count() - 1, c.text(), c.text()}
}

// The flags before a stored row name the ways in which it does not go on like the row before.
const (
	newID = 1 << iota
	newNumberStep
	newStampStep
	newShape
)

// encode returns the block's bytes, with a checksum that also covers the name that they are stored under.
func (b *Block) encode(name string) []byte {
	const usualRowBytes = 10
	var texts []byte
	for _, list := range [][]string{b.IDs, b.stamps, b.Remarks} {
		texts = appendCount(texts, len(list))
		for _, text := range list {
			texts = appendText(texts, text)
		}
	}
	texts = appendCount(texts, b.Lines)
	if at := b.Unheaded; at != nil {
		texts = appendText(appendCount(appendCount(texts, at.Row), at.Column), at.Text)
	}
	data := make([]byte, 0, len(texts)+usualRowBytes*len(b.Rows))
	data = append(little.AppendUint32(little.AppendUint32(data, uint32(len(b.Rows))), uint32(len(texts))), texts...)
	var last, step Row
	for _, r := range b.Rows {
		flags := len(data)
		data = little.AppendUint64(append(data, byte(r.ID-last.ID)*newID), math.Float64bits(r.Figure))
		change := func(flag byte, value int32) { data = binary.AppendVarint(data, int64(value)); data[flags] |= flag }
		if r.Number-last.Number != step.Number {
			step.Number = r.Number - last.Number
			change(newNumberStep, step.Number)
		}
		if r.Stamp-last.Stamp != step.Stamp {
			step.Stamp = r.Stamp - last.Stamp
			change(newStampStep, step.Stamp)
		}
		if r.Shape != last.Shape {
			change(newShape, int32(r.Shape))
		}
		last = r
	}
	return little.AppendUint64(data, checksum(name, data))
}

func checksum(name string, data []byte) uint64 { return xxh3.Hash(data) ^ xxh3.HashString(name) }

var errDamaged = errors.New("the stored block is damaged")

func decode(name string, data []byte, layout Layout) (*Block, error) {
	const countsBytes, wordBytes = 8, 8
	end := len(data) - wordBytes
	if end < countsBytes || little.Uint64(data[end:]) != checksum(name, data[:end]) {
		return nil, errDamaged
	}
	count := int(little.Uint32(data))
	b := &Block{layout: layout, Rows: spareRows.Take(count)[:count]}
	textsEnd := countsBytes + little.Uint32(data[4:])
	c := cursor{string(data[countsBytes:textsEnd])}
	b.IDs, b.stamps, b.Remarks, b.Lines = c.texts(), c.texts(), c.texts(), c.count()
	if c.rest != "" {
		b.Unheaded = &table.Place{Row: c.count(), Column: c.count(), Text: c.text()}
	}
	data = data[textsEnd:end]
	changed := func() int32 {
		value, n := binary.Varint(data)
		data = data[n:]
		return int32(value)
	}
	var (
		number, numberStep, id, stamp, stampStep int32
		shape                                    Shape
	)
	for i := range b.Rows {
		flags, figure := data[0], math.Float64frombits(little.Uint64(data[1:]))
		data = data[1+wordBytes:]
		if flags&newNumberStep != 0 {
			numberStep = changed()
		}
		if flags&newStampStep != 0 {
			stampStep = changed()
		}
		if flags&newShape != 0 {
			shape = Shape(changed())
		}
		number, id, stamp = number+numberStep, id+int32(flags&newID), stamp+stampStep
		r := &b.Rows[i]
		r.Number, r.ID, r.Stamp, r.Shape, r.Figure = number, id, stamp, shape, figure
	}
	return b, nil
}

func appendCount(b []byte, n int) []byte { return binary.AppendUvarint(b, uint64(n)) }

func appendText(b []byte, text string) []byte { return append(appendCount(b, len(text)), text...) }

// cursor reads back what was appended. Its texts share the memory of the whole.
type cursor struct{ rest string }

func (c *cursor) take(n int) (taken string) {
	taken, c.rest = c.rest[:n], c.rest[n:]
	return taken
}

func (c *cursor) count() int {
	n, length := binary.Uvarint([]byte(c.rest[:min(len(c.rest), binary.MaxVarintLen32)]))
	c.take(length)
	return int(n)
}

func (c *cursor) word() uint64 { return little.Uint64([]byte(c.take(8))) }

func (c *cursor) text() string { return c.take(c.count()) }

func (c *cursor) texts() []string {
	texts := make([]string, c.count())
	for i := range texts {
		texts[i] = c.text()
	}
	return texts
}
