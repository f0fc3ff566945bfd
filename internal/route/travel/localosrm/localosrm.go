// Package localosrm builds a map and serves it with a real OSRM on loopback,
// for tests and benchmarks.
package localosrm

import (
	"context"
	"fmt"
	"net"
	"path/filepath"

	"github.com/lpgplan/lpgplan/internal/platform/tools"
)

// Map is a road network that is ready to be served.
type Map struct {
	routed string // the server's executable
	data   string
}

// Build prepares an OpenStreetMap file for driving, in the folder dir. routed
// is the path of tools.OSRM.
func Build(ctx context.Context, routed, osmFile, dir string) (Map, error) {
	bin, m := filepath.Dir(routed), Map{routed, filepath.Join(dir, "map.osrm")}
	for _, step := range [][]string{
		{"osrm-extract", "--profile", filepath.Join(bin, "..", "share", "profiles", "car.lua"), "--output", m.data, osmFile},
		{"osrm-contract", m.data},
	} {
		args := append([]string{"--threads", "1"}, step[1:]...)
		if out, err := tools.Command(ctx, filepath.Join(bin, step[0]), args...).CombinedOutput(); err != nil {
			return m, fmt.Errorf("%s: %w\n%s", step[0], err, out)
		}
	}
	return m, nil
}

// Serve starts a server, with any further flags of osrm-routed, and returns its
// URL and a function that stops it.
func (m Map) Serve(ctx context.Context, flags ...string) (url string, stop func(), err error) {
	address, err := tools.FreeAddress()
	if err != nil {
		return "", nil, err
	}
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		return "", nil, err
	}
	ctx, cancel := context.WithCancelCause(ctx)
	server := tools.Command(ctx, m.routed, append([]string{m.data, "--ip", host, "--port", port, "--threads", "2"}, flags...)...)
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		cancel(fmt.Errorf("osrm-routed ended: %w", server.Run()))
	}()
	stop = func() { cancel(nil); <-ended }
	if err := tools.AwaitListener(ctx, address); err != nil {
		stop()
		return "", nil, err
	}
	return "http://" + address, stop, nil
}
