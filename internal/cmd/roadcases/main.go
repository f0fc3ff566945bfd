// Roadcases writes routing benchmarks with asymmetric road times and windows,
// in VRPLIB form, from an OpenStreetMap file and a local OSRM.
//
//	go run ./internal/cmd/roadcases --lat 43.7384 --lon 7.4246 --out DIR monaco.osm.pbf
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/signal"
	"path/filepath"
	"slices"

	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/platform/tools"
	"github.com/lpgplan/lpgplan/internal/route/travel"
	"github.com/lpgplan/lpgplan/internal/route/travel/localosrm"
)

type options struct {
	osmFile, out string
	depot        geo.Point
	spanDeg      float64
	cases, stops int
	seed         uint64
}

func main() {
	var o options
	flag.StringVar(&o.out, "out", ".", "folder for the .vrp files")
	flag.Float64Var(&o.depot.Lat, "lat", 0, "latitude of the depot")
	flag.Float64Var(&o.depot.Lon, "lon", 0, "longitude of the depot")
	flag.Float64Var(&o.spanDeg, "span", 0.015, "degrees from the depot to the edge of the area")
	flag.IntVar(&o.cases, "cases", 5, "number of files")
	flag.IntVar(&o.stops, "stops", 200, "stops in each")
	flag.Uint64Var(&o.seed, "seed", 1, "seed of the random choices")
	flag.Parse()
	if o.osmFile = flag.Arg(0); flag.NArg() != 1 || o.stops < 1 {
		fmt.Fprintln(os.Stderr, "usage: roadcases --lat LAT --lon LON [flags] MAP.osm.pbf")
		flag.PrintDefaults()
		os.Exit(2)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, o)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "roadcases:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, o options) (err error) {
	routed, err := tools.OSRM.Ensure(ctx)
	if err != nil {
		return err
	}
	work, err := os.MkdirTemp("", "roadcases-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(work)) }()
	roads, err := localosrm.Build(ctx, routed, o.osmFile, work)
	if err != nil {
		return err
	}
	url, stop, err := roads.Serve(ctx)
	if err != nil {
		return err
	}
	defer stop()
	return writeCases(ctx, settings.Travel{Provider: "osrm", URL: url}, o)
}

func writeCases(ctx context.Context, set settings.Travel, o options) error {
	if err := os.MkdirAll(o.out, 0o777); err != nil {
		return err
	}
	for n := range o.cases {
		rng := rand.New(rand.NewPCG(o.seed, uint64(n)))
		points, times, err := drawStops(ctx, travel.New(set, nil), rng, o)
		if err != nil {
			return err
		}
		name := fmt.Sprintf("road%d_%d", o.stops, n+1)
		file := filepath.Join(o.out, name+".vrp")
		if err := os.WriteFile(file, vrplib(name, styles[n%len(styles)], rng, points, times), 0o644); err != nil {
			return err
		}
		near, err := travel.New(set, nil).Matrix(ctx, points, travel.NearPairs)
		if err != nil {
			return err
		}
		fmt.Printf("%s: a leg and its reverse differ by %.0f%%; times estimated from near pairs are off by %.0f%%\n",
			file, 100*difference(times, func(from, to int) int { return times.Time(to, from) }), 100*difference(times, near.Matrix.Time))
	}
	return nil
}

// difference returns the mean absolute difference of other times from m's, over m's mean.
func difference(m geo.Matrix, other func(from, to int) int) float64 {
	var apart, total int
	for from := range m.N {
		for to := range m.N {
			d := other(from, to) - m.Time(from, to)
			apart, total = apart+max(d, -d), total+m.Time(from, to)
		}
	}
	return float64(apart) / float64(total)
}

// drawStops returns the depot and stops along the roads around it, with the times between them.
func drawStops(ctx context.Context, roads *travel.Service, rng *rand.Rand, o options) ([]geo.Point, geo.Matrix, error) {
	const triesPerStop = 50
	anywhere := func() geo.Point {
		return geo.Point{Lat: o.depot.Lat + o.spanDeg*(2*rng.Float64()-1), Lon: o.depot.Lon + o.spanDeg*(2*rng.Float64()-1)}
	}
	points, taken := []geo.Point{o.depot}, map[geo.Point]bool{}
	for try := 0; try < triesPerStop*o.stops && len(points) <= o.stops; try++ {
		// Every point of a round trip can be reached from the depot, and left again.
		path, err := roads.Path(ctx, []geo.Point{o.depot, anywhere(), anywhere(), o.depot})
		if err != nil {
			return nil, geo.Matrix{}, err
		}
		if len(path) == 0 {
			continue
		}
		if p := path[rng.IntN(len(path))]; !taken[p] {
			points, taken[p] = append(points, p), true
		}
	}
	result, err := roads.Matrix(ctx, points, travel.AllPairs)
	if err == nil && (len(points) <= o.stops || len(result.Warnings) > 0 || slices.Max(result.Matrix.Seconds) > daySeconds/4) {
		err = fmt.Errorf("found no %d stops within two hours of each other: check --lat, --lon and --span %v", o.stops, result.Warnings)
	}
	return points, result.Matrix, err
}
