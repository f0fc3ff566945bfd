package table

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/apache/arrow-go/v18/arrow/float16"
	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/file"
	"github.com/apache/arrow-go/v18/parquet/schema"

	"github.com/lpgplan/lpgplan/internal/input/cell"
)

const secondsPerDay = 24 * 60 * 60

// filler fills out with a column's next values, one for each row.
type filler func(out []cell.Value) error

// batchReader is the library's way to read values of one physical type.
type batchReader[T any] func(size int64, values []T, defined, repeated []int16) (levels int64, read int, err error)

func fillerOf(chunk file.ColumnChunkReader) filler {
	column := chunk.Descriptor()
	switch c := chunk.(type) {
	case *file.BooleanColumnChunkReader:
		return fill(column, c.ReadBatch, func(b bool) cell.Value { return cell.Of(strconv.FormatBool(b)) })
	case *file.Int32ColumnChunkReader:
		convert := integers(column.LogicalType())
		if t, ok := column.LogicalType().(schema.IntLogicalType); ok && !t.IsSigned() {
			return fill(column, c.ReadBatch, func(n int32) cell.Value { return convert(int64(uint32(n))) })
		}
		return fill(column, c.ReadBatch, func(n int32) cell.Value { return convert(int64(n)) })
	case *file.Int64ColumnChunkReader:
		return fill(column, c.ReadBatch, integers(column.LogicalType()))
	case *file.Int96ColumnChunkReader:
		return fill(column, c.ReadBatch, legacyTimestamp)
	case *file.Float32ColumnChunkReader:
		return fill(column, c.ReadBatch, single)
	case *file.Float64ColumnChunkReader:
		return fill(column, c.ReadBatch, double)
	case *file.ByteArrayColumnChunkReader:
		return fill(column, c.ReadBatchInPage, byteStrings[parquet.ByteArray](column.LogicalType()))
	case *file.FixedLenByteArrayColumnChunkReader:
		return fill(column, c.ReadBatchInPage, byteStrings[parquet.FixedLenByteArray](column.LogicalType()))
	}
	return func([]cell.Value) error { return errors.New("a column has an unknown type") }
}

func fill[T any](column *schema.Column, read batchReader[T], convert func(T) cell.Value) filler {
	c := &cursor[T]{column: column, read: read, convert: convert,
		values: make([]T, batchRows), defined: make([]int16, batchRows), repeated: make([]int16, batchRows)}
	if column.MaxRepetitionLevel() > 0 {
		return c.fillLists
	}
	return c.fillPlain
}

// cursor is a place in a column. A level is one value or null.
type cursor[T any] struct {
	column  *schema.Column
	read    batchReader[T]
	convert func(T) cell.Value

	values               []T
	defined, repeated    []int16
	level, levels, value int
}

// more reports whether a level is left, reading a batch if need be.
func (c *cursor[T]) more() (bool, error) {
	if c.level < c.levels {
		return true, nil
	}
	levels, _, err := c.read(batchRows, c.values, c.defined, c.repeated)
	c.level, c.levels, c.value = 0, int(levels), 0
	return levels > 0 && err == nil, err
}

func (c *cursor[T]) take() cell.Value {
	if c.level++; c.defined[c.level-1] < c.column.MaxDefinitionLevel() {
		return cell.Value{}
	}
	c.value++
	return c.convert(c.values[c.value-1])
}

func (c *cursor[T]) fillPlain(out []cell.Value) error {
	for i := range out {
		if ok, err := c.more(); !ok {
			return cmp.Or(err, errors.New("a column has too few values"))
		}
		if out[i] = c.take(); len(out[i].Text) > MaxCellBytes {
			return longCell(0)
		}
	}
	return nil
}

// fillLists joins each row's list with semicolons, as closed_days is written in text.
func (c *cursor[T]) fillLists(out []cell.Value) error {
	for i := range out {
		if err := c.fillPlain(out[i : i+1]); err != nil {
			return err
		}
		for {
			ok, err := c.more()
			if err != nil {
				return err
			}
			if !ok || c.repeated[c.level] == 0 {
				break
			}
			if out[i] = cell.Of(out[i].String() + ";" + c.take().String()); len(out[i].Text) > MaxCellBytes {
				return longCell(0)
			}
		}
	}
	return nil
}

var ticksPerSecond = map[schema.TimeUnitType]int64{schema.TimeUnitMillis: 1e3, schema.TimeUnitMicros: 1e6, schema.TimeUnitNanos: 1e9}

func integers(logical schema.LogicalType) func(int64) cell.Value {
	switch t := logical.(type) {
	case schema.DateLogicalType:
		return func(n int64) cell.Value { return cell.Value{Kind: cell.Day, Int: n} }
	case schema.TimeLogicalType:
		ticks := ticksPerSecond[t.TimeUnit()]
		return func(n int64) cell.Value { return cell.Value{Kind: cell.TimeOfDay, Int: n / ticks} }
	case schema.TimestampLogicalType:
		kind, ticks := cell.Instant, ticksPerSecond[t.TimeUnit()]
		if !t.IsAdjustedToUTC() {
			kind = cell.WallTime
		}
		return func(n int64) cell.Value { return cell.Value{Kind: kind, Int: floorDivide(n, ticks)} }
	case schema.DecimalLogicalType:
		if divisor := math.Pow10(int(t.Scale())); divisor != 1 {
			return func(n int64) cell.Value { return double(float64(n) / divisor) }
		}
	}
	return func(n int64) cell.Value { return cell.Value{Kind: cell.Integer, Int: n} }
}

func floorDivide(n, by int64) int64 {
	if n%by < 0 {
		return n/by - 1
	}
	return n / by
}

// legacyTimestamp reads INT96, which does not say whether it is UTC. Midnight is taken as a plain date.
func legacyTimestamp(stamp parquet.Int96) cell.Value {
	seconds := stamp.ToTime().Unix()
	if seconds%secondsPerDay == 0 {
		return cell.Value{Kind: cell.Day, Int: seconds / secondsPerDay}
	}
	return cell.Value{Kind: cell.Instant, Int: seconds}
}

func double(f float64) cell.Value {
	if math.IsNaN(f) {
		return cell.Value{}
	}
	return cell.Value{Kind: cell.Float, Float: f}
}

// single gives 35.7, as its writer meant, and not 35.70000076.
func single(f float32) cell.Value {
	meant, _ := strconv.ParseFloat(strconv.FormatFloat(float64(f), 'g', -1, 32), 64) // its own output always parses
	return double(meant)
}

func byteStrings[T ~[]byte](logical schema.LogicalType) func(T) cell.Value {
	switch t := logical.(type) {
	case schema.DecimalLogicalType:
		return func(b T) cell.Value { return wideDecimal(b, t.Scale()) }
	case schema.Float16LogicalType:
		return func(b T) cell.Value { return single(float16.FromLEBytes(b).Float32()) }
	case schema.UUIDLogicalType:
		return func(b T) cell.Value {
			return cell.Of(fmt.Sprintf("%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:]))
		}
	}
	var last cell.Value // sorted files repeat an ID for many rows
	return func(b T) cell.Value {
		if string(b) != last.Text {
			if last = cell.Of(string(b)); !utf8.Valid(b) {
				last.Text = strings.ToValidUTF8(last.Text, string(utf8.RuneError))
			}
		}
		return last
	}
}

// wideDecimal reads a big-endian two's complement number with scale decimals.
func wideDecimal(b []byte, scale int32) cell.Value {
	const widest = 32 // bytes, of a 76-digit decimal
	if len(b) > widest {
		return double(math.Inf(1))
	}
	n := new(big.Int).SetBytes(b)
	if len(b) > 0 && int8(b[0]) < 0 {
		n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(b))))
	}
	if scale == 0 {
		return cell.Of(n.String())
	}
	f, _ := strconv.ParseFloat(n.String()+"e"+strconv.Itoa(-int(scale)), 64) // out of range gives an infinity, which is refused later
	return double(f)
}
