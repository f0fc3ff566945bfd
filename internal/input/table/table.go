// Package table turns a CSV, XLSX or Parquet file into rows of cells, one row
// at a time. It tells the format by the content, and finds the header.
package table

import (
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/model/fault"
)

// Limits on one file, far above real use.
const (
	MaxFileBytes     = 8 << 30
	MaxRows          = 200_000_000
	MaxColumns       = 16_384    // as in a spreadsheet
	MaxCellBytes     = 128 << 10 // a spreadsheet's 32,767 characters fit
	MaxRowBytes      = 1 << 20
	MaxWorkbookBytes = 64 << 20
	MaxUnpackedBytes = 512 << 20 // of a workbook
)

// Options says how to find a table in a file.
type Options struct {
	// Name is the table's. A worksheet of that name is the only one read.
	Name string
	// Encoding is that of text that is not Unicode. Empty is a guess.
	Encoding string
	// Fit counts the known columns in a row, and says whether it is a whole header.
	Fit func(header []string) (known int, whole bool)
}

// Sheet is a header and the rows under it.
type Sheet struct {
	Name      string // the file's, with the worksheet's if there are several
	Format    string // in words, such as "CSV, UTF-8, commas"
	Header    []string
	HeaderRow int  // 0 in Parquet
	Delimiter byte // 0 unless the file is text
	From1904  bool // serial days count from 1904
	// Stray marks a worksheet that could hold the table but has other columns than the first that does.
	Stray bool

	// Rows visits each row that is not empty, and may be called once.
	Rows func(columns []int, visit Visitor) error
}

// Row has the cells of the chosen columns, and is valid during its visit only.
type Row struct {
	Number int
	Cells  []cell.Value
	// Surplus is a value to the right of the last header in a text file: the
	// sign of a delimiter that should have been quoted.
	Surplus string
}

// Visitor takes a row. An error ends the reading and is returned as it is.
type Visitor func(*Row) error

// Read visits the sheets of a file that hold the table, or else the one that
// comes nearest. An empty file has none. A file that cannot be understood is
// a *fault.Error; a failure to read it is not.
func Read(name string, file io.ReaderAt, size int64, opt Options, visit func(*Sheet) error) error {
	source := &watched{file: file}
	err := dispatch(name, io.NewSectionReader(source, 0, size), opt, visit)
	if source.failure != nil {
		return fmt.Errorf("reading %s: %w", name, source.failure)
	}
	var bad *fault.Error
	if errors.As(err, &bad) {
		for i := range bad.Faults {
			if bad.Faults[i].File == "" {
				bad.Faults[i].File = name
			}
		}
	}
	return err
}

// CheckSize refuses a file that is too large, so that it need not be fetched.
func CheckSize(name string, size int64) error {
	if size <= MaxFileBytes {
		return nil
	}
	return &fault.Error{Faults: []fault.Fault{{File: name, Problem: fmt.Sprintf("the file is larger than %d GiB", MaxFileBytes>>30), Remedy: splitRemedy}}}
}

func dispatch(name string, file *io.SectionReader, opt Options, visit func(*Sheet) error) error {
	if err := CheckSize(name, file.Size()); err != nil {
		return err
	}
	magic := make([]byte, 4)
	n, _ := file.ReadAt(magic, 0) // Read reports a failure
	switch ext, start := strings.ToLower(path.Ext(name)), string(magic[:n]); {
	case start == "PAR1":
		return readParquet(name, file, visit)
	case start == "PK\x03\x04":
		return readWorkbook(name, file, opt, visit)
	case start == "\xd0\xcf\x11\xe0":
		return refuse(0, "this is an old .xls workbook, or one with a password", "save it as .xlsx without a password")
	case strings.HasPrefix(start, "\x1f\x8b"):
		return refuse(0, "the file is compressed", "unpack it")
	case ext == ".parquet" || ext == ".xlsx":
		return refuse(0, "the content is not what the name "+ext+" says", "export it again, or correct its name")
	}
	return readText(name, file, opt, visit)
}

// watched remembers a failure of the storage, which a decoder would pass off as damage.
type watched struct {
	file    io.ReaderAt
	failure error
}

func (w *watched) ReadAt(p []byte, offset int64) (int, error) {
	n, err := w.file.ReadAt(p, offset)
	if err != nil && !errors.Is(err, io.EOF) {
		w.failure = err
	}
	return n, err
}

func refuse(row int, problem, remedy string) error {
	return &fault.Error{Faults: []fault.Fault{{Row: row, Problem: problem, Remedy: remedy}}}
}

const splitRemedy = "split it into a folder of smaller files"

func tooLarge(problem string) error { return refuse(0, problem, splitRemedy) }

func longCell(row int) error {
	return refuse(row, fmt.Sprintf("a cell is longer than %d KiB", MaxCellBytes>>10), "shorten it, or close the quotation mark that it opens")
}

// decode runs a library's decoder, and turns its error or panic into a fault.
func decode(format string, step func() error) (err error) {
	defer func() {
		if damage := recover(); damage != nil {
			err = fmt.Errorf("%v", damage)
		}
		if _, known := errors.AsType[*fault.Error](err); err != nil && !known {
			err = refuse(0, fmt.Sprintf("the %s file is damaged or cut short (%.200q)", format, err.Error()), "export or copy it again")
		}
	}()
	return step()
}
