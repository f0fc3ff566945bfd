// Package table turns a CSV, XLSX or Parquet file into rows of cells, one row
// at a time. It tells the format by the content, and finds the header.
package table

import (
	"errors"
	"fmt"
	"io"
	"path"
	"strings"
	"sync/atomic"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/notice"
)

const (
	fileTooLarge        notice.Kind = "input_file_too_large"
	splitFile           notice.Kind = "input_split_file"
	oldWorkbook         notice.Kind = "input_old_workbook"
	saveWithoutPassword notice.Kind = "input_save_without_password"
	fileCompressed      notice.Kind = "input_file_compressed"
	unpackFile          notice.Kind = "input_unpack_file"
	wrongContent        notice.Kind = "input_wrong_content"
	exportOrRename      notice.Kind = "input_export_or_rename"
	cellTooLong         notice.Kind = "input_cell_too_long"
	shortenCell         notice.Kind = "input_shorten_cell"
	fileDamaged         notice.Kind = "input_file_damaged"
	copyAgain           notice.Kind = "input_copy_again"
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
	// Titled tells the worksheets that are named after this table, or after another.
	Titled func(title string) (this, other bool)
	// Encoding is that of text that is not Unicode. Empty is a guess.
	Encoding string
	// Fit counts the known columns in a row, and says whether it is a whole header.
	Fit func(header []string) (known int, whole bool)
	// Knows tells the header of a known column, and IsUnit a unit that may stand under one.
	Knows, IsUnit func(text string) bool
	// HasUnit tells the known headers whose figures depend on a unit.
	HasUnit func(header string) bool
	Memo    *Memo // may be nil
}

// Sheet is a header and the rows under it.
type Sheet struct {
	Name  string // the file's, with the worksheet's if there are several
	Title string // the worksheet's alone
	// Titles are those of all the workbook's worksheets that hold anything.
	Titles    []string
	Format    string // in words, such as "CSV, UTF-8, commas"
	Header    []string
	HeaderRow int // 0 in Parquet
	// Above is the text that stands above the header.
	Above string
	// Remarks is, once the rows are read, the text of the remarks among them.
	Remarks   string
	Delimiter byte // 0 unless the file is text
	From1904  bool // serial days count from 1904
	// RowCount is the number of rows where the file states it beforehand, and otherwise 0.
	RowCount int64
	// Stray marks a worksheet that could hold the table but has other columns than the first that does.
	Stray bool
	// MoreFormulas marks a worksheet that has formulas with no value beyond MaxFormulas.
	MoreFormulas bool
	// Unheaded is, once the rows are read, the first value in a column that has no header.
	Unheaded *Place

	// Rows visits each row that is not empty, and may be called once.
	Rows func(columns []int, visit Visitor) error
	// Parts is another way to the rows, and nil if the sheet has none. Rows may still be called after it.
	Parts Parts
}

// Place is a cell with its text. Row and Column count from 1.
type Place struct {
	Row, Column int
	Text        string
}

// Row has the cells of the chosen columns, and is valid during its visit only.
type Row struct {
	Number int
	Cells  []cell.Value
	// Surplus is a value to the right of the last header in a text file: the
	// sign of a delimiter that should have been quoted.
	Surplus string
	// Flaw, if not nil, is why the text of the row cannot be trusted. It has no place of its own.
	Flaw *fault.Fault
	// All has the text of every cell, chosen or not. Parquet gives none.
	All []string
	// Under is, for a row made of one cell of a wide table, the header of that cell.
	Under string
}

// Visitor takes a row. An error ends the reading and is returned as it is.
type Visitor func(*Row) error

// Read visits the sheets of a file that hold the table, or else the one that
// comes nearest. An empty file has none. A file that cannot be understood is
// a *fault.Error; a failure to read it is not.
func Read(name string, file io.ReaderAt, size int64, opt Options, visit func(*Sheet) error) error {
	source := &watched{file: file}
	err := dispatch(name, io.NewSectionReader(source, 0, size), opt, visit)
	if failure := source.failure(); failure != nil {
		return fmt.Errorf("reading %s: %w", name, failure)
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
	return fault.New(fault.Fault{File: name}.Saying(fileTooLarge.With(notice.Fields{"gib": notice.Int(MaxFileBytes >> 30)}), splitFile.With(nil)))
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
		return refuse(0, oldWorkbook.With(nil), saveWithoutPassword.With(nil))
	case strings.HasPrefix(start, "\x1f\x8b"):
		return refuse(0, fileCompressed.With(nil), unpackFile.With(nil))
	case ext == ".parquet" || ext == ".xlsx":
		return refuse(0, wrongContent.With(notice.Fields{"ending": ext}), exportOrRename.With(nil))
	}
	return readText(name, file, opt, visit)
}

// watched remembers a failure of the storage, which a decoder would pass off as damage.
type watched struct {
	file   io.ReaderAt
	failed atomic.Pointer[error]
}

func (w *watched) failure() error {
	if err := w.failed.Load(); err != nil {
		return *err
	}
	return nil
}

func (w *watched) ReadAt(p []byte, offset int64) (int, error) {
	n, err := w.file.ReadAt(p, offset)
	if err != nil && !errors.Is(err, io.EOF) {
		w.failed.Store(new(err))
	}
	return n, err
}

func refuse(row int, problem, remedy notice.Notice) error {
	return fault.New(fault.Fault{Row: row}.Saying(problem, remedy))
}

func tooLarge(problem notice.Notice) error { return refuse(0, problem, splitFile.With(nil)) }

func longCell(row int) error {
	f := *longCellFlaw()
	f.Row = row
	return fault.New(f)
}

func flaw(problem, remedy notice.Notice) *fault.Fault {
	return new(fault.Fault{}.Saying(problem, remedy))
}

func longCellFlaw() *fault.Fault {
	return flaw(cellTooLong.With(notice.Fields{"kib": notice.Int(MaxCellBytes >> 10)}), shortenCell.With(nil))
}

// decode runs a library's decoder, and turns its error or panic into a fault.
func decode(format string, step func() error) (err error) {
	defer func() {
		if damage := recover(); damage != nil {
			err = fmt.Errorf("%v", damage)
		}
		if _, known := errors.AsType[*fault.Error](err); err != nil && !known {
			err = refuse(0, fileDamaged.With(notice.Fields{"format": format, "error": fmt.Sprintf("%.200q", err.Error())}), copyAgain.With(nil))
		}
	}()
	return step()
}
