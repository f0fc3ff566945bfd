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
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/desk"
	"github.com/lpgplan/lpgplan/internal/desk/gate"
	"github.com/lpgplan/lpgplan/internal/input"
	"github.com/lpgplan/lpgplan/internal/input/generate"
	"github.com/lpgplan/lpgplan/internal/model/entry"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

const (
	demoUser = "demo"
	// demoStart is when the demo's clock starts: on demoDate, with the trucks some hours out.
	demoStart = "2024-11-19T09:45:00+09:00"
	// demoTimeLimit keeps the waits short for somebody who is only looking.
	demoTimeLimit = 4 * time.Second
)

// openDemo plans the demo's day from records that end the evening before, and serves its desk until stopped.
func openDemo(cmd *cobra.Command, req activities.PlanRequest, address string) error {
	if strings.Contains(req.Out, "://") {
		return fault.Newf("--open needs a folder as --out")
	}
	req.Time = activities.Duration(demoTimeLimit)
	flags := deskFlags{place: gate.Place{Listen: address}, now: demoStart}
	if err := generateInto(cmd, req.Data, generate.Options{Customers: demoCustomers, Seed: 1, To: demoDate - 1, Door: true}); err != nil {
		return err
	}
	flags.Options = desk.Options{Input: req.Input, Out: req.Out, Limit: req.Limit, Users: gate.Folder(req.Out + "/desk")}
	if err := flags.listen(); err != nil {
		return err
	}
	defer flags.closeDoor()
	if err := flags.shareLinks(); err != nil {
		return err
	}
	out, err := store.Open(cmd.Context(), req.Out)
	if err != nil {
		return err
	}
	s, err := connect(cmd)
	if err != nil {
		return err
	}
	defer s.close()
	if err := s.planDay(cmd, out, req, false); err != nil {
		return err
	}
	flags.Temporal, flags.Logger = s.Conn, slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), &slog.HandlerOptions{Level: slog.LevelWarn}))
	d, err := desk.New(cmd.Context(), flags.Options)
	if err != nil {
		return err
	}
	if err := tickDemoMorning(cmd.Context(), d); err != nil {
		return err
	}
	export := filepath.Join(req.Out, "readings-"+demoDate.String()+".csv")
	if err := writeDemoExport(cmd.Context(), req.Data, export); err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "\nOpen the desk with this link, which works once:\n  %s\n", d.OneTimeLink(demoUser))
	s.say("Its clock starts at 09:45 on %s. Before you plan tomorrow, drop this export on the page:", demoDate)
	s.say("  %s", export)
	s.say("Press Ctrl-C to stop.")
	if stdout, isFile := cmd.OutOrStdout().(*os.File); isFile && term.IsTerminal(int(stdout.Fd())) {
		go showInBrowser(d.OneTimeLink(demoUser))
	}
	return d.Serve(cmd.Context())
}

// tickDemoMorning ticks off the stops that the made-up drivers have behind them.
func tickDemoMorning(ctx context.Context, d *desk.Desk) error {
	p, err := activities.PlanInForce(ctx, d.Out, demoDate)
	if err != nil {
		return err
	}
	start, err := time.Parse(time.RFC3339, demoStart)
	if err != nil {
		return err
	}
	for _, trip := range p.Trips {
		var ticks []entry.Entry
		for _, stop := range trip.Stops {
			if at := demoDate.At(stop.Departure, start.Location()); at.Before(start) {
				ticks = append(ticks, entry.Entry{
					ID: "demo-tick-" + stop.CustomerID, Kind: entry.Done, Date: demoDate, CustomerID: stop.CustomerID,
					TruckID: trip.Truck, Time: stop.Departure, By: demoUser, At: at,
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
		if n := len(m.Readings); n > 1 && m.Readings[n-2].Date == demoDate-2 && m.Readings[n-1].Kind == retailer.Index {
			before, last := m.Readings[n-2].M3, m.Readings[n-1].M3
			rows = fmt.Appendf(rows, "%s,%s,%.3f\n", m.ID, demoDate, last+max(last-before, 0))
		}
	}
	return errors.Join(err, source.Close(), os.WriteFile(file, rows, 0o644))
}

func showInBrowser(link string) {
	opener := exec.Command("xdg-open", link)
	switch runtime.GOOS {
	case "darwin":
		opener = exec.Command("open", link)
	case "windows":
		opener = exec.Command("rundll32", "url.dll,FileProtocolHandler", link)
	}
	_ = opener.Run() // where there is no browser, the printed link serves
}
