package generate

import (
	"bufio"
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/storage/columnar"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// groupRows is the size of a Parquet row group, and so of a table's buffer.
const groupRows = 1 << 17

type indexRow struct {
	MeterID string `parquet:"meter_id"`
	Date    civil.Date
	IndexM3 float64 `parquet:"index_m3"`
}

type usageRow struct {
	MeterID string `parquet:"meter_id"`
	Date    civil.Date
	UsageM3 float64 `parquet:"usage_m3"`
}

// tables are the files being written. The first failure stays in err.
type tables struct {
	customers, meters, replacements, weather, closures, changes *textTable
	sightings                                                   *textTable // nil unless the door is recorded
	overrides                                                   *textTable // nil unless there are limits

	indexes      *columnTable[indexRow]
	usage, truth *columnTable[usageRow]

	spools []spool
	err    error
}

// spool is a temporary file on its way to key.
type spool struct {
	key   string
	file  *os.File
	flush func() error
}

func newTables(o Options) (*tables, error) {
	t := &tables{}
	siteColumns, closureColumns := customerColumns, []string{"date", "customer_id", "truck_id"}
	if o.Limits {
		siteColumns, closureColumns = slices.Concat(siteColumns, limitColumns), slices.Concat(closureColumns, limitClosureColumns)
		t.overrides = t.text(pinsFolder+"/pins.csv", "date", "customer_id", "action", "truck_id")
	}
	t.customers = t.text("customers.csv", siteColumns...)
	meterColumns, replacementColumns := []string{"meter_id", "customer_id", "kind", "digits"}, []string{"customer_id", "date"}
	if o.Door {
		meterColumns, replacementColumns = append(meterColumns, "fitted"), doorColumns
		t.sightings = t.text(sightingsFolder+"/sightings.csv", "customer_id", "date", "seen", "until")
	}
	t.meters = t.text("meters.csv", meterColumns...)
	t.replacements = t.text("replacements.csv", replacementColumns...)
	t.weather = t.text("weather.csv", "date", "temp_c", "issued")
	t.closures = t.text("closures.csv", closureColumns...)
	t.changes = t.text("readings/changes.csv", "meter_id", "date", "index_m3", "new_index_m3")
	t.indexes = columns[indexRow](t, "readings/indexes.parquet")
	t.usage = columns[usageRow](t, "readings/usage.parquet")
	t.truth = columns[usageRow](t, "truth.parquet")
	if t.err != nil {
		return nil, errors.Join(t.err, t.discard())
	}
	return t, nil
}

func (t *tables) note(err error) { t.err = cmp.Or(t.err, err) }

// open starts the spool of one file, which flush completes.
func (t *tables) open(key string, flush func() error) io.Writer {
	file, err := os.CreateTemp("", "lpgplan-generate-")
	if err != nil {
		t.note(fmt.Errorf("%w: set TMPDIR to a folder with room", err))
		return io.Discard
	}
	// With its name gone, the file cannot outlive the process.
	t.note(os.Remove(file.Name()))
	buffer := bufio.NewWriter(file)
	t.spools = append(t.spools, spool{key, file, func() error { return errors.Join(flush(), buffer.Flush()) }})
	return buffer
}

func (t *tables) finish() error {
	for _, s := range t.spools {
		t.note(s.flush())
	}
	return t.err
}

func (t *tables) put(ctx context.Context, to store.Store) error {
	for _, s := range t.spools {
		if _, err := s.file.Seek(0, io.SeekStart); err != nil {
			return err
		}
		if err := to.Put(ctx, s.key, s.file); err != nil {
			return fmt.Errorf("writing %s: %w", to.URL(s.key), err)
		}
	}
	return nil
}

func (t *tables) discard() (err error) {
	for _, s := range t.spools {
		err = errors.Join(err, s.file.Close())
	}
	return err
}

// textTable is a CSV file.
type textTable struct {
	owner   *tables
	csv     *csv.Writer
	columns int
}

func (t *tables) text(key string, header ...string) *textTable {
	table := &textTable{owner: t, columns: len(header)}
	table.csv = csv.NewWriter(t.open(key, func() error {
		table.csv.Flush()
		return table.csv.Error()
	}))
	table.add(header...)
	return table
}

// add writes a row, whose last cells may be left out if they are empty.
func (t *textTable) add(cells ...string) {
	t.owner.note(t.csv.Write(append(cells, make([]string, t.columns-len(cells))...)))
}

// columnTable is a Parquet file.
type columnTable[T any] struct {
	owner  *tables
	writer *columnar.Writer[T]
	rows   []T
}

func columns[T any](t *tables, key string) *columnTable[T] {
	table := &columnTable[T]{owner: t}
	var err error
	table.writer, err = columnar.NewWriter[T](t.open(key, func() error {
		return errors.Join(table.writer.Write(table.rows), table.writer.Close())
	}))
	t.note(err)
	return table
}

func (t *columnTable[T]) add(row T) {
	if t.rows = append(t.rows, row); len(t.rows) == groupRows {
		t.owner.note(t.writer.Write(t.rows))
		t.rows = t.rows[:0]
	}
}
