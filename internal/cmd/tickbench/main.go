// Command tickbench has drivers tick off their stops at a real desk, and prints
// how soon each tick was confirmed. All trucks are of one depot, so all ticks go
// through one workflow into one file, which is the worst case.
//
//	go build -o bin/lpgplan ./starter
//	go run ./internal/cmd/tickbench -customers 10000 -drivers 50
//	go run ./internal/cmd/tickbench -data s3://gas/bench
package main

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/platform/tools"
	"github.com/lpgplan/lpgplan/internal/publish/driverlink"
)

var date = civil.NewDate(2024, 11, 19)

type options struct {
	program, data             string
	customers, drivers, stops int
	together                  int
	pace                      time.Duration
}

func main() {
	var o options
	flag.StringVar(&o.program, "lpgplan", "bin/lpgplan", "the built program")
	flag.StringVar(&o.data, "data", "", "an empty folder or s3://bucket/prefix to make the retailer in (default: a temporary folder)")
	flag.IntVar(&o.customers, "customers", 10_000, "of the retailer")
	flag.IntVar(&o.drivers, "drivers", 50, "each with a phone")
	flag.IntVar(&o.stops, "stops", 25, "of each driver")
	flag.IntVar(&o.together, "together", 8, "of those, the last so many are ticked by all drivers at the same instant")
	flag.DurationVar(&o.pace, "pace", 3*time.Second, "the mean time between a driver's other ticks")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, o)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "tickbench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, o options) (err error) {
	if o.drivers*o.stops > o.customers || o.together > o.stops {
		return errors.New("there are more stops than customers, or more ticks together than stops")
	}
	dir, err := os.MkdirTemp("", "tickbench-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	r, err := newRetailer(ctx, o, cmp.Or(o.data, filepath.Join(dir, "data")), filepath.Join(dir, "out"))
	if err != nil {
		return err
	}
	links, stop, err := serve(ctx, o, r, dir)
	if err != nil {
		return err
	}
	defer stop()
	phones, err := scan(ctx, links, r)
	if err != nil {
		return err
	}
	apart, together, err := drive(ctx, o, phones)
	if err != nil {
		return err
	}
	printTimes(fmt.Sprintf("each driver about every %s", o.pace), apart)
	printTimes("all drivers at the same instant", together)
	return r.printRecorded(ctx, len(apart)+len(together))
}

// serve runs the desk, the worker and Temporal as `lpgplan serve` does, with the database on disk.
func serve(ctx context.Context, o options, r *retailer, dir string) (links *driverlink.Links, stop func(), err error) {
	var ports [3]string // of the desk, Temporal and its UI
	for i := range ports {
		free, err := tools.FreeAddress()
		if err != nil {
			return nil, nil, err
		}
		_, ports[i], _ = strings.Cut(free, ":")
	}
	address, key := "127.0.0.1:"+ports[0], rand.Text()+rand.Text()
	program := tools.Command(ctx, o.program, "serve", "--desk", address, "--data", r.data.URL(""), "--out", r.out.URL(""), "--db", filepath.Join(dir, "temporal.db"),
		"--desk-dir", filepath.Join(dir, "desk"), "--now", date.At(civil.NewClock(9, 0), r.zone).Format(time.RFC3339), "--port", ports[1], "--ui-port", ports[2], "--listen", "none")
	program.Env = append(os.Environ(), driverlink.KeyVariable+"="+key)
	program.Stdout, program.Stderr = io.Discard, os.Stderr
	if err := program.Start(); err != nil {
		return nil, nil, err
	}
	return driverlink.New("http://"+address, []byte(key), r.out), func() {
		_ = errors.Join(program.Process.Signal(os.Interrupt), program.Wait()) // the figures are in
	}, nil
}

func printTimes(what string, times []time.Duration) {
	if len(times) == 0 {
		return
	}
	slices.Sort(times)
	ms := func(percent int) int64 { return times[(len(times)*percent+99)/100-1].Milliseconds() }
	fmt.Printf("%s: %d ticks confirmed in %d ms at the median, %d ms at the 95th percentile, %d ms at most\n", what, len(times), ms(50), ms(95), ms(100))
}
