package main

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/desk"
	"github.com/lpgplan/lpgplan/internal/desk/gate"
	"github.com/lpgplan/lpgplan/internal/input/generate"
	"github.com/lpgplan/lpgplan/internal/model/entry"
	"github.com/lpgplan/lpgplan/internal/model/fault"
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
	fmt.Fprintf(cmd.OutOrStdout(), "\nOpen the desk with this link, which works once:\n  %s\n", d.OneTimeLink(demoUser))
	s.say("Its clock starts at 09:45 on %s. Press Ctrl-C to stop.", demoDate)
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
