package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/model/fault"
)

// headedByID takes any row with a cell "id" and another for the header.
var headedByID = Options{
	Titled:  func(title string) (this, other bool) { return title == "Meters", title == "Customers" },
	Knows:   func(text string) bool { return text == "id" || text == "v" },
	IsUnit:  func(text string) bool { return text == "kg" },
	HasUnit: func(string) bool { return false },
	Fit: func(header []string) (int, bool) {
		if slices.Contains(header, "id") {
			return 1, len(header) > 1
		}
		return 0, false
	}}

func visitAll(file io.ReaderAt, size int, visit func(*Sheet, *Row)) error {
	return Read("f", file, int64(size), headedByID, func(s *Sheet) error {
		var columns []int
		for i, h := range s.Header {
			if h != "" && !slices.Contains(qualifiers, h) {
				columns = append(columns, i)
			}
		}
		return s.Rows(columns, func(row *Row) error { visit(s, row); return nil })
	})
}

// rowsOf returns each row as "file:number cell|cell".
func rowsOf(data []byte) (rows []string, err error) {
	err = visitAll(bytes.NewReader(data), len(data), func(s *Sheet, row *Row) {
		texts := make([]string, len(row.Cells))
		for i, v := range row.Cells {
			texts[i] = v.String()
		}
		if line := fmt.Sprintf("%s:%d %s", s.Name, row.Number, strings.Join(texts, "|")); row.Surplus != "" {
			rows = append(rows, line+" +"+row.Surplus)
		} else if row.Flaw != nil {
			rows = append(rows, fmt.Sprintf("%.8s: %.16s", line, row.Flaw.Problem))
		} else if !s.Stray {
			rows = append(rows, line)
		}
	})
	return rows, err
}

func wantRows(t *testing.T, data []byte, want ...string) {
	t.Helper()
	got, err := rowsOf(data)
	if diff := cmp.Diff(want, got); diff != "" || err != nil {
		t.Errorf("%.60q: %v\n%s", data, err, diff)
	}
}

func wantRefusal(t *testing.T, data []byte, want string) {
	t.Helper()
	_, err := rowsOf(data)
	if _, isFault := errors.AsType[*fault.Error](err); !isFault || !strings.Contains(err.Error(), want) {
		t.Errorf("want a fault with %q, got %v", want, err)
	}
}

func TestText(t *testing.T) {
	for text, want := range map[string][]string{
		"id,v\r1,a\r2,b":                                           {"f:2 1|a", "f:3 2|b"},
		"Meters, all\n\nid;v\n1;1,5\n;\n":                          {"f:4 1|1,5"},
		"\tid\tv\t\r\n\t1\t a \t\r\n\x1a":                          {"f:2 1|a"},
		"id,v\n1,\"a\r\n\"\"b\"\"\"\n2,5\" pipe\n":                 {"f:2 1|a\n\"b\"", "f:4 2|5\" pipe"},
		"id,v\n1,a\nid,v\n# note\n2\n※dog,3":                       {"f:2 1|a", "f:5 2|", "f:6 ※dog|3"},
		"id,v\n1,1,234\n2,b,\n":                                    {"f:2 1|1 +234", "f:3 2|b"},
		"id,v,v\n,,品質情報\n1,3.6,8\n":                                {"f:3 1|3.6"},
		"id,v\n1,\"a\n2,b\n":                                       {"f:2 1|a: a quotation mark", "f:3 2|b"},
		"id,v\r\n1,\"a\r\n2,\"\"\r\n3,\"c,d\"\r\n":                 {"f:2 1|a: a quotation mark", "f:3 2|", "f:4 3|c,d"},
		"id,v\n,kg\n1,a\n〃,b\nid,v\n,kg\n":                         {"f:3 1|a", "f:4 1|b"},
		"id,v\n1," + strings.Repeat("a", 2*MaxCellBytes) + "\n2,b": {"f:2 1|: a cell is longer", "f:3 2|b"},
		"id,v\n1,山\n2,\xff\xfe\x81\n3,b":                           {"f:2 1|山", "f:3 2|?: the text is not ", "f:4 3|b"},
		"":                                                         nil,
	} {
		wantRows(t, []byte(text), want...)
	}
}

func TestTextAgreesWithTheStandardWriter(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		texts := rapid.SliceOfN(rapid.StringOf(rapid.SampledFrom([]rune("a\",;\t\n あ"))), 1, 5).Draw(t, "texts")
		var file bytes.Buffer
		w := csv.NewWriter(&file)
		w.Comma, w.UseCRLF = rapid.SampledFrom([]rune(",;\t")).Draw(t, "delimiter"), rapid.Bool().Draw(t, "crlf")
		records := [][]string{{"id", "v"}}
		var want, got []cell.Value
		for _, text := range texts {
			records, want = append(records, []string{"1", text}), append(want, cell.Of(text))
		}
		err := w.WriteAll(records)
		err = errors.Join(err, visitAll(bytes.NewReader(file.Bytes()), file.Len(), func(_ *Sheet, row *Row) { got = append(got, row.Cells[1]) }))
		if err != nil || !slices.Equal(want, got) {
			t.Fatalf("got %v, %v", got, err)
		}
	})
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"id," + strings.Repeat("a", MaxCellBytes+1): "row 1: a cell is longer",
		"id" + strings.Repeat(",", MaxColumns):      "row 1: the row has more than",
		"\xd0\xcf\x11\xe0":                          "old .xls",
		"PAR1 cut short":                            "Parquet file is damaged",
		"PK\x03\x04 cut short":                      "XLSX file is damaged",
	} {
		wantRefusal(t, []byte(text), want)
	}
	if err := Read("f", nil, MaxFileBytes+1, headedByID, nil); err == nil || !strings.Contains(err.Error(), "larger than 8 GiB") {
		t.Errorf("a huge file gave %v", err)
	}
}

func samples(t testing.TB) map[string][]byte {
	files := map[string][]byte{}
	for _, writer := range []string{"pandas", "pyarrow", "duckdb"} {
		data, err := os.ReadFile("testdata/" + writer + ".parquet")
		if err != nil {
			t.Fatal(err)
		}
		files[writer] = data
	}
	return files
}

func TestParquetOfOtherWriters(t *testing.T) {
	want := []string{"7 2024-11-04 35.7 sat;sun", "8 2024-11-05  ", "9 2024-11-06 -2 wed"}
	for writer, data := range samples(t) {
		var got []string
		err := visitAll(bytes.NewReader(data), len(data), func(_ *Sheet, row *Row) {
			date, _ := row.Cells[1].Dates(cell.Calendar{Zone: time.FixedZone("", 9*3600)}).In(cell.AnyOrder)
			got = append(got, fmt.Sprintf("%s %s %s %s", row.Cells[0].ID(), date, row.Cells[2], row.Cells[3]))
		})
		if diff := cmp.Diff(want, got); diff != "" || err != nil {
			t.Errorf("%s: %v\n%s", writer, err, diff)
		}
	}
}

func TestDamagedPageSizeIsNotAllocated(t *testing.T) {
	const claims2GiB = "\xfe\xff\xff\xff\x07"
	sound, refused := samples(t)["pandas"], false
	for i := 0; i < len(sound)-len(claims2GiB) && !refused; i++ {
		_, err := rowsOf(slices.Concat(sound[:i], []byte(claims2GiB), sound[i+len(claims2GiB):]))
		refused = refused || err != nil && strings.Contains(err.Error(), "larger than its header says")
	}
	if !refused {
		t.Error("no damaged page was refused for its size")
	}
}

// failing is storage that stops working after some reads.
type failing struct {
	io.ReaderAt
	reads int
}

func (f *failing) ReadAt(p []byte, offset int64) (int, error) {
	if f.reads--; f.reads < 0 {
		return 0, os.ErrDeadlineExceeded
	}
	return f.ReaderAt.ReadAt(p, offset)
}

func TestStorageFailureIsNoFault(t *testing.T) {
	for _, data := range [][]byte{samples(t)["pandas"], []byte("id,v\n1,a\n"), workbookOf(t, sheetOf("a", "id", "1"))} {
		for reads := 0; ; reads++ {
			file := &failing{bytes.NewReader(data), reads}
			err := visitAll(file, len(data), func(*Sheet, *Row) {})
			if file.reads >= 0 {
				break
			}
			if !errors.Is(err, os.ErrDeadlineExceeded) {
				t.Fatalf("%.4q, failing after %d reads: %v", data, reads, err)
			}
		}
	}
}

// FuzzRead checks that any content gives rows or a fault.
func FuzzRead(f *testing.F) {
	for _, data := range samples(f) {
		f.Add(data)
	}
	f.Add([]byte("title\r\nid;v\r\n1;\"a\"\"\nb\"\r\n\x8ey;2"))
	f.Add([]byte("\xff\xfei\x00d\x00\t\x00v\x00\n\x001\x00"))
	f.Fuzz(mustBeRowsOrFault)
}

func mustBeRowsOrFault(t *testing.T, data []byte) {
	_, err := rowsOf(data)
	if _, isFault := errors.AsType[*fault.Error](err); err != nil && !isFault {
		t.Error(err)
	}
}
