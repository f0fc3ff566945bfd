package activities

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/lpgplan/lpgplan/internal/input"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// deadlineMargin is how long before the first shift a waiting run gives up.
const deadlineMargin = time.Hour

// PrepareInput is a request and the moment that its run was meant for.
type PrepareInput struct {
	Request PlanRequest `json:"request"`
	Nominal time.Time   `json:"nominal"`
}

// Prepared is a request with its dates and limits settled.
type Prepared struct {
	Request PlanRequest `json:"request"`
	// Skip says why there is nothing to plan, if there is not.
	Skip string `json:"skip,omitempty"`
	// Deadline ends any wait for ops. A run that was given its date has none.
	Deadline   time.Time `json:"deadline,omitzero"`
	Depots     []string  `json:"depots"`
	Language   string    `json:"language"`
	Searchable bool      `json:"searchable"`
}

// Prepare reads the settings and the calendar, and works out the day to plan.
func (a *Activities) Prepare(ctx context.Context, in PrepareInput) (Prepared, error) {
	req := in.Request
	if req.Data == "" || req.Out == "" {
		return Prepared{}, fault.Newf(`the input needs "data" and "out", as in {"data": "s3://gas/in", "out": "s3://gas/out", "date": "2024-11-19"}`)
	}
	data, set, err := req.Open(ctx)
	if err != nil {
		return Prepared{}, err
	}
	p := Prepared{Language: set.Language, Searchable: a.searchable(ctx)}
	for _, depot := range set.Depots {
		p.Depots = append(p.Depots, depot.ID)
	}
	for _, id := range req.Depots {
		if !slices.Contains(p.Depots, id) {
			return p, fault.Newf("there is no depot %q; the nearest is %q", id, fault.Nearest(id, p.Depots))
		}
	}
	_, badPolicy := policy.Resolve(req.Policy, set.Tuning())
	req.Limit, err = req.Checked()
	if err := cmp.Or(badPolicy, err); err != nil {
		return p, err
	}
	calendar, err := input.ReadCalendar(ctx, data, set)
	if err != nil {
		return p, err
	}
	if req.Date.IsZero() {
		if err := p.follow(ctx, &req, in.Nominal, calendar, set); err != nil {
			return p, err
		}
	}
	if !calendar.Working(req.Date) {
		return p, fault.Newf("%s, a %s, is not a working day; the next is %s. To deliver on it, change workdays in the settings or the closures table",
			req.Date, req.Date.Weekday(), calendar.Next(req.Date))
	}
	req.AsOf, err = AsOf(calendar, req.Date, req.AsOf)
	p.Request = req
	return p, err
}

// follow dates a request from its run's nominal time. A run on a day off is
// skipped, unless the working day before it left no plan.
func (p *Prepared) follow(ctx context.Context, req *PlanRequest, nominal time.Time, calendar retailer.Calendar, set settings.Settings) error {
	out, err := store.Open(ctx, req.Out)
	if err != nil {
		return err
	}
	zone := set.Location()
	today := civil.DateOf(nominal.In(zone))
	req.Date = calendar.Next(today)
	firstShift := civil.EndOfDay
	for _, truck := range set.Trucks {
		firstShift = min(firstShift, truck.Start)
	}
	p.Deadline = req.Date.At(firstShift, zone).Add(-deadlineMargin)
	if calendar.Working(today) {
		return nil
	}
	planned, err := publish.Current(ctx, out, req.Date)
	if planned != nil {
		p.Skip = fmt.Sprintf("%s is a day off, and %s has its plan", today, req.Date)
	}
	return err
}

// AsOf returns the day whose knowledge a plan for date uses: the one given, or
// else the working day before.
func AsOf(calendar retailer.Calendar, date, given civil.Date) (civil.Date, error) {
	const longestLeadDays = 366
	if given > date || !given.IsZero() && date.Sub(given) > longestLeadDays {
		return 0, fault.Newf("as_of %s must be on or before the delivery date %s, and within a year of it", given, date)
	}
	return cmp.Or(given, calendar.Previous(date)), nil
}

// Open returns the input's store and its checked settings.
func (in Input) Open(ctx context.Context) (store.Store, settings.Settings, error) {
	data, err := store.Open(ctx, in.Data)
	if err != nil {
		return nil, settings.Settings{}, err
	}
	set, err := input.ReadSettings(ctx, data, in.Config)
	if err != nil {
		return nil, set, err
	}
	return data, set, policy.CheckAll(set.Tuning())
}
