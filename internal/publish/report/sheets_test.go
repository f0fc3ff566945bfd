package report

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/publish/excelcsv"
)

// doorDay is smallDay in its second revision. Customer 007 has called with no
// gas, and customer 7 gets both of its mixed banks.
func doorDay() Day {
	d := smallDay()
	d.Plan.Revision, d.Depots[0].Timezone = "20241104T093012Z-0a1b2c3d", "Asia/Tokyo"
	d.Customers[0].Sightings = []retailer.Sighting{{Date: tuesday - 1, Seen: retailer.NoGas}}
	stop := &d.Plan.Trips[0].Stops[1]
	stop.Cylinders, stop.CylinderKg, stop.Bank, stop.BothBanks = 4, 35, "50x2+20x2", true
	return d
}

func TestSheetsNameTheRevisionTheLeakCheckAndEachSize(t *testing.T) {
	day := doorDay()
	wantRows(t, pick(csvRows(t, day), "cylinders", "cylinder_kg", "bank", "instructions", "revision_time")[1:4],
		"2|50||Called with no gas on Mon 4 Nov: leak check before the supply is restored|2024-11-04 18:30",
		"4||50x2+20x2|Possible leak / Both banks|2024-11-04 18:30",
		"2|50|||2024-11-04 18:30")
	loads, err := openWorkbook(t, day).GetRows("Loads")
	if err != nil {
		t.Fatal(err)
	}
	wantRows(t, pick(loads, "trip", "cylinder_kg", "cylinders")[:2], "1|50|4", "1|20|2")

	shown, _, _ := strings.Cut(string(file(t, day, PageName)), "<template")
	sheets := strings.Split(shown, `class="card sheet"`)[1:]
	for _, sheet := range sheets {
		if !strings.Contains(sheet, "Revision 20241104T093012Z-0a1b2c3d · made Mon 4 Nov 18:30") {
			t.Error("a truck's sheet lacks the revision")
		}
	}
	if len(sheets) != 2 || !strings.Contains(sheets[0], "leak check before") || strings.Contains(sheets[1], "leak check before") {
		t.Errorf("of %d sheets, the leak check is not on the first alone", len(sheets))
	}
}

func TestWhatADriverWritesIsReadBack(t *testing.T) {
	for language, heads := range map[string][4]string{"en": {"done", "cylinder_kg", "left_kg", "time"}, "ja": {"完了", "容量kg", "残ガス量", "完了時刻"}} {
		day := doorDay()
		day.Language = language
		rows := csvRows(t, day)
		write := func(row int, cells ...string) {
			for i, text := range cells {
				rows[row][slices.Index(rows[0], heads[i])] = text
			}
		}
		write(1, "yes", "20", "1.5", "9:12") // the row of its second meter stays as printed
		write(3, "yes")
		filled, err := excelcsv.Encode(rows)
		if err != nil {
			t.Fatal(err)
		}
		var got []retailer.Swap
		for _, c := range recordsWith(t, CSVName, filled).Customers {
			got = append(got, c.Swaps...)
			// Truck t2, which goes to the unmetered customer, has marked nothing.
			if onSheet := slices.Equal(c.SheetLines, []retailer.SheetLine{{Date: tuesday, TruckID: "t1"}}); onSheet == (c.ID == "unmetered") {
				t.Errorf("%s stood on the sheets %v", c.ID, c.SheetLines)
			}
		}
		want := []retailer.Swap{
			{Date: tuesday, Time: at(9, 12), Cylinders: 2, CylinderKg: 20, Weighed: true, LeftKg: 1.5},
			{Date: tuesday, Cylinders: 4, CylinderKg: 35},
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Error(language, diff)
		}
	}
}
