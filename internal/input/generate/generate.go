// Package generate makes up an LPG retailer and writes it in the input format,
// with the true daily use that evaluation needs.
package generate

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// The limits of Options.
const (
	MaxCustomers = 5_000_000
	MaxDepots    = 5_000
	MaxDays      = 3_660
)

// Options says what retailer to make. Equal options give equal bytes.
type Options struct {
	Customers int
	Depots    int // zero is one
	Seed      uint64
	// From and To are the first and last day recorded. With neither that is all
	// of 2024, and with one a year. So that every stock is known from the start,
	// each customer's last replacement before From is recorded too, with a
	// reading and the truth since then.
	From, To civil.Date
	// Door adds what is seen at the sites of the same retailer: each swap's time
	// and cylinders, some weighed returns, sightings, and the day a meter was fitted.
	Door bool
	// Limits adds the limits of real sites and drivers to the same retailer: several windows, lanes
	// with a small truck for them, usual trucks, pinned visits, and closures for a part of a day.
	Limits bool
}

// Write makes a retailer and stores it at the top of s. It holds one customer
// in memory at a time, and spools the tables through temporary files. It
// refuses to write over input that it did not make.
func Write(ctx context.Context, s store.Store, o Options) (err error) {
	if o, err = o.complete(); err != nil {
		return err
	}
	if err := checkVacant(ctx, s); err != nil {
		return err
	}
	out, err := newTables(o)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, out.discard()) }()

	w := newWorld(o)
	w.writeWeather(out.weather)
	w.writeClosures(out.closures)
	if o.Limits {
		w.writeTrucksOff(out)
	}
	for n := range o.Customers {
		if err := cmp.Or(ctx.Err(), out.err); err != nil {
			return err
		}
		w.writeCustomer(out, n)
	}
	if err := out.finish(); err != nil {
		return err
	}
	// The settings go first: their heading lets an interrupted run be repeated.
	if err := store.PutBytes(ctx, s, settings.FileName, w.settingsFile()); err != nil {
		return err
	}
	if err := errors.Join(s.Remove(ctx, sightingsFolder), s.Remove(ctx, pinsFolder)); err != nil {
		return err
	}
	return out.put(ctx, s)
}

// complete fills in the defaults and checks the result.
func (o Options) complete() (Options, error) {
	const yearDays = 365
	switch {
	case o.From.IsZero() && o.To.IsZero():
		o.From, o.To = civil.NewDate(2024, 1, 1), civil.NewDate(2024, 12, 31)
	case o.From.IsZero():
		o.From = o.To - yearDays
	case o.To.IsZero():
		o.To = o.From + yearDays
	}
	o.Depots = cmp.Or(o.Depots, 1)
	switch most := min(o.Customers, MaxDepots); {
	case o.Customers < 1 || o.Customers > MaxCustomers:
		return o, fault.Newf("%d customers cannot be made: ask for 1 to %d", o.Customers, MaxCustomers)
	case o.Depots < 1 || o.Depots > most:
		return o, fault.Newf("%d depots cannot be made for %d customers: ask for 1 to %d", o.Depots, o.Customers, most)
	case o.To < o.From || o.To.Sub(o.From) >= MaxDays:
		return o, fault.Newf("%s to %s cannot be made: ask for 1 to %d days", o.From, o.To, MaxDays)
	}
	return o, nil
}

// checkVacant refuses a place that holds somebody's own input.
func checkVacant(ctx context.Context, s store.Store) error {
	entries, err := s.List(ctx, "")
	if err != nil {
		return err
	}
	taken := slices.IndexFunc(entries, func(e store.Entry) bool {
		name, _, _ := strings.Cut(strings.ToLower(e.Name), ".")
		return schema.TableNamed(name) != nil || e.Name == settings.FileName
	})
	if taken < 0 {
		return nil
	}
	text, err := store.Get(ctx, s, settings.FileName)
	if bytes.HasPrefix(text, []byte(settingsHeading)) {
		return nil
	}
	if err != nil && !errors.Is(err, store.ErrNotFound) {
		return err
	}
	return fault.Newf("%s is not synthetic, and could be lost: name an empty folder", s.URL(entries[taken].Name))
}

// A stream is a family of independent random sequences, so that a customer's
// draws do not depend on those before it.
type stream uint64

const (
	weatherStream stream = iota
	depotStream
	customerStream
	doorStream
	limitStream
	truckOffStream
)

func (o Options) random(s stream, n int) *rand.Rand {
	return rand.New(rand.NewPCG(o.Seed, uint64(s)<<32|uint64(n)))
}

// label numbers one of total things, padded so that text order is number order.
func label(prefix string, n, total int) string {
	return fmt.Sprintf("%s%0*d", prefix, len(strconv.Itoa(total)), n+1)
}

func chance(rng *rand.Rand, p float64) bool { return rng.Float64() < p }

func between(rng *rand.Rand, low, high float64) float64 { return low + (high-low)*rng.Float64() }
