package input

import (
	"cmp"
	"context"
	"io"
	"regexp"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/lastgood"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/input/table"
	"github.com/lpgplan/lpgplan/internal/input/wide"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

const fileUnreadable notice.Kind = "input_file_unreadable"

// tableFiles is where a table is, and what was read from it.
type tableFiles struct {
	*schema.Table
	files         []*inputFile // by key; a later one corrects an earlier
	desk          *tableFiles  // the rows entered at the desk, if there are any
	atDesk        bool         // these are those rows
	sheets        []*sheetRead
	rows, badRows int
	scanned       bool
	judged        bool
	rescue        *rescue      // if these are last good files, searched for single rows
	faults        []tableFault // while bad rows are skipped: those of whole files, and of the table
	spoiltRows    []spoiltRow
	older         [][]lastgood.File // the last good states that gave a row
	current       *inputFile
	dates         dateTally
	abandoned     bool                          // a limit is passed
	open          store.File                    // the one being scanned, which a look ahead shares
	broken        bool                          // rows are lost to an error, so that an unknown ID proves nothing
	style         struct{ orders, marks uint8 } // what all its files leave possible; zero until a value needs it
}

// inputFile is a file of the input, or the last good copy of one.
type inputFile struct {
	store.Entry
	copied bool
	record lastgood.File // of a copy, or of a file that is to be kept

	text                         bool
	judgedRows, badRows, lastRow int
	firstFault                   fault.Fault
}

// failTable notes a fault that loses more than a row.
func (r *reader) failTable(t *tableFiles, place fault.Fault, problem, remedy notice.Notice) {
	r.breakTable(t, place.Saying(problem, remedy))
}

func (r *reader) breakTable(t *tableFiles, f fault.Fault) {
	if r.opt.SkipBadRows {
		r.noteTableFault(t, f)
		return
	}
	t.broken = true
	r.log.errors.add(t.Name, allDepots, f)
}

// withFile opens one of a table's files for the time of use.
func (r *reader) withFile(ctx context.Context, e *inputFile, use func(store.File) error) error {
	if err := cmp.Or(ctx.Err(), table.CheckSize(e.Name, e.Size)); err != nil {
		return err
	}
	file, err := r.open(ctx, e)
	if problem := unreadable(err); !problem.IsZero() {
		return fault.New(fault.Fault{File: e.Name}.Saying(fileUnreadable.With(nil).Quoting("why", problem), notice.Notice{}))
	}
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	return use(file)
}

func (r *reader) open(ctx context.Context, e *inputFile) (store.File, error) {
	if e.copied {
		return r.opt.LastGood.Open(ctx, e.record)
	}
	return r.openOwn(ctx, e.Name)
}

// notYetDone matches the title of a worksheet whose visits are only intended.
var notYetDone = regexp.MustCompile(`(?i)予定|計画|\bplan(ned|s)?\b|schedule|upcoming`)

// eachSheet visits the sheets of a file, with the places of the table's columns.
func (r *reader) eachSheet(t *tableFiles, name string, file store.File, visit func(*table.Sheet, schema.Layout) error) error {
	size, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return err
	}
	m := r.matcher(t.Table)
	opt := table.Options{Encoding: r.set.Input.Encoding, Knows: m.Knows, IsUnit: schema.IsUnit, HasUnit: m.HasUnit, Memo: &r.memo}
	opt.Titled = func(title string) (this, other bool) {
		if strings.HasPrefix(title, "_") || t.Table == schema.Replacements && notYetDone.MatchString(title) {
			return false, true
		}
		named := schema.TableTitled(title)
		// A driver's workbook may be put among the readings and the replacements.
		driversSheet := named == schema.Visits && (t.Table == schema.Readings || t.Table == schema.Replacements)
		return named == t.Table, named != nil && !driversSheet
	}
	opt.Fit = func(header []string) (known int, whole bool) {
		known, whole = m.Fit(header)
		if whole {
			return known, r.tableOfAnother(t.Table, header) == nil
		}
		return known, known > 0 && r.wideForm(t, header) != nil
	}
	return table.Read(name, file, size, opt, func(s *table.Sheet) error {
		if form := r.wideForm(t, s.Header); form != nil {
			s = form.Lengthen(s)
		}
		return visit(s, m.Layout(s.Header))
	})
}

func (r *reader) wideForm(t *tableFiles, header []string) *wide.Form {
	if t.Table != schema.Readings {
		return nil
	}
	return wide.FormOf(header, r.matcher(t.Table), r.meters.usable)
}

// matcher returns a table's matcher. Files that are opened side by side ask for any table's.
func (r *reader) matcher(t *schema.Table) schema.Matcher {
	r.matching.Lock()
	defer r.matching.Unlock()
	if _, made := r.matchers[t]; !made {
		r.matchers[t] = t.Matcher(r.set.Columns[t.Name])
	}
	return r.matchers[t]
}
