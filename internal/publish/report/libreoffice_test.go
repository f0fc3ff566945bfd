//go:build browser

package report

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/lpgplan/lpgplan/internal/publish/excelcsv"
)

// office opens and saves files in LibreOffice, with a profile of its own.
type office struct {
	t       *testing.T
	profile string
}

// saveAs returns each file as LibreOffice saves it in a format, under the same stem.
func (o office) saveAs(format string, files map[string][]byte, options ...string) map[string][]byte {
	o.t.Helper()
	in, out := o.t.TempDir(), o.t.TempDir()
	args := []string{"-env:UserInstallation=file://" + o.profile, "--headless", "--convert-to", format, "--outdir", out}
	args = append(args, options...)
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(in, name), content, 0o666); err != nil {
			o.t.Fatal(err)
		}
		args = append(args, filepath.Join(in, name))
	}
	said, err := exec.CommandContext(o.t.Context(), "soffice", args...).CombinedOutput()
	saved := map[string][]byte{}
	paths, _ := filepath.Glob(filepath.Join(out, "*"))
	for _, path := range paths {
		saved[filepath.Base(path)], _ = os.ReadFile(path)
	}
	if err != nil || len(saved) != len(files) {
		o.t.Fatalf("LibreOffice saved %d of %d files (%v): %s", len(saved), len(files), err, said)
	}
	return saved
}

// filledSheets returns a day's workbook and CSV file as a driver fills them in.
func filledSheets(t *testing.T, language, yes, no string) (workbook, text []byte) {
	day := smallDay()
	english := csvRows(t, day)[0]
	day.Language = language
	rows, book := csvRows(t, day), openWorkbook(t, day)
	for _, entry := range []struct {
		row          int
		column, text string
	}{
		{1, "done", yes}, {1, "time", "14:05"}, {1, "left_kg", "7.5"}, {2, "index_m3", "1234.5"},
		{3, "done", no}, {5, "done", yes}, {5, "cylinders", "1"},
	} {
		column := slices.Index(english, entry.column)
		rows[entry.row][column] = entry.text
		cell, _ := excelize.CoordinatesToCellName(column+1, entry.row+1)
		if err := book.SetCellDefault(book.GetSheetName(0), cell, entry.text); err != nil {
			t.Fatal(err)
		}
	}
	text, _ = excelcsv.Encode(rows)
	buffer, _ := book.WriteToBuffer()
	return buffer.Bytes(), text
}

func TestBrowserSheetsComeBackFromLibreOffice(t *testing.T) {
	workbooks, texts := map[string][]byte{}, map[string][]byte{}
	workbooks["en-plan.xlsx"], texts["en-stops.csv"] = filledSheets(t, "en", "yes", "no")
	workbooks["ja-plan.xlsx"], texts["ja-stops.csv"] = filledSheets(t, "ja", "済", "未")
	// The options are the delimiter, the quotation mark and the encoding: 76 is UTF-8, and 64 is Shift_JIS.
	const (
		textFilter = "Text - txt - csv (StarCalc):"
		asUTF8     = "--infilter=" + textFilter + "44,34,76" // as the dialog offers it
	)
	o := office{t, t.TempDir()}
	for way, files := range map[string]map[string][]byte{
		"a workbook":                  o.saveAs("xlsx", workbooks),
		"a workbook as Shift_JIS":     o.saveAs("csv:"+textFilter+"59,34,64", workbooks),
		"text":                        o.saveAs("csv:"+textFilter+"44,34,76", texts, asUTF8),
		"text as a workbook":          o.saveAs("xlsx", texts, asUTF8),
		"text taken for Western text": o.saveAs("xlsx", map[string][]byte{"en-stops.csv": texts["en-stops.csv"]}),
	} {
		for name, saved := range files {
			t.Run(way+" "+name, func(t *testing.T) {
				wantRows(t, readBack(t, name, saved), "007 replaced", "7 missed", "unmetered replaced", "0071 read 1234.5")
				var swaps []string
				for _, c := range recordsWith(t, name, saved).Customers {
					for _, s := range c.Swaps {
						swaps = append(swaps, fmt.Sprintf("%s got %d at %s, and %v kg came back", c.ID, s.Cylinders, s.Time, s.LeftKg))
					}
				}
				wantRows(t, swaps, "007 got 2 at 14:05, and 7.5 kg came back", "unmetered got 1 at 00:00, and 0 kg came back")
			})
		}
	}
}
