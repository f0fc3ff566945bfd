package table

import (
	"encoding/binary"
	"fmt"
	"io"
	"strings"

	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/file"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/model/notice"
)

const footerTooLarge notice.Kind = "input_footer_too_large"

const (
	batchRows      = 2048 // decoded at once from each column
	maxReadColumns = 1100 // a column for each day of three years
	maxFooterBytes = 32 << 20
	maxPageBytes   = 128 << 20 // of one unpacked page; writers aim at 1 MiB, DuckDB at up to 100
)

// parquetFile reads column by column on the caller's goroutine, so that a
// decoder's panic can be recovered and memory does not grow with a row group.
type parquetFile struct {
	*file.Reader
	source io.ReaderAt
}

func readParquet(name string, source *io.SectionReader, visit func(*Sheet) error) error {
	p := parquetFile{source: source}
	sheet := &Sheet{Name: name, Format: "Parquet"}
	err := decode("Parquet", func() (err error) {
		if err := checkFooter(source); err != nil {
			return err
		}
		props := parquet.NewReaderProperties(nil)
		props.BufferedStreamEnabled, props.MaxUncompressedPageSize = true, maxPageBytes
		if p.Reader, err = file.NewParquetReader(source, file.WithReadProps(props)); err != nil {
			return err
		}
		if sheet.RowCount = p.NumRows(); sheet.RowCount > MaxRows {
			return tooManyRows()
		}
		for _, column := range p.MetaData().Schema.Columns() {
			name := column.Path()
			if column.MaxRepetitionLevel() > 0 {
				name, _, _ = strings.Cut(name, ".")
			}
			sheet.Header = append(sheet.Header, name)
		}
		return nil
	})
	if err != nil {
		return err
	}
	sheet.Rows = p.rows
	if p.separable() {
		sheet.Parts = p.parts
	}
	return visit(sheet)
}

// checkFooter bounds the description of the file, which is decoded whole.
func checkFooter(source *io.SectionReader) error {
	var end [8]byte // the footer's length, then PAR1
	if _, err := source.ReadAt(end[:], max(source.Size()-int64(len(end)), 0)); err != nil {
		return err
	}
	if size := int64(binary.LittleEndian.Uint32(end[:])); size > maxFooterBytes && size < source.Size() && string(end[4:]) == "PAR1" {
		return tooManyGroups()
	}
	return nil
}

func tooManyGroups() error { return tooLarge(footerTooLarge.With(nil)) }

func (p parquetFile) rows(columns []int, visit Visitor) error {
	if len(columns) > maxReadColumns {
		return tooManyGroups()
	}
	row := Row{Cells: make([]cell.Value, len(columns))}
	for group := range p.NumRowGroups() {
		if err := p.groupRows(group, columns, &row, visit); err != nil {
			return err
		}
	}
	return decode("Parquet", func() error {
		if int64(row.Number) != p.NumRows() {
			return fmt.Errorf("it gave %d of its %d rows", row.Number, p.NumRows())
		}
		return nil
	})
}

func (p parquetFile) groupRows(group int, columns []int, row *Row, visit Visitor) error {
	fills, left, err := p.openGroup(group, columns)
	if err != nil {
		return err
	}
	if left > MaxRows-int64(row.Number) {
		return tooManyRows()
	}
	batch := make([]cell.Value, len(columns)*int(min(max(left, 0), batchRows)))
	for ; left > 0; left -= batchRows {
		n := int(min(left, batchRows))
		for c, fill := range fills {
			if err := decode("Parquet", func() error { return fill(batch[c*n : (c+1)*n]) }); err != nil {
				return err
			}
		}
		if err := visitBatch(batch, n, row, visit); err != nil {
			return err
		}
	}
	return nil
}

func (p parquetFile) openGroup(index int, columns []int) (fills []filler, rows int64, err error) {
	err = decode("Parquet", func() error {
		group := p.RowGroup(index)
		if rows = group.NumRows(); rows == 0 {
			return nil
		}
		for _, column := range columns {
			if err := checkCodec(group, column); err != nil {
				return err
			}
			chunk, err := group.Column(column)
			if err != nil {
				return err
			}
			fills = append(fills, fillerOf(chunk))
		}
		return nil
	})
	return fills, rows, err
}

// visitBatch visits n rows that are stored column by column.
func visitBatch(batch []cell.Value, n int, row *Row, visit Visitor) error {
	for i := range n {
		row.Number++
		filled := false
		for c := range row.Cells {
			row.Cells[c] = batch[c*n+i]
			filled = filled || row.Cells[c].Kind != cell.Empty
		}
		if !filled {
			continue
		}
		if err := visit(row); err != nil {
			return err
		}
	}
	return nil
}
