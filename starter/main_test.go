package main

import (
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
)

func TestAHangUpDoesNotEndACommandUnderNohup(t *testing.T) {
	signal.Ignore(syscall.SIGHUP)
	if got := stopSignals(); !slices.Equal(got, []os.Signal{os.Interrupt, syscall.SIGTERM}) {
		t.Errorf("under nohup it stops on %v", got)
	}
	signal.Notify(make(chan os.Signal, 1), syscall.SIGHUP) // which ends the ignoring
	defer signal.Reset(syscall.SIGHUP)
	if got := stopSignals(); !slices.Contains(got, os.Signal(syscall.SIGHUP)) {
		t.Errorf("in a terminal it stops on %v", got)
	}
}

func TestAMistypedWordIsNotTakenForSuccess(t *testing.T) {
	for command, want := range map[string]string{
		"runs --state wating": `the nearest is "waiting"`,
		"desk user ad chief":  `unknown command "ad"`,
		"schedule crate":      `unknown command "crate"`,
	} {
		var stderr strings.Builder
		if code := run(t.Context(), strings.Fields(command), io.Discard, &stderr); code != exitBadInput || !strings.Contains(stderr.String(), want) {
			t.Errorf("%s: exit %d: %s", command, code, &stderr)
		}
	}
}

func TestTheDemoOpensWithSomeStopsMadeHoweverLateTheTrucksLeave(t *testing.T) {
	leaving := func(hours ...int) (trip plan.Trip) {
		for _, hour := range hours {
			trip.Stops = append(trip.Stops, plan.Stop{Departure: civil.NewClock(hour, 0)})
		}
		return trip
	}
	if got := demoStart(&plan.Plan{Trips: []plan.Trip{leaving(13, 15, 16), leaving(11, 12, 14)}}); got.String() != "13:00" {
		t.Errorf("it starts at %s", got)
	}
}
