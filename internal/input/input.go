package input

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/lpgplan/lpgplan/internal/input/lastgood"
	"github.com/lpgplan/lpgplan/internal/input/parsed"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/input/spool"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// Options says how much of the input to read.
type Options struct {
	// Until drops, unjudged, the rows that were unknown on that day. Zero keeps all.
	Until civil.Date
	// Truth also reads the truth table, whole.
	Truth bool
	// SkipBadRows sets bad rows and files aside, and reads a table that is
	// missing or in ruins from LastGood.
	SkipBadRows bool
	// LastGood is what was sound on an earlier run, or nil.
	LastGood *lastgood.Input
	// SitesFromLastGood passes over the customers and meters of the input, as a last resort.
	SitesFromLastGood bool
	// Keep has Source.Sound filled in.
	Keep bool
	// Parsed has the readings as earlier runs parsed them, or is nil. It changes nothing but the time taken.
	Parsed *parsed.Cache

	// Tests compare reading rowByRow with reading in parts, which they make as small as partBytes.
	rowByRow  bool
	partBytes int
}

// Source is a checked input. Readings wait in a temporary file until their
// depot is asked for. Its methods may be called at the same time.
type Source struct {
	// Warnings are those of all depots.
	Warnings []fault.Fault
	// FirstReading and LastReading are the dates of the readings; zero if there are none.
	FirstReading, LastReading civil.Date

	// Leading put the whole plan in doubt: a table has shrunk, or is not tonight's.
	Leading []notice.Notice
	// FromLastGood names the tables that were read from the last good input, wholly or in part.
	FromLastGood []string
	// SetAsideCount counts the rows and files set aside, of which only so many are listed.
	SetAsideCount int
	// Sound is the next run's last good input, but for its settings.
	Sound *lastgood.Input

	setAside      []asideRow
	owed          map[string]civil.Date // by customer: the day from which a replacement settles it
	warningDepots []int                 // for each warning
	depots        []*depot
	weather       []retailer.Weather
	readings      *spool.Spool
	truth         *spool.Spool // nil if there is none
}

// depot is one depot's part of the input, without its readings.
type depot struct {
	retailer.Depot
	customers []*retailer.Customer
	meters    []retailer.Meter
}

// Read checks the input in one pass. Bad input is a *fault.Error with every
// problem; any other error is the storage's, and worth another try.
func Read(ctx context.Context, data store.Store, set settings.Settings, opt Options) (*Source, error) {
	r, err := readRepairing(ctx, data, set, opt, (*reader).readAll)
	if err != nil {
		return nil, err
	}
	return r.source, nil
}

// ReadCalendar returns the working days, reading the closures alone.
func ReadCalendar(ctx context.Context, data store.Store, set settings.Settings) (retailer.Calendar, error) {
	return ReadCalendarWith(ctx, data, set, Options{})
}

// ReadCalendarWith is ReadCalendar with options, so that it can set bad closures aside as Read does.
func ReadCalendarWith(ctx context.Context, data store.Store, set settings.Settings, opt Options) (retailer.Calendar, error) {
	r, err := readRepairing(ctx, data, set, opt, func(r *reader, ctx context.Context) error {
		return r.run(ctx, r.findTables, r.readHolidays)
	})
	if err != nil {
		return retailer.Calendar{}, err
	}
	return r.calendar(), nil
}

// WarningsFor returns the warnings about one depot or the whole company.
func (s *Source) WarningsFor(depotID string) (warnings []fault.Fault) {
	for i, d := range s.warningDepots {
		if d == allDepots || s.depots[d].ID == depotID {
			warnings = append(warnings, s.Warnings[i])
		}
	}
	return warnings
}

// Records returns all that the input holds on one depot.
func (s *Source) Records(depotID string) (retailer.Records, error) {
	d, meters, err := s.load(s.readings.Fill, depotID)
	if err != nil {
		return retailer.Records{}, err
	}
	return d.records(meters, slices.Clone(s.weather)), nil
}

// WithRecords is a quicker Records for a use that alters none of their lists, and keeps none of their readings.
func (s *Source) WithRecords(depotID string, use func(*retailer.Records)) error {
	var giveBack func()
	d, meters, err := s.load(func(depot int, meters []retailer.Meter) (err error) {
		giveBack, err = s.readings.Lend(depot, meters)
		return err
	}, depotID)
	if err != nil {
		return err
	}
	use(new(d.records(meters, s.weather)))
	giveBack()
	return nil
}

// Truth returns a depot's meters with their true daily use, or nil if the
// input has no truth table or it was not asked for.
func (s *Source) Truth(depotID string) ([]retailer.Meter, error) {
	if s.truth == nil {
		return nil, nil
	}
	_, meters, err := s.load(s.truth.Fill, depotID)
	return meters, err
}

func (s *Source) load(fill func(depot int, meters []retailer.Meter) error, depotID string) (*depot, []retailer.Meter, error) {
	i := s.depotAt(depotID)
	if i < 0 {
		return nil, nil, fault.Newf("the settings have no depot %q", depotID)
	}
	d := s.depots[i]
	meters := append([]retailer.Meter{}, d.meters...)
	if err := fill(i, meters); err != nil {
		return nil, nil, fmt.Errorf("reading back the readings of depot %s: %w", depotID, err)
	}
	return d, meters, nil
}

func (d *depot) records(meters []retailer.Meter, weather []retailer.Weather) retailer.Records {
	customers := make([]retailer.Customer, len(d.customers))
	for i, c := range d.customers {
		customers[i] = *c
	}
	return retailer.Records{Depot: d.Depot, Customers: customers, Meters: meters, Weather: weather}
}

// Close frees the temporary files.
func (s *Source) Close() error { return errors.Join(s.readings.Close(), s.truth.Close()) }
