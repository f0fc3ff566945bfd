package input

import (
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/lpgplan/lpgplan/internal/storage/columnar"
)

// bookOf writes a workbook from titles and CSV texts in turn. Every cell is text.
func bookOf(change func(*excelize.File), titlesAndTexts ...string) string {
	book := excelize.NewFile()
	must(0, book.SetSheetName("Sheet1", titlesAndTexts[0]))
	for i := 0; i < len(titlesAndTexts); i += 2 {
		title := titlesAndTexts[i]
		must(book.NewSheet(title))
		for row, line := range strings.Split(strings.TrimSpace(titlesAndTexts[i+1]), "\n") {
			for column, text := range strings.Split(line, ",") {
				if text != "" {
					must(0, book.SetCellStr(title, must(excelize.CoordinatesToCellName(column+1, row+1)), text))
				}
			}
		}
	}
	if change != nil {
		change(book)
	}
	return must(book.WriteToBuffer()).String()
}

func TestLayoutsThatReadAsThePlainOne(t *testing.T) {
	want := read(t, nil, Options{})
	_, customers, _ := strings.Cut(tiny["customers.csv"], "\n")
	headed := func(header string) files { return files{"customers.csv": header + "\n" + customers} }
	renamed, oneBook, sheets := files{}, files{}, []string{}
	for table, name := range map[string]string{"customers": "顧客マスタ", "meters": "メーター", "readings": "検針データ", "replacements": "交換履歴",
		"weather": "気温", "closures": "休業日", "overrides": "指示"} {
		renamed[table+".csv"], renamed[name+".csv"] = absent, tiny[table+".csv"]
		oneBook[table+".csv"], sheets = absent, append(sheets, name, tiny[table+".csv"])
	}
	oneBook["retailer.xlsx"] = bookOf(nil, append(sheets, "Sheet9", "", "_notes", "mine")...)
	for name, changes := range map[string]files{
		"Japanese names":             renamed,
		"one workbook":               oneBook,
		"a worksheet for each month": {"readings.csv": absent, "all.xlsx": bookOf(nil, "検針10月", readingsHeader+"M2,2024-10-20,80", "検針11月", strings.Replace(tiny["readings.csv"], "M2,2024-10-20,80,\n", "", 1))},
		"a Japanese folder":          {"readings.csv": absent, "検針/11月.csv": tiny["readings.csv"]},
		"beside a header by init":    {"closures.csv": "date,customer_id,truck_id\n", "休業日.csv": tiny["closures.csv"]},
		"headers a row higher":       headed(",,,,,顧客名,配送時間帯,,定休日\n顧客コード,緯度,経度,容量,本数,,開始時刻,終了時刻,"),
		"headers a row lower":        headed("顧客コード,緯度,経度,容量,本数,顧客名,配送時間帯,,定休日\n,,,,,,開始,終了,"),
		"headers in groups":          headed("顧客,位置,,容器,,顧客名,時間帯,,定休日\nコード,緯度,経度,容量,本数,,開始,終了,"),
		"two languages":              headed(customersHeader + "顧客コード,緯度,経度,容量,本数,お名前,開始時刻,終了時刻,定休日"),
		"a row of units":             headed(customersHeader + ",(deg),度,(kg),本,,(hh:mm),hh:mm,(曜日)"),
		"a title that is a header":   {"closures.csv": "休業日\n" + tiny["closures.csv"]},
		"totals":                     {"customers.csv": tiny["customers.csv"] + "計,,,120,7\n,,,,,合計 3件\n", "readings.csv": tiny["readings.csv"] + "Total:,,2550.5,\n(4 rows)\n"},
		"minutes and seconds":        replacing("customers.csv", "35.91,140.125", "35.91,東経140度7分30秒"),
		"no date, as old systems write it": {"customers.csv": strings.Replace(tiny["customers.csv"], "closed_days", "closed_days,active_from,active_to", 1) +
			"C,35.1,140,50,4,,,,,0000-00-00,99999999\n"},
		"this and the last index": {"readings/a.csv": ",,前回,今回\nメーター番号,検針日,指針,指針\nM1,2024-11-05,1234,1236.5\n"},
	} {
		t.Run(name, func(t *testing.T) { wantSame(t, want, read(t, changes, Options{})) })
	}
}

func TestACustomerIsNeverTakenForATotal(t *testing.T) {
	const header = "name,customer_id,lat,lon,cylinder_kg,cylinders,note\n"
	got := read(t, files{"customers/a.csv": header + "Total,D,35,140,50,1,\n"}, Options{})
	wantSame(t, "Total", got.South.Customers[1].Name)
	wantErrors(t, files{"customers/a.csv": header + "Flats,D,35,140,50,,2戸\n"}, "a value is required")
}

func TestTextInAWorkbookFollowsTheDecimalMark(t *testing.T) {
	book := bookOf(func(book *excelize.File) { must(0, book.SetCellFloat("a", "C3", 2.046, -1, 64)) }, "a", readingsHeader+"M1,2024-11-04,2.045\nM1,2024-11-05")
	got := read(t, files{"lpgplan.yaml": tinySettings + "input: {decimal_mark: comma}", "readings.csv": absent, "readings.xlsx": book}, Options{})
	wantSame(t, "11-04=2045 11-05=2.046", readings(got.North.Meters[0]))
}

func TestWhatIsNotReadIsNamed(t *testing.T) {
	hide := func(book *excelize.File) { must(0, book.SetSheetVisible("old", false)) }
	for want, changes := range map[string]files{
		"export.csv: this is not read, as no table has its name":                       {"export.csv": "a,b\n", "_own.csv": "a\n", "README.txt": "a", "out/index.html": "a"},
		"検針_11月.csv: this is not read, as no table has its name; if it holds readings": {"検針_11月.csv": readingsHeader},
		"november: this is not read":                                                   {"november/a.xlsx": "a"},
		"顧客.csv: this is not read, as the customers table is read":                     {"顧客.csv": "not,our,columns\n"},
		"weather.xls: this is not read":                                                {"weather.xls": "old"},
		"all.xlsx: the XLSX file is damaged":                                           {"all.xlsx": "PK"},
		"2 worksheets are not read: memo, old":                                         {"readings/a.xlsx": bookOf(hide, "new", readingsHeader, "old", readingsHeader, "memo", "M1 was changed")},
		`row 2, column D, value "9": the column has values and no header`:              {"readings/a.csv": "meter_id,date,index_m3,\nM1,2024-11-06,1240,9\n"},
		"column 予備ボンベ: the column is ignored; if it means reserve_cylinders":           replacing("customers.csv", "closed_days", "closed_days,予備ボンベ,電話"),
		"1 worksheet is not read: 予定":                                                  {"replacements/a.xlsx": bookOf(nil, "実績", "customer_id,date", "予定", "customer_id,date\nB,2024-11-05")},
		"column status: the column is ignored; if it means done":                       {"replacements/a.csv": "customer_id,date,status\n"},
		"配送実績.csv: this is not read, as it lacks the columns of visits":                {"配送実績.csv": "日付,件数\n2024-11-04,3\n"},
		"only the days of the week count":                                              replacing("customers.csv", "sat;sun", "土日祝"),
	} {
		wantFaults(t, read(t, changes, Options{}).Warnings, want)
	}
}

func closuresOf(got result) string {
	all := fmt.Sprint(got.North.Depot.Calendar.Holidays, got.North.Customers[1].Closures, got.North.Depot.Trucks[0].Closures)
	return strings.ReplaceAll(all, "2024-11-", "")
}

func TestClosures(t *testing.T) {
	merge := func(book *excelize.File) { must(0, book.MergeCell("a", "A2", "A4")) }
	inBook := func(book string) files { return files{"closures.csv": absent, "closures.xlsx": book} }
	for _, c := range []struct {
		changes files
		want    string
		warning []string
	}{
		{files{"closures.csv": "休業日,終了日,顧客コード,車両\n2024-11-19,2024-11-21,B,\n2024-11-04,2024-11-05,,\n2024-11-22,,,t1\n"}, "[04 05] [19 20 21] [22]", nil},
		{files{"closures.csv": "date,customer_id\n2024/11/19～2024/11/20,B\n2024/11/22,〃\n"}, "[] [19 20 22] []", nil},
		{inBook(bookOf(merge, "a", "customer_id,date\nB,2024-11-19\n,2024-11-20\n,2024-11-21")), "[] [19 20 21] []", nil},
		{files{"closures.csv": "No,date,Bezeichnung,曜日\n7,2024-11-04,Kulturtag,月\n"}, "[04] [] []", nil},
		{files{"closures.csv": "id,date,顧客コード,顧客名,作成者\n7,2024-11-04,,全社,12\n"}, "[04] [] []", nil},
		{files{"closures.csv": "date,code,入力者,to\n2024-11-04,H01,U123,all\n"}, "[04] [] []", nil},
		{files{"closures.csv": "date,備考\n2024-11-19,t1のみ休業\n"}, "[19] [] []", []string{"the remark names a customer or truck"}},
		{files{"closures.csv": ",date,customer_id\n0,2024-11-04,NaN\n"}, "[04] [] []", nil},
		{files{"closures.csv": "customer_id,date\nB,2024-11-19\n,2024-11-20\n"}, "[20] [19] []", []string{"row 3, column date"}},
		{files{"closures.csv": "date,bis,customer_id\n2024-11-19,2024-11-21,B\n"}, "[] [19] []", []string{"if it is the last day, head it until"}},
		{inBook(bookOf(nil, "a", tiny["readings.csv"], "交換", tiny["replacements.csv"], "b", "date\n2024-11-04")), "[04] [] []", []string{"2 worksheets are not read"}},
	} {
		got := read(t, c.changes, Options{})
		wantSame(t, c.want, closuresOf(got))
		wantFaults(t, got.Warnings, c.warning...)
	}
}

func TestNobodysOwnClosureStopsTheCompany(t *testing.T) {
	for text, want := range map[string]string{
		"date,Kunde\n2024-11-19,B":                       `column Kunde, value "B": the column is not recognised`,
		"date,Kunde\n2024-11-19,山田":                      "column Kunde",
		"date,Kundennummer\n2024-11-19,K-17":             "column Kundennummer",
		"date,Fahrzeug,customer_id\n2024-11-19,t1,":      "column Fahrzeug",
		"date,Abnehmer\n2024-11-19,t1;t2":                "column Abnehmer",
		"date,depot_id\n2024-11-19,west":                 "column depot_id",
		"date,Standort\n2024-11-19,south":                "column Standort",
		"date,\n2024-11-19,007":                          `value "007"`,
		"date,customer_id,顧客名\n2024-11-19,,Cafe":         "has no ID, so it would stop the whole company",
		"date,customer_id,truck_id,note\n2024-11-19,,,B": "has no ID",
		"date,customer_id\n2024-11-19,#N/A":              "a formula has failed",
		"date,until\n2024-11-19,2025-11-20":              "longer than 62 days",
		"date,until\n2024-11-19,2024-11-18":              "ends before it starts",
		tiny["readings.csv"]:                             "these are the columns of readings",
	} {
		changes := files{"closures.csv": text}
		wantErrors(t, changes, want)
		data := folder(t, changes)
		if calendar, err := ReadCalendar(t.Context(), data, must(ReadSettings(t.Context(), data, ""))); err == nil {
			t.Errorf("%q, read alone, gives the holidays %v", text, calendar.Holidays)
		}
	}
}

func TestDatesFarFromAllOthers(t *testing.T) {
	supply := func(from, to string) files {
		return files{"customers/b.csv": "customer_id,lat,lon,cylinder_kg,cylinders,active_from,active_to\nB,35.9,140,20,1," + from + "," + to}
	}
	slip := adding("replacements.csv", "B,2025-11-01\n")
	for want, changes := range map[string]files{
		`replacements.csv, row 4, column date, value "2025-11-01": the date lies far after all others, which end on 2024-11-05`: slip,
		`readings.csv, row 6, column date, value "2042-11-05"`:                                                                  adding("readings.csv", "M1,2042-11-05,1,\n"),
		"far before all others, which start on 2024-10-20":                                                                      adding("readings.csv", "M1,2023-11-05,1,\n"),
		"sightings.csv, row 2":                             {"sightings.csv": "customer_id,date,seen\nB,2026-11-04,no_gas\n"},
		"weather.csv, row 6":                               adding("weather.csv", "2024-11-02,7,\n2024-11-03,7,\n2204-11-05,7,\n"),
		"overrides.csv, row 4":                             adding("overrides.csv", "2025-11-19,B,visit\n"),
		"closures.csv, row 5":                              adding("closures.csv", "2023-11-25,B,\n"),
		`column active_from, value "2065-01-25"`:           supply("2065-01-25", ""),
		`column active_to, value "1900-01-01"`:             supply("", "1900-01-01"),
		"though its cylinders were replaced on 2024-10-29": supply("", "2014-01-01"),
		`column fitted, value "2042-01-01"`:                {"meters/a.csv": "meter_id,customer_id,kind,fitted\nM1,007,smart,2042-01-01\n"},
	} {
		wantFaults(t, read(t, changes, Options{}).Warnings, want)
	}
	asOf := Options{Until: day("2024-11-05")}
	wantFaults(t, read(t, slip, asOf).Warnings, "2025-11-01")
	wantFaults(t, read(t, adding("replacements.csv", "B,2025-03-01\n"), asOf).Warnings) // no plan can know of that one
}

func TestTextIsBounded(t *testing.T) {
	type customerRow struct {
		ID        string `parquet:"customer_id"`
		Lat       int32  `parquet:"lat"`
		Lon       int32  `parquet:"lon"`
		Kg        int32  `parquet:"cylinder_kg"`
		Cylinders int32  `parquet:"cylinders"`
		Note      string `parquet:"note"`
	}
	data := folder(t, files{"customers/a.parquet": string(must(columnar.Encode([]customerRow{{"D", 35, 140, 50, 1, "one note too many"}})))})
	r := newReader(data, must(ReadSettings(t.Context(), data, "")), Options{})
	r.heldText = mostHeldText - len("山田") - 1
	must(0, r.readSites(t.Context()))
	if err := r.log.err(); err == nil || !strings.Contains(err.Error(), "customers/a.parquet: the names, addresses and notes come to more than 512 MiB") {
		t.Errorf("got %v", err)
	}
}

func TestAFootersRowCountIsRefusedUnread(t *testing.T) {
	type meterRow struct {
		ID       bool `parquet:"meter_id"`
		Customer bool `parquet:"customer_id"`
		Kind     bool `parquet:"kind"`
	}
	// Each row is bad, so any that was read would be an error of its own.
	wantErrors(t, files{"meters/a.parquet": string(must(columnar.Encode(make([]meterRow, maxEntries+1))))}, "there are more than 3 million meters")
}
