package report

import (
	"fmt"
	"slices"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/lpgplan/lpgplan/internal/input"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/publish/excelcsv"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// books is the input of the stops of smallDay, on the evening before.
var books = map[string]string{
	"lpgplan.yaml": `
timezone: Asia/Tokyo
cylinders: [{kg: 50, gross_kg: 88, size: large}, {kg: 20, gross_kg: 40, size: small}]
depots: [{id: main, lat: 35.7, lon: 140.1}]
trucks: [{id: t1, depot: main, start: "07:00", end: "19:00", payload_kg: 2900, max_trips: 2, deck: [4, 2, 0]}]
`,
	"customers.csv": "customer_id,lat,lon,cylinder_kg,cylinders\n" +
		"007,35.71,140.1,50,2\n7,35.72,140.1,50,2\nforced,35.73,140.1,50,2\nunmetered,35.74,140.1,50,2\n",
	"meters.csv": "meter_id,customer_id,kind\n" +
		"M007,007,conventional\n0071,007,conventional\nM7,7,conventional\nMforced,forced,conventional\n",
	"readings/2024-10-01.csv":     "meter_id,date,index_m3\nM007,2024-10-01,1\n",
	"replacements/2024-10-01.csv": "customer_id,date\nforced,2024-10-01\n",
}

// recordsWith returns the books with a sheet added.
func recordsWith(t *testing.T, name string, sheet []byte) retailer.Records {
	t.Helper()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	ctx := t.Context()
	data, err := store.Open(ctx, t.TempDir())
	check(err)
	for key, text := range books {
		check(store.PutBytes(ctx, data, key, []byte(text)))
	}
	check(store.PutBytes(ctx, data, "visits/"+name, sheet))
	set, err := input.ReadSettings(ctx, data, "")
	check(err)
	source, err := input.Read(ctx, data, set, input.Options{})
	check(err)
	defer func() { check(source.Close()) }()
	records, err := source.Records("main")
	check(err)
	return records
}

// readBack adds a sheet to the books, and returns what they then say of the delivery date.
func readBack(t *testing.T, name string, sheet []byte) (recorded []string) {
	t.Helper()
	records := recordsWith(t, name, sheet)
	for _, c := range records.Customers {
		if slices.Contains(c.Replaced, tuesday) {
			recorded = append(recorded, c.ID+" replaced")
		}
		if slices.Contains(c.Missed, tuesday) {
			recorded = append(recorded, c.ID+" missed")
		}
	}
	for _, m := range records.Meters {
		for _, r := range m.Readings {
			if r.Date == tuesday {
				recorded = append(recorded, fmt.Sprint(m.ID, " read ", r.M3))
			}
		}
	}
	return recorded
}

func TestFilledSheetGoesBackInAndAnUntouchedOneRecordsNothing(t *testing.T) {
	const done, index = 10, 11 // columns
	for language, marks := range map[string][2]string{"en": {"yes", "no"}, "ja": {"済", "未"}} {
		day := smallDay()
		day.Language = language
		rows, book := csvRows(t, day), openWorkbook(t, day)
		for at, text := range map[[2]int]string{{1, done}: marks[0], {2, index}: "123.4", {3, done}: marks[1], {5, done}: marks[0]} {
			rows[at[0]][at[1]] = text
			cell, _ := excelize.CoordinatesToCellName(at[1]+1, at[0]+1)
			if err := book.SetCellDefault(book.GetSheetName(0), cell, text); err != nil {
				t.Fatal(err)
			}
		}
		filledCSV, _ := excelcsv.Encode(rows)
		filledBook, _ := book.WriteToBuffer()
		for name, filled := range map[string][]byte{CSVName: filledCSV, WorkbookName: filledBook.Bytes()} {
			wantRows(t, readBack(t, name, filled), "007 replaced", "7 missed", "unmetered replaced", "0071 read 123.4")
			wantRows(t, readBack(t, name, file(t, day, name)))
		}
	}
}
