package input

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/width"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
)

var (
	isoDates = regexp.MustCompile(`\d{4}-\d\d-\d\d`)
	decimals = regexp.MustCompile(`(\d)\.(\d)`)
)

func datesAs(form func(civil.Date) string) func(string) string {
	return func(text string) string {
		return isoDates.ReplaceAllStringFunc(text, func(s string) string { return form(day(s)) })
	}
}

func datesIn(layout string) func(string) string {
	return datesAs(func(d civil.Date) string { return d.Time().Format(layout) })
}

func records(text string) [][]string { return must(csv.NewReader(strings.NewReader(text)).ReadAll()) }

func eachRow(change func(row []string)) func(string) string {
	return func(text string) string {
		var lines []string
		for _, row := range records(text) {
			change(row)
			lines = append(lines, strings.Join(row, ","))
		}
		return strings.Join(lines, "\n")
	}
}

// asWorkbook types the cells as a spreadsheet would, but leaves 007 as text.
func asWorkbook(text string) string {
	book := excelize.NewFile()
	for i, row := range records(text) {
		cells := make([]any, len(row))
		for j, s := range row {
			cells[j] = s
			if date, err := civil.ParseDate(s); err == nil {
				cells[j] = date.Time()
			} else if clock, err := civil.ParseClock(s); err == nil {
				cells[j] = float64(clock) / float64(civil.EndOfDay)
			} else if n, err := strconv.ParseFloat(s, 64); err == nil && s[0] != '0' {
				cells[j] = n
			}
		}
		must(0, book.SetSheetRow("Sheet1", fmt.Sprint("B", i+3), &cells))
	}
	return must(book.WriteToBuffer()).String()
}

var inJapanese = strings.NewReplacer("customer_id", "顧客コード", "meter_id", "メーター番号", "truck_id", "車両", "date", "日付", "index_m3", "指針（㎥）",
	"usage_m3", "使用量", "lat", "緯度", "lon", "経度", "cylinder_kg", "容器容量", "cylinders", "本数", "closed_days", "定休日", "temp_c", "平均気温(℃)",
	"sat;sun", "土・日", "09:00", "9時", "12:00", "正午", "smart", "スマート", "conventional", "従来型", "visit", "訪問", "hold", "保留")

var forms = map[string]func(string) string{
	"BOM": func(s string) string { return "\ufeff" + s },
	"UTF-16": func(s string) string {
		return must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(s))
	},
	"CP932": func(s string) string {
		return must(japanese.ShiftJIS.NewEncoder().String(strings.ReplaceAll(inJapanese.Replace(s), "㎥", "m3")))
	},
	"Japanese":    inJapanese.Replace,
	"tabs and CR": strings.NewReplacer(",", "\t", "\n", "\r").Replace,
	"semicolons": func(s string) string {
		return decimals.ReplaceAllString(strings.NewReplacer(",", ";", ";", "/").Replace(s), "$1,$2")
	},
	"title":        func(s string) string { return "Export, of today\n\n" + strings.ReplaceAll(s, "\n", ",,\r\n,,,\r\n") },
	"header style": strings.NewReplacer("customer_id", " Customer ID ", "date", "DATE", "index_m3", "Index (m³)").Replace,
	"thousands":    strings.NewReplacer("1234", `"1,234"`, "1236.5", `"1,236.5"`).Replace,
	"reversed":     eachRow(slices.Reverse),
	"full width": eachRow(func(row []string) {
		for i := range row {
			row[i] = width.Widen.String(row[i])
		}
	}),
	"slashes":    datesIn("2006/1/2"),
	"digits":     datesIn("20060102"),
	"kanji":      datesIn("2006年1月2日"),
	"era":        datesAs(func(d civil.Date) string { return "令和6年" + d.Time().Format("1月2日") }),
	"timestamps": datesAs(func(d civil.Date) string { return d.Add(-1).String() + "T15:00:00Z" }),
	"serials":    datesAs(func(d civil.Date) string { return strconv.Itoa(d.Sub(day("1899-12-30"))) }),
	"workbook":   asWorkbook,
}

func TestEveryFormOnEveryTable(t *testing.T) {
	want := read(t, nil, Options{})
	for name, form := range forms {
		t.Run(name, func(t *testing.T) {
			changed := files{}
			for file, text := range tiny {
				if stem, isTable := strings.CutSuffix(file, ".csv"); isTable && name == "workbook" {
					changed[file], changed[stem+".xlsx"] = absent, form(text)
				} else if isTable {
					changed[file] = form(text)
				}
			}
			if diff := cmp.Diff(want, read(t, changed, Options{})); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestAmbiguousValues(t *testing.T) {
	const commas, semicolons = "meter_id,date,index_m3\n", "meter_id;date;index_m3\n"
	for _, c := range []struct{ file, other, setting, want, refusal string }{
		{file: commas + "M1,03/04/2024,1", refusal: "set input.date_order"},
		{file: commas + "M1,03/04/2024,1", setting: "date_order: mdy", want: "03-04=1"},
		{file: commas + "M1,03/04/2024,1\nM1,13/04/2024,2", want: "04-03=1 04-13=2"},
		{file: commas + "M1,03/04/2024,1", other: commas + "M2,04/13/2024,2", want: "03-04=1"},
		{file: commas + "M1,03/04/2024,1\nM1,13/04/2024,2", other: commas + "M2,04/13/2024,2", want: "04-03=1 04-13=2"},
		{file: commas + "M1,03/04/2024,1\nM1,13/04/2024,2\nM1,04/14/2024,3", refusal: "both orders"},
		{file: commas + "M1,04/13/2024,1", setting: "date_order: dmy", refusal: "input.date_order"},
		{file: semicolons + "M1;2024-04-03;1.234", refusal: "set input.decimal_mark"},
		{file: semicolons + "M1;2024-04-03;1.234", setting: "decimal_mark: comma", want: "04-03=1234"},
		{file: semicolons + "M1;2024-04-03;1.234\nM2;2024-04-03;7,5", want: "04-03=1234"},
		{file: semicolons + "M1;2024-04-03;1,234\nM2;2024-04-03;7,5", want: "04-03=1.234"},
		{file: semicolons + "M1;2024-04-03;1,234", other: semicolons + "M2;2024-04-03;7.5", want: "04-03=1234"},
		{file: semicolons + "M1;2024-04-03;1,234\nM2;2024-04-03;7,5\nM2;2024-04-04;8.5", refusal: "both decimal points and decimal commas"},
		{file: commas + "M1,2024-04-03,\"1,234\"", want: "04-03=1234"},
	} {
		changes := files{"lpgplan.yaml": tinySettings + "input: {" + c.setting + "}", "readings.csv": c.file}
		if c.other != "" {
			changes["readings/other.csv"] = c.other
		}
		if c.refusal != "" {
			wantErrors(t, changes, c.refusal)
		} else if got := readings(read(t, changes, Options{}).North.Meters[0]); got != c.want {
			t.Errorf("%q is read as %s", c.file, got)
		}
	}
}

func TestOwnHeaders(t *testing.T) {
	got := read(t, files{
		"lpgplan.yaml":     tinySettings + "columns: {replacements: {customer_id: 口座, date: Swapped on}}",
		"replacements.csv": "口座,date,swapped_on\n007,2020-01-01,2024-10-03\nB,2020-01-01,2024-10-29\n",
	}, Options{})
	if diff := cmp.Diff(read(t, nil, Options{}), got); diff != "" {
		t.Error(diff)
	}
}

// FuzzTable checks that any content of any table gives records or faults.
func FuzzTable(f *testing.F) {
	names := []string{"customers.csv", "meters.csv", "readings.csv", "replacements.csv", "weather.csv", "closures.csv", "overrides.csv", "visits.csv"}
	for i, name := range names {
		f.Add(uint8(i), tiny[name])
	}
	f.Add(uint8(7), "date;customer_id;meter_id;index_m3;done\n3/4/24;B;M2;1.234;yes\n4/13/24;B;M2;2,5;\n")
	f.Fuzz(func(t *testing.T, table uint8, text string) {
		data := folder(t, files{names[int(table)%len(names)]: text})
		source, err := open(t, data, Options{Until: day("2024-11-05")})
		if err == nil {
			_, err = source.Records("north")
		}
		for _, err := range []error{err, Describe(t.Context(), new(bytes.Buffer), data, "")} {
			if _, isFault := errors.AsType[*fault.Error](err); err != nil && !isFault {
				t.Error(err)
			}
		}
	})
}
