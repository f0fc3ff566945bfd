package report

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"
	"github.com/xuri/excelize/v2"
)

// pick returns the named columns of a table's rows, each row joined by bars.
func pick(rows [][]string, names ...string) []string {
	var picked []string
	for _, row := range rows[1:] {
		row = append(row, make([]string, len(rows[0]))...)
		var cells []string
		for _, name := range names {
			cells = append(cells, row[slices.Index(rows[0], name)])
		}
		picked = append(picked, strings.Join(cells, "|"))
	}
	return picked
}

func csvRows(t *testing.T, day Day) [][]string {
	t.Helper()
	text, marked := bytes.CutPrefix(file(t, day, CSVName), []byte("\uFEFF"))
	rows, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil || !marked {
		t.Fatalf("error %v, byte order mark %v", err, marked)
	}
	return rows
}

func openWorkbook(t *testing.T, day Day) *excelize.File {
	t.Helper()
	book, err := excelize.OpenReader(bytes.NewReader(file(t, day, WorkbookName)))
	if err != nil {
		t.Fatal(err)
	}
	return book
}

func wantRows(t *testing.T, got []string, want ...string) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestCSVHasABlankRowForEachStopAndMeter(t *testing.T) {
	wantRows(t, pick(csvRows(t, smallDay()), "date", "customer_id", "meter_id", "done", "index_m3", "inspection", "note"),
		"2024-11-05|'007|M007||||Side gate",
		"2024-11-05|'007|'0071||||Side gate",
		"2024-11-05|7|M7||||'"+formula,
		"2024-11-05|forced|Mforced||||",
		"2024-11-05|unmetered|||||")
}

func TestWorkbookKeepsTextAsText(t *testing.T) {
	day := smallDay()
	day.Language = "ja"
	book := openWorkbook(t, day)
	sheets := map[string][][]string{}
	for _, name := range book.GetSheetList() {
		sheets[name], _ = book.GetRows(name)
		for r, row := range sheets[name] {
			for c := range row {
				cell, _ := excelize.CoordinatesToCellName(c+1, r+1)
				if got, _ := book.GetCellFormula(name, cell); got != "" {
					t.Errorf("%s!%s has the formula %s", name, cell, got)
				}
			}
		}
	}
	wantRows(t, pick(sheets[book.GetSheetName(0)], "日付", "顧客コード", "メーター番号", "完了", "指針", "備考")[1:3],
		"2024-11-05|007|0071|||Side gate", "2024-11-05|7|M7|||"+formula)
	wantRows(t, pick(sheets["積み込み"], "車両", "便", "容量kg", "本数"), "t1|1|50|2", "t1|1|20|2", "t1|2|50|2", "t2|1|50|2")
	wantRows(t, pick(sheets["未計画"], "顧客コード", "緊急", "理由"), "closed|緊急|休業日のため訪問できません")
}

func TestGeoJSONFollowsTheRoadWhereItIsKnown(t *testing.T) {
	day := smallDay()
	all, err := geojson.UnmarshalFeatureCollection(file(t, day, GeoJSONName))
	if err != nil {
		t.Fatal(err)
	}
	var kinds []string
	for _, feature := range all.Features {
		kinds = append(kinds, feature.Properties.MustString("kind")+feature.Properties.MustString("customer_id", ""))
	}
	wantRows(t, kinds, "depot", "trip", "stop007", "stop7", "trip", "stopforced", "trip", "stopunmetered", "unplannedclosed")
	depot := orb.Point{140.1, 35.7}
	if got, want := all.Features[4].Geometry, (orb.LineString{depot, lonLat(day.Customers[2].At), depot}); !orb.Equal(got, want) {
		t.Errorf("a trip with no road is %v, want %v", got, want)
	}
	if got := all.Features[6].Geometry.(orb.LineString); len(got) != len(day.Plan.Trips[2].Path) {
		t.Errorf("a trip with a road is %v", got)
	}
}
