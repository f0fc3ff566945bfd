//go:build unix

// Forecastbench scores the forecasts' stock tables against the truth, and races
// the paper's steps against a scikit-learn version of them.
//
//	go run ./internal/cmd/forecastbench --from 2024-10-21 --to 2024-12-20 --python python3 DATA
//
// With --faults it scores the default forecast's flags, and its bounds with a tenth of the meters broken.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"strings"

	"github.com/lpgplan/lpgplan/internal/evaluate/experiment"
	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/forecast"
	"github.com/lpgplan/lpgplan/internal/input"
	"github.com/lpgplan/lpgplan/internal/input/snapshot"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/publish/charts"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

type options struct {
	data, python, methods, named string
	from, to                     civil.Date
	dates                        int
	handicap
	faults bool
	trials int
	seed   uint64
}

func main() {
	var o options
	flag.TextVar(&o.from, "from", o.from, "first delivery date")
	flag.TextVar(&o.to, "to", o.to, "last delivery date")
	flag.IntVar(&o.dates, "dates", 8, "working days scored, evenly spaced")
	flag.StringVar(&o.methods, "forecasts", "paper,pooled", "forecasts to score: paper, pooled, provider")
	flag.StringVar(&o.python, "python", "", "a Python with scikit-learn; none skips the race")
	flag.StringVar(&o.named, "named", "", "score only customers whose name starts with this")
	flag.BoolVar(&o.noWeather, "no-weather", false, "drop the weather table")
	flag.BoolVar(&o.noSmart, "no-smart", false, "read every smart meter once in 29 days")
	flag.IntVar(&o.historyDays, "history", 0, "keep only this many days of records before each date")
	flag.BoolVar(&o.faults, "faults", false, "score the default forecast with broken meters instead; needs the truth table")
	flag.IntVar(&o.trials, "trials", 2, "with --faults, how often meters are broken for each date; 0 scores sound data alone")
	flag.Uint64Var(&o.seed, "seed", 1, "with --faults, chooses the meters and their faults")
	flag.Parse()
	if o.data = flag.Arg(0); flag.NArg() != 1 || o.from.IsZero() || o.to < o.from || o.dates < 1 {
		fmt.Fprintln(os.Stderr, "usage: forecastbench --from DATE --to DATE [flags] DATA")
		flag.PrintDefaults()
		os.Exit(2)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, o)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "forecastbench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, o options) error {
	depots, err := load(ctx, o)
	if err != nil {
		return err
	}
	dates := spaced(depots[0].Depot.Calendar, o)
	if len(dates) == 0 {
		return fmt.Errorf("there is no working day from %s to %s", o.from, o.to)
	}
	if o.faults {
		return scoreBroken(ctx, depots, dates, o)
	}
	table := charts.Table{Header: []string{"Forecast", "Customers", "Error kg", "Pinball kg", "Below 5%", "Above 95%"}}
	var notes []string
	for method := range strings.SplitSeq(o.methods, ",") {
		accuracy, err := score(ctx, depots, dates, method, o)
		if err != nil {
			return err
		}
		table.Rows = append(table.Rows, row(method, "smart", accuracy.Smart), row(method, "conventional", accuracy.Conventional))
		notes = append(notes, fmt.Sprintf("%s notices over all dates: %v", method, accuracy.Notices))
	}
	fmt.Printf("Stock on %d delivery dates and the %d days after each\n\n%s\n%s\n", len(dates), experiment.StockDays-1, table.Text(), strings.Join(notes, "\n"))
	if o.python == "" {
		return nil
	}
	return race(ctx, o.python, &depots[0].Records, dates[len(dates)/2])
}

func score(ctx context.Context, depots []depot, dates []civil.Date, method string, o options) (accuracy experiment.StockAccuracy, err error) {
	p := forecast.PaperParams()
	p.Method, accuracy.NamePrefix = method, o.named
	if err := p.Check(); err != nil {
		return accuracy, err
	}
	for _, d := range depots {
		for _, date := range dates {
			if err := accuracy.Add(ctx, o.apply(d.Records, date), d.truths, date, p); err != nil {
				return accuracy, err
			}
		}
	}
	return accuracy, nil
}

func row(method, kind string, s experiment.StockScore) []charts.Cell {
	return []charts.Cell{
		charts.Text(method), charts.Text(kind), charts.Number(s.ErrorKg(), 2), charts.Number(s.PinballKg(), 3),
		charts.Percent(s.Below(), 1), charts.Percent(s.Above(), 1),
	}
}

// spaced returns up to o.dates working days of the period, the first and the last among them.
func spaced(calendar retailer.Calendar, o options) (dates []civil.Date) {
	var working []civil.Date
	for day := calendar.Next(o.from - 1); day <= o.to; day = calendar.Next(day) {
		working = append(working, day)
	}
	n := min(o.dates, len(working))
	for i := range n {
		dates = append(dates, working[i*(len(working)-1)/max(n-1, 1)])
	}
	return dates
}

// depot is a depot's records with the true use around the period.
type depot struct {
	retailer.Records
	truths    []sim.Truth
	trueUsage map[string][]retailer.Reading // by meter
}

func load(ctx context.Context, o options) (depots []depot, err error) {
	data, err := store.Open(ctx, o.data)
	if err != nil {
		return nil, err
	}
	set, err := input.ReadSettings(ctx, data, "")
	if err != nil {
		return nil, err
	}
	source, err := input.Read(ctx, data, set, input.Options{Truth: true})
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, source.Close()) }()
	depots = make([]depot, len(set.Depots))
	for i := range depots {
		if depots[i], err = loadDepot(source, set.Depots[i].ID, o); err != nil {
			return nil, err
		}
	}
	return depots, nil
}

func loadDepot(source *input.Source, id string, o options) (d depot, err error) {
	if d.Records, err = source.Records(id); err != nil {
		return d, err
	}
	truth, err := source.Truth(id)
	if err != nil {
		return d, err
	}
	d.trueUsage = map[string][]retailer.Reading{}
	for _, m := range truth {
		d.trueUsage[m.ID] = m.Readings
	}
	read, _ := snapshot.Take(&d.Records, source.LastReading+1)
	d.truths, err = sim.TrueUse(&d.Records, read.Meters, truth, d.Depot.Calendar.Previous(o.from), o.to+experiment.StockDays-1)
	return d, err
}
