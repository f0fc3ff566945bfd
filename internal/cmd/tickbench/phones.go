package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/lpgplan/lpgplan/internal/model/entry"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/publish/driverlink"
	"github.com/lpgplan/lpgplan/internal/publish/report"
)

// pollEvery is how often the page fetches its day.
const pollEvery = 20 * time.Second

// phone sends what the driver's page does, over a connection of its own.
type phone struct {
	client      http.Client
	base, token string
	sheet       report.DriverSheet
	random      *rand.Rand
	times       []time.Duration
}

type tick struct {
	ID         string           `json:"id"`
	Kind       entry.Kind       `json:"kind"`
	CustomerID string           `json:"customer_id"`
	Indexes    []entry.Index    `json:"indexes"`
	PutIn      []plan.Cylinders `json:"put_in"`
}

// scan opens each truck's link, as soon as the desk is up.
func scan(ctx context.Context, links *driverlink.Links, r *retailer) (phones []*phone, err error) {
	for n, truck := range r.trucks {
		link, err := links.URL(ctx, truck, date, r.zone)
		if err != nil {
			return nil, err
		}
		p := &phone{client: http.Client{Transport: &http.Transport{}, Timeout: time.Minute}, random: rand.New(rand.NewPCG(1, uint64(n)))}
		p.base, p.token, _ = strings.Cut(link, "#")
		day, err := p.ask(ctx, http.MethodGet, "day", nil)
		for end := time.Now().Add(time.Minute); err != nil && time.Now().Before(end) && pause(ctx, time.Second/4); {
			day, err = p.ask(ctx, http.MethodGet, "day", nil)
		}
		if err != nil {
			return nil, err
		}
		if err := json.Unmarshal(day, &p.sheet); err != nil {
			return nil, err
		}
		phones = append(phones, p)
	}
	return phones, nil
}

// drive returns how long each tick took: of those made apart, and of those made together.
func drive(ctx context.Context, o options, phones []*phone) (apart, together []time.Duration, err error) {
	polling, stop := context.WithCancel(ctx)
	defer stop()
	for n, p := range phones {
		go func() {
			for wait := pollEvery * time.Duration(n) / time.Duration(len(phones)); pause(polling, wait); wait = pollEvery {
				_, _ = p.ask(polling, http.MethodGet, "day", nil) // it is only load
			}
		}()
	}
	all := func(from, to int, pace time.Duration) ([]time.Duration, error) {
		var driving errgroup.Group
		for _, p := range phones {
			driving.Go(func() error { return p.tickOff(ctx, p.sheet.Stops[from:to], pace) })
		}
		err := driving.Wait()
		var times []time.Duration
		for _, p := range phones {
			times = append(times, p.times...)
		}
		return times, err
	}
	apart, err = all(0, o.stops-o.together, o.pace)
	for stop := o.stops - o.together; stop < o.stops && err == nil && pause(ctx, time.Second); stop++ {
		var times []time.Duration
		times, err = all(stop, stop+1, 0)
		together = slices.Concat(together, times)
	}
	return apart, together, err
}

func (p *phone) tickOff(ctx context.Context, stops []report.DriverStop, pace time.Duration) error {
	p.times = nil
	for _, stop := range stops {
		t := tick{ID: "tick-at-" + stop.CustomerID, Kind: entry.Done, CustomerID: stop.CustomerID, PutIn: stop.Loads}
		for _, m := range stop.Meters {
			t.Indexes = append(t.Indexes, entry.Index{MeterID: m.ID, M3: m.LastM3})
		}
		body, err := json.Marshal([]tick{t})
		if err != nil {
			return err
		}
		pause(ctx, time.Duration(2*p.random.Float64()*float64(pace)))
		tapped := time.Now()
		if _, err := p.ask(ctx, http.MethodPost, "ticks", body); err != nil {
			return err
		}
		p.times = append(p.times, time.Since(tapped))
	}
	return nil
}

func (p *phone) ask(ctx context.Context, method, path string, body []byte) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, method, p.base+path, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Authorization", "Bearer "+p.token)
	response, err := p.client.Do(request)
	if err != nil {
		return nil, err
	}
	defer func() { _ = response.Body.Close() }()
	answer, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode != http.StatusOK {
		err = fmt.Errorf("%s: %s: %s", path, response.Status, answer)
	}
	return answer, err
}

// pause reports whether the time has passed before ctx ended.
func pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}
