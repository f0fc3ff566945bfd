package table

import (
	"fmt"
	"io"
	"iter"

	"github.com/lpgplan/lpgplan/internal/input/cell"
)

// mostPartRows bounds a row group that is held in memory whole. Writers aim at a million rows or fewer.
const mostPartRows = 2_000_000

// separable reports whether the row groups are small, and add up to the file.
func (p parquetFile) separable() bool {
	var rows int64
	for _, group := range p.MetaData().RowGroups {
		if rows += group.NumRows; group.NumRows < 0 || group.NumRows > mostPartRows {
			return false
		}
	}
	return rows == p.NumRows()
}

// parts yields a part for each row group.
func (p parquetFile) parts(columns []int, _ int) iter.Seq[Part] {
	return func(yield func(Part) bool) {
		for group := range p.NumRowGroups() {
			digest := func() (digest string, err error) {
				err = decode("Parquet", func() (err error) { digest, err = p.groupDigest(group, columns); return err })
				return digest, err
			}
			rows := func(visit Visitor) (Margins, error) {
				row := Row{Cells: make([]cell.Value, len(columns))}
				err := p.groupRows(group, columns, &row, visit)
				return Margins{Lines: row.Number}, err
			}
			if !yield(Part{p.MetaData().RowGroups[group].TotalByteSize, digest, rows}) {
				return
			}
		}
	}
}

// groupDigest covers the stored bytes of some columns of a row group, and their types.
func (p parquetFile) groupDigest(index int, columns []int) (string, error) {
	group := p.MetaData().RowGroup(index)
	way := fmt.Sprintln("Parquet", p.MetaData().GetCreatedBy(), group.NumRows())
	var stored []io.Reader
	for _, column := range columns {
		chunk, err := group.ColumnChunk(column)
		if err != nil {
			return "", err
		}
		start := chunk.DataPageOffset()
		if chunk.HasDictionaryPage() && chunk.DictionaryPageOffset() > 0 {
			start = min(start, chunk.DictionaryPageOffset())
		}
		c := p.MetaData().Schema.Column(column)
		way += fmt.Sprintln(c.PhysicalType(), c.TypeLength(), c.LogicalType(), c.MaxDefinitionLevel(), c.MaxRepetitionLevel(),
			chunk.Compression(), chunk.NumValues(), chunk.TotalCompressedSize())
		stored = append(stored, io.NewSectionReader(p.source, start, chunk.TotalCompressedSize()))
	}
	return digestOf(way, stored...)
}
