// Package columnar stores slices of structs as Parquet, a column for each field.
//
// A column is named by the field's `parquet` tag, or else by its name in snake
// case; the tag "-" leaves the field out. Fields may be strings, booleans,
// numbers, dates, notices, and slices, maps, structs and pointers of these. A zero date and a
// nil pointer are nulls.
package columnar

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"reflect"
	"strconv"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/memory"
	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/compress"
	"github.com/apache/arrow-go/v18/parquet/file"
	"github.com/apache/arrow-go/v18/parquet/pqarrow"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/platform/spare"
)

// versionKey holds the format version in a file's metadata.
const versionKey = "lpgplan.format_version"

// batchRows is how many rows are decoded at once.
const batchRows = 1 << 14

// Writer writes a Parquet file in parts.
type Writer[T any] struct {
	row    codec
	schema *arrow.Schema
	file   *pqarrow.FileWriter
}

// NewWriter starts a file on w, and leaves closing w to the caller.
func NewWriter[T any](w io.Writer) (*Writer[T], error) {
	row, err := codecOf(reflect.TypeFor[T]())
	if err != nil {
		return nil, err
	}
	fields, isStruct := row.arrowType.(*arrow.StructType)
	if !isStruct {
		return nil, fmt.Errorf("a row must be a struct, not %s", reflect.TypeFor[T]())
	}
	version := arrow.NewMetadata([]string{versionKey}, []string{strconv.Itoa(plan.FormatVersion)})
	schema := arrow.NewSchema(fields.Fields(), &version)
	properties := parquet.NewWriterProperties(append(packedOptions(fields.Fields()), parquet.WithCompression(compress.Codecs.Snappy), parquet.WithDictionaryDefault(false), parquet.WithAllocator(recycled))...)
	out, err := pqarrow.NewFileWriter(schema, struct{ io.Writer }{w}, properties, pqarrow.NewArrowWriterProperties(pqarrow.WithAllocator(recycled)))
	return &Writer[T]{row, schema, out}, err
}

// Write adds rows as one row group.
func (w *Writer[T]) Write(rows []T) error {
	if len(rows) == 0 {
		return nil
	}
	builder := array.NewBuilder(recycled, w.row.arrowType)
	defer builder.Release()
	for i := range rows {
		w.row.put(builder, reflect.ValueOf(&rows[i]).Elem())
	}
	structs := builder.NewArray().(*array.Struct)
	defer structs.Release()
	batch := array.RecordFromStructArray(structs, w.schema)
	defer batch.Release()
	return w.file.Write(batch)
}

// Close writes the footer.
func (w *Writer[T]) Close() error { return w.file.Close() }

var spareBytes spare.Slices[byte]

// Encode returns rows as a Parquet file.
func Encode[T any](rows []T) ([]byte, error) {
	out := bytes.NewBuffer(spareBytes.Take(0))
	defer func() { spareBytes.Return(out.Bytes()) }()
	w, err := NewWriter[T](out)
	if err != nil {
		return nil, err
	}
	err = errors.Join(w.Write(rows), w.Close())
	return bytes.Clone(out.Bytes()), err
}

// Decode reads a file that Encode wrote. Columns are matched by name: one
// that T lacks is passed over, and a field with no column stays zero.
func Decode[T any](data []byte) (rows []T, err error) {
	defer func() {
		if damage := recover(); damage != nil {
			rows, err = nil, fmt.Errorf("the Parquet file is damaged or of another kind: %v", damage)
		}
	}()
	row, err := codecOf(reflect.TypeFor[T]())
	if err != nil {
		return nil, err
	}
	source, err := file.NewParquetReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	if err := checkVersion(source.MetaData().KeyValueMetadata().FindValue(versionKey)); err != nil {
		return nil, err
	}
	reader, err := pqarrow.NewFileReader(source, pqarrow.ArrowReadProperties{BatchSize: min(batchRows, source.NumRows()+1)}, memory.DefaultAllocator)
	if err != nil {
		return nil, err
	}
	batches, err := reader.GetRecordReader(context.Background(), wantedColumns(source, row), nil)
	if err != nil {
		return nil, err
	}
	defer batches.Release()
	for batches.Next() {
		structs := array.RecordToStructArray(batches.RecordBatch())
		get, first := row.getter(structs), len(rows)
		rows = append(rows, make([]T, structs.Len())...)
		for i := range structs.Len() {
			get(i, reflect.ValueOf(&rows[first+i]).Elem())
		}
		structs.Release()
	}
	if int64(len(rows)) != source.NumRows() {
		return nil, errors.Join(fmt.Errorf("the Parquet file gave %d of its %d rows", len(rows), source.NumRows()), batches.Err())
	}
	return rows, nil
}

// wantedColumns returns the file's columns that a row has a field for, or nil for all if it has none of them.
func wantedColumns(source *file.Reader, row codec) (columns []int) {
	fields, isStruct := row.arrowType.(*arrow.StructType)
	if !isStruct {
		return nil
	}
	for i, column := range source.MetaData().Schema.Columns() {
		if _, wanted := fields.FieldIdx(column.ColumnPath()[0]); wanted {
			columns = append(columns, i)
		}
	}
	return columns
}

func checkVersion(stored *string) error {
	if stored == nil {
		return errors.New("the Parquet file was not written by lpgplan")
	}
	if version, err := strconv.Atoi(*stored); err != nil || version > plan.FormatVersion {
		return fmt.Errorf("the file has format version %s and this lpgplan reads up to %d: upgrade lpgplan", *stored, plan.FormatVersion)
	}
	return nil
}
