package input

import (
	"flag"
	"fmt"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/storage/columnar"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

var dataFlag = flag.String("data", "", "an input for BenchmarkInput to read")

// BenchmarkInput reads the input named by -data, and takes each depot's records.
func BenchmarkInput(b *testing.B) {
	data := folder(b, nil)
	if *dataFlag != "" {
		data = must(store.Open(b.Context(), *dataFlag))
	}
	b.ReportMetric(readAllDepots(b, data).Seconds(), "cpu-s/op")
	peakMB := float64(usage().Maxrss) / 1024
	if runtime.GOOS == "darwin" { // which counts bytes
		peakMB /= 1024
	}
	b.ReportMetric(peakMB, "peak-MB")
}

// BenchmarkScaling reads a number of rows and ten times as many. The cost of a row should stay level.
func BenchmarkScaling(b *testing.B) {
	for _, c := range []struct {
		format string
		meters int
	}{{"parquet", 1000}, {"csv", 1000}, {"xlsx", 100}} {
		for _, meters := range []int{c.meters, 10 * c.meters} {
			b.Run(fmt.Sprintf("%s/rows=%d", c.format, meters*benchDays), func(b *testing.B) {
				cpu := readAllDepots(b, folder(b, retailerOf(meters, c.format)))
				b.ReportMetric(float64(cpu)/float64(meters*benchDays), "cpu-ns/row")
			})
		}
	}
}

func usage() (u syscall.Rusage) {
	must(0, syscall.Getrusage(syscall.RUSAGE_SELF, &u))
	return u
}

// readAllDepots returns the processor time of one reading.
func readAllDepots(b *testing.B, data store.Store) time.Duration {
	set, before := must(ReadSettings(b.Context(), data, "")), usage()
	for b.Loop() {
		source := must(Read(b.Context(), data, set, Options{}))
		for _, d := range set.Depots {
			must(source.Records(d.ID))
		}
		must(0, source.Close())
	}
	after := usage()
	return time.Duration(after.Utime.Nano()+after.Stime.Nano()-before.Utime.Nano()-before.Stime.Nano()) / time.Duration(b.N)
}

const benchDays = 300

type readingRow struct {
	MeterID string     `parquet:"meter_id"`
	Date    civil.Date `parquet:"date"`
	IndexM3 float64    `parquet:"index_m3"`
}

// retailerOf adds customers with a meter each, whose readings come day by day as a nightly export has them.
func retailerOf(meters int, format string) files {
	var customers, meterRows strings.Builder
	ids := make([]string, meters)
	for i := range ids {
		ids[i] = fmt.Sprint("N", i)
		fmt.Fprintf(&customers, "%s,%v,140,50,2\n", ids[i], 35+i%2)
		fmt.Fprintf(&meterRows, "%s,%[1]s,smart\n", ids[i])
	}
	var rows []readingRow
	for d, first := 0, day("2024-01-01"); d < benchDays; d++ {
		for i, id := range ids {
			rows = append(rows, readingRow{id, first.Add(d), float64(i+7*d) / 10})
		}
	}
	return files{"customers.csv": tiny["customers.csv"] + customers.String(), "meters.csv": tiny["meters.csv"] + meterRows.String(),
		"readings/all." + format: encode(rows, format)}
}

func encode(rows []readingRow, format string) string {
	switch format {
	case "parquet":
		return string(must(columnar.Encode(rows)))
	case "xlsx":
		book := excelize.NewFile()
		sheet := must(book.NewStreamWriter("Sheet1"))
		must(0, sheet.SetRow("A1", []any{"meter_id", "date", "index_m3"}))
		for i, r := range rows {
			must(0, sheet.SetRow(fmt.Sprint("A", i+2), []any{r.MeterID, r.Date.Time(), r.IndexM3}))
		}
		must(0, sheet.Flush())
		content := must(book.WriteToBuffer()).String()
		return must(content, book.Close())
	}
	var text strings.Builder
	text.WriteString("meter_id,date,index_m3\n")
	for _, r := range rows {
		fmt.Fprintf(&text, "%s,%s,%v\n", r.MeterID, r.Date, r.IndexM3)
	}
	return text.String()
}
