package systemtest

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/stock"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/storage/columnar"
	"github.com/lpgplan/lpgplan/internal/temporal/devserver"
)

// marked returns a published sheet with yes under done, except for the customers left blank.
func marked(t *testing.T, sheet string, blank ...string) string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(sheet, "\uFEFF"))).ReadAll()
	must(t, err)
	customer, done := slices.Index(rows[0], "customer_id"), slices.Index(rows[0], "done")
	for _, row := range rows[1:] {
		if !slices.Contains(blank, row[customer]) {
			row[done] = "yes"
		}
	}
	var text strings.Builder
	must(t, csv.NewWriter(&text).WriteAll(rows))
	return text.String()
}

func TestADispatchersWeek(t *testing.T) {
	const thursday, friday = "2024-11-21", "2024-11-22"
	r := newRig(t, devserver.Options{})
	r.worker()
	books, out := tiny(), t.TempDir()
	first := r.result(r.start(books.folder(t), out, nil))
	sheet := read(t, out, first.Folder, "stops.csv")
	contains(t, sheet, first.Revision)

	// A second revision adds C, but the driver has left with the first, and leaves B blank.
	books.add("overrides.csv", "date,customer_id,action\n2024-11-19,C,visit\n")
	r.result(r.start(books.folder(t), out, nil))
	visits(t, published(t, out, tuesday), "007", "B", "C")
	books["visits.csv"] = marked(t, sheet, "B")
	data := books.folder(t)
	next := r.result(r.start(data, out, fields{"date": wednesday, "policy": "default"}))
	p := published(t, out, wednesday)
	if got := fmt.Sprint(p.Assumed); got != "[{B 2024-11-19 t1 0.25}]" {
		t.Errorf("assumed: %s", got)
	}
	contains(t, strings.Join(p.Warnings, "\n"), "lacks the stop at C")

	// The command and the plan agree, and C has what its last real replacement left.
	printed := r.lpgplan("forecast", "--data", data, "--out", out, "--date", wednesday).exits(0).stdout.String()
	table, err := columnar.Decode[stock.Row]([]byte(read(t, out, next.Folder, publish.StockFile)))
	must(t, err)
	for _, row := range table {
		if row.CustomerID == "C" && row.Date == p.Date && math.Abs(row.RemainingKg-42) > 0.1 {
			t.Errorf("C has %g kg", row.RemainingKg)
		}
		contains(t, printed, fmt.Sprintf("\n%s,%s,%.3f,", row.CustomerID, row.Date, row.RemainingKg))
	}

	// Wednesday's sheet never comes back, C calls, and Tuesday's plan is damaged.
	books["visits.csv"] = marked(t, sheet)
	books["sightings.csv"] = "customer_id,date,seen\nC," + thursday + ",no_gas\n"
	must(t, os.WriteFile(filepath.Join(out, "plans", tuesday, publish.ManifestFile), []byte("{"), 0o644))
	for _, policy := range []string{"default", "paper"} {
		last := r.result(r.start(books.folder(t), out, fields{"date": friday, "policy": policy}))
		p = published(t, out, friday)
		contains(t, p.Warnings[0], "The sheet of truck t1 for 2024-11-20 has not been returned")
		contains(t, strings.Join(p.Warnings, "\n"), "The plan of 2024-11-19 cannot be read")
		contains(t, read(t, out, last.Folder, "stops.csv"), ",C,", "leak check")
	}
}
