package spool

import (
	"encoding/binary"
	"math"
	"slices"
)

// A series is the figures of one meter on successive days, from successive rows. Most
// of an export that is sorted by meter is a few long ones. It is stored as its meter
// and length, the time and serial of its first figure, and then the figures.

const (
	headBytes, figureBytes = 12, 8
	lengthBits             = 10
	// LongestSeries is the most figures that are added at once.
	LongestSeries = 1<<lengthBits - 1
)

var little = binary.LittleEndian

// series is a series as it is stored.
type series []byte

func appendSeries(b []byte, first entry, m3 []float64) []byte {
	start, size := len(b), headBytes+figureBytes*len(m3)
	b = slices.Grow(b, size)[:start+size]
	s := b[start:]
	little.PutUint32(s[0:], first.meter<<lengthBits|uint32(len(m3)))
	little.PutUint32(s[4:], uint32(first.When))
	little.PutUint32(s[8:], first.serial)
	for i, figure := range m3 {
		little.PutUint64(s[headBytes+figureBytes*i:], math.Float64bits(figure))
	}
	return b
}

// cutSeries returns the first series of a block, and what follows it.
func cutSeries(block []byte) (first series, rest []byte) {
	size := headBytes + figureBytes*series(block).length()
	return block[:size], block[size:]
}

func (s series) meter() int  { return int(little.Uint32(s) >> lengthBits) }
func (s series) length() int { return int(little.Uint32(s) & LongestSeries) }

func (s series) m3(i int) float64 {
	return math.Float64frombits(little.Uint64(s[headBytes+figureBytes*i:]))
}

func (s series) entry(i int) entry {
	return entry{uint32(s.meter()), When(little.Uint32(s[4:])).Later(i), little.Uint32(s[8:]) + uint32(i), s.m3(i)}
}
