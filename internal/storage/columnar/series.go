package columnar

import (
	"encoding/binary"
	"math"
	"math/bits"
	"reflect"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/compress"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// A meter's intervals and readings are nearly all that passes between steps. As a list
// of structs they take several times as long to store as to compute, so each meter's
// are packed into one binary value. A file that has them as a list is still read.

// seriesCodec returns the codec of a type that is packed, given that of its list.
func seriesCodec(t reflect.Type, list codec) codec {
	switch t {
	case reflect.TypeFor[[]retailer.Interval]():
		return packed(list, packIntervals, unpackIntervals)
	case reflect.TypeFor[[]retailer.Reading]():
		return packed(list, packReadings, unpackReadings)
	}
	return list
}

func packed[T any](list codec, pack func([]byte, []T) []byte, unpack func(*unpacker, []T)) codec {
	var buffer []byte
	put := func(b array.Builder, v reflect.Value) {
		series := v.Interface().([]T)
		buffer = pack(binary.AppendVarint(buffer[:0], int64(len(series))), series)
		b.(*array.BinaryBuilder).Append(buffer)
	}
	return codec{arrow.BinaryTypes.Binary, put, func(a arrow.Array) getter {
		values, isPacked := a.(*array.Binary)
		if !isPacked {
			return list.getter(a)
		}
		return func(i int, into reflect.Value) {
			u := &unpacker{values.Value(i)}
			if n := u.next(); n > int64(len(u.rest)) {
				panic("a series is longer than its bytes")
			} else if n > 0 {
				series := make([]T, n)
				unpack(u, series)
				into.Set(reflect.ValueOf(series))
			}
		}
	}}
}

// Each element starts with its litres, doubled. An odd number says that it does not
// simply cover the day after the last, and is followed by what it does cover.

func packIntervals(b []byte, use []retailer.Interval) []byte {
	var end civil.Date
	for _, in := range use {
		irregular := in.From != end || in.To != end+1
		if b = appendM3(b, in.M3, irregular); irregular {
			b = binary.AppendVarint(binary.AppendVarint(b, int64(in.From-end)), int64(in.To-in.From))
		}
		end = in.To
	}
	return b
}

func unpackIntervals(u *unpacker, use []retailer.Interval) {
	var end civil.Date
	for i := range use {
		m3, irregular := u.m3()
		from, days := end, civil.Date(1)
		if irregular {
			from, days = end+civil.Date(u.next()), civil.Date(u.next())
		}
		end = from + days
		use[i] = retailer.Interval{From: from, To: end, M3: m3}
	}
}

func packReadings(b []byte, readings []retailer.Reading) []byte {
	var last retailer.Reading
	for _, r := range readings {
		irregular := r.Date != last.Date+1 || r.Kind != last.Kind || r.Days != last.Days
		if b = appendM3(b, r.M3, irregular); irregular {
			b = binary.AppendVarint(binary.AppendVarint(binary.AppendVarint(b, int64(r.Date-last.Date)), int64(r.Kind)), int64(r.Days))
		}
		last = r
	}
	return b
}

func unpackReadings(u *unpacker, readings []retailer.Reading) {
	var r retailer.Reading
	for i := range readings {
		var irregular bool
		if r.M3, irregular = u.m3(); irregular {
			r.Date, r.Kind, r.Days = r.Date+civil.Date(u.next()), retailer.ReadingKind(u.next()), int16(u.next())
		} else {
			r.Date++
		}
		readings[i] = r
	}
}

const (
	litresPerM3 = 1000
	// mostPackedM3 keeps the litres within an int64.
	mostPackedM3 = 1e15
)

// appendM3 stores a figure exactly: as whole litres, and then the bits by which it differs from them.
func appendM3(b []byte, m3 float64, irregular bool) []byte {
	var litres int64
	if math.Abs(m3) < mostPackedM3 {
		litres = int64(math.RoundToEven(m3 * litresPerM3))
	}
	head := 2 * litres
	if irregular {
		head++
	}
	return appendVarint(appendVarint(b, head), int64(math.Float64bits(m3)-bitsOf(litres)))
}

// appendVarint is binary.AppendVarint with no branch on the length of a number of up to
// four bytes. Lengths vary at random from day to day, and the processor guesses them wrong.
func appendVarint(b []byte, n int64) []byte {
	u := uint64(n<<1 ^ n>>63)
	if u >= 1<<28 {
		return binary.AppendVarint(b, n)
	}
	further := (bits.Len64(u|1) - 1) * 37 >> 8 // a seventh
	sevens := u&0x7f | u<<1&0x7f00 | u<<2&0x7f0000 | u<<3&0x7f000000
	continued := uint64(0x808080) >> (24 - 8*further&31)
	return binary.LittleEndian.AppendUint32(b, uint32(sevens|continued))[:len(b)+further+1]
}

func bitsOf(litres int64) uint64 { return math.Float64bits(float64(litres) / litresPerM3) }

// unpacker panics on damage, which Decode reports.
type unpacker struct{ rest []byte }

func (u *unpacker) next() int64 {
	n, length := binary.Varint(u.rest)
	if length <= 0 {
		panic("a series is cut short")
	}
	u.rest = u.rest[length:]
	return n
}

func (u *unpacker) m3() (m3 float64, irregular bool) {
	head := u.next()
	return math.Float64frombits(bitsOf(head>>1) + uint64(u.next())), head&1 == 1
}

// packedOptions spares the packed columns a compression that gains little. It also
// keeps their pages small, since the library copies a page several times as it grows.
func packedOptions(fields []arrow.Field) (options []parquet.WriterProperty) {
	const pageBytes, rowsBetweenPages = 64 << 10, 64
	for _, f := range fields {
		if f.Type == arrow.BinaryTypes.Binary {
			options = append(options, parquet.WithCompressionFor(f.Name, compress.Codecs.Uncompressed), parquet.WithStatsFor(f.Name, false),
				parquet.WithDataPageSize(pageBytes), parquet.WithBatchSize(rowsBetweenPages))
		}
	}
	return options
}
