//go:build unix

package main

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"syscall"
	"time"

	"github.com/lpgplan/lpgplan/internal/forecast"
	"github.com/lpgplan/lpgplan/internal/forecast/daily"
	"github.com/lpgplan/lpgplan/internal/forecast/risk"
	"github.com/lpgplan/lpgplan/internal/input/snapshot"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

//go:embed peer.py
var peerScript string

// raceRounds are run on each side, and the fastest counts.
const raceRounds = 3

// job is the peer's input: the cleaned use, already laid out by day.
type job struct {
	Rounds    int           `json:"rounds"`
	Lead      int           `json:"lead"` // days from the snapshot to the delivery date
	Days      int           `json:"days"`
	M3PerKg   float64       `json:"m3_per_kg"`
	Meters    []jobMeter    `json:"meters"`
	Customers []jobCustomer `json:"customers"`
}

type jobMeter struct {
	Customer int       `json:"customer"`
	Smart    bool      `json:"smart"`
	Use      []float64 `json:"use"`   // spread evenly; -1 where not known
	Daily    []bool    `json:"daily"` // read at both ends of the day
}

type jobCustomer struct {
	CapacityKg float64 `json:"capacity_kg"`
	Replaced   int     `json:"replaced"` // as an index of Use
	Open       []bool  `json:"open"`     // from the delivery date on
}

// answer is a run's time, and each customer's stock and class on the delivery date.
type answer struct {
	Seconds float64       `json:"seconds"`
	StockKg []float64     `json:"stock_kg"`
	Class   []stock.Class `json:"class"`
}

// race times extrapolation, forecast and risk on both sides, and shows that they agree.
func race(ctx context.Context, python string, rec *retailer.Records, date civil.Date) error {
	snap, _ := snapshot.Take(rec, rec.Depot.Calendar.Previous(date))
	ours, err := runOurs(ctx, &snap, date, forecast.PaperParams())
	if err != nil {
		return err
	}
	pooled, err := runOurs(ctx, &snap, date, forecast.DefaultParams())
	if err != nil {
		return err
	}
	peer, err := runPeer(ctx, python, newJob(&snap, date))
	if err != nil {
		return err
	}
	var apartKg, alike float64
	for i, kg := range ours.StockKg {
		apartKg += math.Abs(kg - peer.StockKg[i])
		if ours.Class[i] == peer.Class[i] {
			alike++
		}
	}
	n := float64(len(snap.Customers))
	fmt.Printf("\nExtrapolation, forecast and risk for %.0f customers on %s, CPU seconds, best of %d\n\n", n, date, raceRounds)
	fmt.Printf("paper, scikit-learn  %.2f\npaper                %.2f  (%.1f times as fast)\npooled               %.2f\n", peer.Seconds, ours.Seconds, peer.Seconds/ours.Seconds, pooled.Seconds)
	fmt.Printf("\nThe two paper versions differ by %.3f kg of stock on average, and agree on %.1f%% of the classes.\n", apartKg/n, 100*alike/n)
	return nil
}

func runOurs(ctx context.Context, snap *retailer.Snapshot, date civil.Date, p forecast.Params) (answer, error) {
	best := answer{Seconds: math.Inf(1)}
	for range raceRounds {
		start := cpuSeconds()
		estimates, _ := forecast.Extrapolate(snap, p)
		outlooks, _, err := forecast.Predict(ctx, snap, estimates, date, p)
		if err != nil {
			return best, err
		}
		ratings := risk.Rate(&snap.Depot, snap.Customers, outlooks, risk.PaperParams())
		best = answer{Seconds: min(best.Seconds, cpuSeconds()-start)}
		for i := range outlooks {
			best.StockKg, best.Class = append(best.StockKg, outlooks[i].Expected(date)), append(best.Class, ratings[i].Class[0])
		}
	}
	return best, nil
}

func cpuSeconds() float64 {
	var usage syscall.Rusage
	if syscall.Getrusage(syscall.RUSAGE_SELF, &usage) != nil {
		return math.NaN()
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()).Seconds()
}

func newJob(snap *retailer.Snapshot, date civil.Date) job {
	panel := daily.New(snap)
	j := job{Rounds: raceRounds, Lead: date.Sub(snap.AsOf), Days: forecast.OutlookDays, M3PerKg: snap.Depot.M3PerKg}
	for i, site := range panel.Sites {
		c := jobCustomer{CapacityKg: site.CapacityKg(), Replaced: max(panel.Day(site.LastReplaced(snap.AsOf)), 0)}
		for d := range j.Days {
			c.Open = append(c.Open, snap.Depot.CanVisit(site.Customer, date.Add(d)))
		}
		j.Customers = append(j.Customers, c)
		for _, m := range panel.Meters[site.From:site.To] {
			meter := jobMeter{Customer: i, Smart: m.Smart, Use: m.Even(daily.Days)}
			for d, m3 := range m.Even(1) {
				meter.Daily = append(meter.Daily, !math.IsNaN(m3))
				if math.IsNaN(meter.Use[d]) {
					meter.Use[d] = -1
				}
			}
			j.Meters = append(j.Meters, meter)
		}
	}
	return j
}

func runPeer(ctx context.Context, python string, j job) (a answer, err error) {
	in, err := json.Marshal(j)
	if err != nil {
		return a, err
	}
	cmd := exec.CommandContext(ctx, python, "-c", peerScript)
	cmd.Env = append(os.Environ(), "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1") // idle threads would count as its time
	cmd.Stdin, cmd.Stderr = bytes.NewReader(in), os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return a, fmt.Errorf("running the peer, which needs scikit-learn installed for %s: %w", python, err)
	}
	err = json.Unmarshal(out, &a)
	return a, err
}
