package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/desk"
	"github.com/lpgplan/lpgplan/internal/desk/gate"
	"github.com/lpgplan/lpgplan/internal/input"
	"github.com/lpgplan/lpgplan/internal/input/generate"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/entry"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

const (
	demoUser = "demo"
	// demoTimeLimit keeps the waits short for somebody who is only looking.
	demoTimeLimit = 4 * time.Second
)

// demoZone is that of every synthetic retailer.
var demoZone = time.FixedZone("JST", 9*60*60)

// openDemo plans the demo's day from records that end the evening before, and serves its desk until stopped.
func openDemo(cmd *cobra.Command, req activities.PlanRequest, address string) error {
	if strings.Contains(req.Out, "://") {
		return fault.Newf("--open needs a folder as --out")
	}
	req.Time = activities.Duration(demoTimeLimit)
	flags := deskFlags{place: gate.Place{Listen: address}}
	if err := generateInto(cmd, req.Data, generate.Options{Customers: demoCustomers, Seed: 1, To: demoDate - 1, Door: true}); err != nil {
		return err
	}
	flags.Options = desk.Options{Input: req.Input, Out: req.Out, Limit: req.Limit, Users: gate.Folder(req.Out + "/desk")}
	if err := flags.listen(); err != nil {
		return err
	}
	defer flags.stopListening()
	if err := flags.shareLinks(); err != nil {
		return err
	}
	s, err := connect(cmd, req.Out)
	if err != nil {
		return err
	}
	defer s.close()
	if err := s.planDay(cmd, req, false); err != nil {
		return err
	}
	p, err := activities.PlanInForce(cmd.Context(), req.Out, demoDate)
	if err != nil {
		return err
	}
	start := demoStart(p)
	flags.Now = clockFrom(demoDate.At(start, demoZone))
	flags.Temporal, flags.Logger = s.Conn, slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), &slog.HandlerOptions{Level: slog.LevelWarn}))
	d, err := desk.New(cmd.Context(), flags.Options)
	if err != nil {
		return err
	}
	if err := tickDemoStops(cmd.Context(), d, p, start); err != nil {
		return err
	}
	export := filepath.Join(req.Out, "readings-"+demoDate.String()+".csv")
	if err := writeDemoExport(cmd.Context(), req.Data, export); err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "\nOpen the desk with this link, which works once:\n  %s\n", d.OneTimeLink(demoUser))
	s.say("Its clock starts at %s on %s. Before you plan tomorrow, drop this export on the page:", start, demoDate)
	s.say("  %s", export)
	s.say("Press Ctrl-C to stop.")
	if isTerminal(cmd.OutOrStdout()) {
		go showInBrowser(d.OneTimeLink(demoUser))
	}
	return d.Serve(cmd.Context())
}

// demoStart returns when the demo's clock starts: with a third of the plan's stops made, whenever its trucks leave.
func demoStart(p *activities.Plan) civil.Clock {
	var departures []civil.Clock
	for _, trip := range p.Trips {
		for _, stop := range trip.Stops {
			departures = append(departures, stop.Departure)
		}
	}
	if len(departures) == 0 {
		return civil.NewClock(9, 0)
	}
	slices.Sort(departures)
	return departures[len(departures)/3]
}

// tickDemoStops ticks off the stops that the made-up drivers have left before start.
func tickDemoStops(ctx context.Context, d *desk.Desk, p *activities.Plan, start civil.Clock) error {
	for _, trip := range p.Trips {
		var ticks []entry.Entry
		for _, stop := range trip.Stops {
			if stop.Departure < start {
				ticks = append(ticks, entry.Entry{
					ID: "demo-tick-" + stop.CustomerID, Kind: entry.Done, Date: demoDate, CustomerID: stop.CustomerID,
					TruckID: trip.Truck, Time: stop.Departure, By: demoUser, At: demoDate.At(stop.Departure, demoZone),
				})
			}
		}
		if err := d.Submit(ctx, trip.Depot, ticks...); err != nil {
			return err
		}
	}
	return nil
}

// writeDemoExport makes up the smart meters' indexes of the demo's day: each has used what it did the day before.
func writeDemoExport(ctx context.Context, url, file string) error {
	data, err := store.Open(ctx, url)
	if err != nil {
		return err
	}
	set, err := input.ReadSettings(ctx, data, "")
	if err != nil {
		return err
	}
	source, err := input.Read(ctx, data, set, input.Options{Until: demoDate - 1})
	if err != nil {
		return err
	}
	records, err := source.Records(set.Depots[0].ID)
	rows := []byte("meter_id,date,index_m3\n")
	for _, m := range records.Meters {
		if len(m.Readings) < 2 {
			continue
		}
		before, last := m.Readings[len(m.Readings)-2], m.Readings[len(m.Readings)-1]
		if readDaily := before.Date == demoDate-2; readDaily && last.Kind == retailer.Index {
			rows = fmt.Appendf(rows, "%s,%s,%.3f\n", m.ID, demoDate, last.M3+max(last.M3-before.M3, 0))
		}
	}
	return errors.Join(err, source.Close(), os.WriteFile(file, rows, 0o644))
}

func showInBrowser(link string) {
	opener := "xdg-open"
	if runtime.GOOS == "darwin" {
		opener = "open"
	}
	_ = exec.Command(opener, link).Run() // where there is no browser, the printed link serves
}
