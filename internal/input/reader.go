package input

import (
	"context"
	"sync"
	"time"

	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/input/table"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// reader holds what one reading of the input has found so far.
type reader struct {
	data store.Store
	set  settings.Settings
	opt  Options
	zone *time.Location

	log    logbook
	top    []store.Entry
	tables map[*schema.Table]*tableFiles
	source *Source

	titles       map[string][]string    // of the workbooks at the top
	damaged      map[string]fault.Fault // those whose titles cannot be read
	taken        map[string]bool        // the entries at the top that are some table's
	unreadSheets map[string][]string    // by workbook
	matching     sync.Mutex             // guards matchers
	matchers     map[*schema.Table]schema.Matcher
	memo         table.Memo
	heldText     int // bytes
	closedDays   int // that ranges of closures have come to

	// repairs outlive one reading: each sends the reader back to the start.
	repairs map[*schema.Table]*repair
	owed    map[string]civil.Date // by bad row
	asideAt map[asidePlace]int
	// unconfirmed have a visit that may not have been made, on a date that cannot be read.
	unconfirmed []*customer

	depotIndex      map[string]int
	yards           yards
	trucks          directory[retailer.Truck]
	customers       directory[customer]
	meters          directory[meter]
	sortedCustomers []*customer
	sortedMeters    []*meter
	meterList       func() *meterList // once the meters are read
	filling         *spooled          // while the readings or the truth are read
	holidays        []civil.Date
}

func newReader(data store.Store, set settings.Settings, opt Options) *reader {
	r := &reader{data: data, set: set, opt: opt, zone: set.Location(),
		source:  &Source{owed: map[string]civil.Date{}},
		repairs: map[*schema.Table]*repair{}, owed: map[string]civil.Date{}, asideAt: map[asidePlace]int{},
		tables: map[*schema.Table]*tableFiles{}, depotIndex: map[string]int{}, yards: yardsOf(set),
		titles: map[string][]string{}, damaged: map[string]fault.Fault{}, taken: map[string]bool{}, unreadSheets: map[string][]string{},
		matchers:  map[*schema.Table]schema.Matcher{},
		trucks:    newDirectory[retailer.Truck](schema.TruckID, aTruck, theSettings),
		customers: newDirectory[customer](schema.CustomerID, aCustomer, theCustomers),
		meters:    newDirectory[meter](schema.MeterID, aMeter, theMeters),
	}
	r.meterList = sync.OnceValue(r.listMeters)
	for _, t := range schema.Tables {
		r.tables[t] = &tableFiles{Table: t}
	}
	for i, d := range set.Depots {
		r.depotIndex[d.ID] = i
		r.source.depots = append(r.source.depots, &depot{Depot: retailer.Depot{
			ID: d.ID, At: geo.Point{Lat: d.Lat, Lon: d.Lon}, ReloadMin: d.ReloadMin, Timezone: set.Timezone,
			M3PerKg: set.M3PerKg, ShareParkingM: set.Service.ShareParkingM, StopMin: set.Service.StopMin,
			UsualTruckPriceMin: set.UsualTruckPriceMin,
		}})
	}
	for _, t := range set.Trucks {
		r.trucks.byID[t.ID] = &retailer.Truck{
			ID: t.ID, Shift: civil.Window{Start: t.Start, End: t.End}, PayloadKg: t.PayloadKg, MaxTrips: t.MaxTrips, Deck: t.Deck,
			BreakMin: t.Break.Min, BreakWindow: civil.Window{Start: t.Break.From, End: t.Break.To},
		}
	}
	return r
}

// readAll notes faults in the log and goes on. It fails only when the storage does.
func (r *reader) readAll(ctx context.Context) error {
	err := r.run(ctx, r.findTables, r.requireTables, r.readCustomers, r.readMeters, r.readReadings,
		r.readReplacements, r.readSightings, r.readWeather, r.readClosures, r.readOverrides, r.readTruth, r.nameUnread)
	if err != nil {
		return err
	}
	r.doubtFarDates()
	r.markUnconfirmed()
	r.liftLostHolds()
	r.assemble()
	r.settleSetAside()
	r.recordSound()
	r.source.Warnings, r.source.warningDepots = r.log.warnings.list()
	r.source.warnOfUnlisted()
	return nil
}

func (r *reader) run(ctx context.Context, steps ...func(context.Context) error) error {
	for _, step := range steps {
		if err := step(ctx); err != nil {
			return err
		}
		if err := r.judgeTables(); err != nil {
			return err
		}
	}
	return nil
}

// unknownOn reports whether what is known from day on came too late to be seen.
func (r *reader) unknownOn(day civil.Date) bool { return !r.opt.Until.IsZero() && day > r.opt.Until }

// assemble gives each depot its calendar, trucks and customers.
func (r *reader) assemble() {
	calendar := r.calendar()
	for _, d := range r.source.depots {
		d.Calendar = calendar
	}
	for _, t := range r.set.Trucks {
		d := r.source.depots[r.depotIndex[t.Depot]]
		truck := *r.trucks.byID[t.ID]
		truck.Closures = sortedDates(truck.Closures)
		d.Trucks = append(d.Trucks, truck)
	}
	for _, c := range r.sortedCustomers {
		c.Closures = sortedDates(c.Closures)
		if !r.customers.partial {
			r.doubtCustomer(c)
		}
		d := r.source.depots[c.depot]
		d.customers = append(d.customers, &c.Customer)
	}
	r.doubtDepots()
}
