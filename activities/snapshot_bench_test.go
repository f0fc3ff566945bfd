package activities

import (
	"flag"
	"syscall"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/civil"
)

var dataFlag = flag.String("data", "", "an input that covers December 2024, for BenchmarkNextNight")

// BenchmarkNextNight takes the snapshots of successive nights, for profiling. The first is not timed.
func BenchmarkNextNight(b *testing.B) {
	if *dataFlag == "" {
		b.Skip("name an input with -data")
	}
	req := PlanRequest{Input: Input{Data: *dataFlag}, Out: b.TempDir(), AsOf: civil.NewDate(2024, 12, 1)}
	night := func() {
		req.AsOf, req.Date = req.AsOf+1, req.AsOf+2
		if _, err := New(0, nil, nil).Snapshot(b.Context(), SnapshotInput{req, "work/" + req.Date.String()}); err != nil {
			b.Fatal(err)
		}
	}
	cpuSeconds := func() float64 {
		var u syscall.Rusage
		if err := syscall.Getrusage(syscall.RUSAGE_SELF, &u); err != nil {
			b.Fatal(err)
		}
		return float64(u.Utime.Nano()+u.Stime.Nano()) / 1e9
	}
	start := cpuSeconds()
	night()
	first := cpuSeconds()
	for b.Loop() {
		night()
	}
	b.ReportMetric(first-start, "first-cpu-s")
	b.ReportMetric((cpuSeconds()-first)/float64(b.N), "cpu-s/op")
}
