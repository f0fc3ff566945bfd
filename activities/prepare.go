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
	"github.com/lpgplan/lpgplan/internal/publish/notify"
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
	// Eve is the start of the working day before the delivery, in the retailer's time zone.
	Eve time.Time `json:"eve,omitzero"`
	// Audience is whom the run tells.
	Audience notify.Audience `json:"audience,omitzero"`
	// KeepRevisionsDays is the setting of that name.
	KeepRevisionsDays int `json:"keep_revisions_days,omitempty"`
}

// Prepare reads the settings and the calendar, and works out the day to plan.
func (a *Activities) Prepare(ctx context.Context, in PrepareInput) (Prepared, error) {
	if in.Request.Data == "" || in.Request.Out == "" {
		return Prepared{}, fault.Newf(`the input needs "data" and "out", as in {"data": "s3://gas/in", "out": "s3://gas/out", "date": "2024-11-19"}`)
	}
	week, err := a.weeks.Read(ctx, in.Request, in.Nominal)
	if err != nil {
		return Prepared{}, err
	}
	p := Prepared{
		Request:           in.Request,
		Depots:            week.Depots(),
		Language:          week.Settings.Language,
		Searchable:        a.searchable(ctx),
		Audience:          notify.Listening(),
		KeepRevisionsDays: week.Settings.KeepRevisionsDays,
	}
	if err := p.checkRequest(week.Settings); err != nil {
		return p, err
	}
	if p.Request.Date.IsZero() {
		if err := p.chooseDate(ctx, week, in.Nominal); err != nil {
			return p, err
		}
	}
	date, calendar := p.Request.Date, week.Calendar
	if !calendar.Working(date) {
		return p, fault.Newf("%s, a %s, is not a working day; the next is %s. To deliver on it, change workdays in the settings or the closures table",
			date, date.Weekday(), calendar.Next(date))
	}
	p.Eve = calendar.Previous(date).At(0, week.Settings.Location())
	p.Request.AsOf, err = AsOf(calendar, date, p.Request.AsOf)
	return p, err
}

// checkRequest checks the depots, the policy and the limit, and fills in the limit's default.
func (p *Prepared) checkRequest(set settings.Settings) (err error) {
	for _, id := range p.Request.Depots {
		if !slices.Contains(p.Depots, id) {
			return fault.Newf("there is no depot %q; the nearest is %q", id, fault.Nearest(id, p.Depots))
		}
	}
	if _, err := policy.Resolve(p.Request.Policy, set.Tuning()); err != nil {
		return err
	}
	p.Request.Limit, err = p.Request.Checked()
	return err
}

// chooseDate dates a request from its run's nominal time. A run on a day off
// plans only the depots that the runs before it failed for, and is skipped if there are none.
func (p *Prepared) chooseDate(ctx context.Context, week Week, nominal time.Time) error {
	today, date := week.Today(nominal), week.NextDelivery(nominal)
	p.Request.Date = date
	p.Deadline = week.FirstShift(date).Add(-deadlineMargin)
	if week.Calendar.Working(today) {
		return nil
	}
	out, err := store.Open(ctx, p.Request.Out)
	if err != nil {
		return err
	}
	inForce, err := publish.Current(ctx, out, date)
	if err != nil || inForce == nil {
		return err
	}
	p.Request.Depots = slices.DeleteFunc(p.Request.Asked(p.Depots), func(depot string) bool {
		part := PartOf(inForce, depot)
		return part.Folder != "" && part.Failure == ""
	})
	if len(p.Request.Depots) == 0 {
		p.Skip = fmt.Sprintf("%s is a day off, and %s has its plan", today, date)
	}
	return nil
}

// PartOf returns a depot's share of a manifest, which may be nil. It is empty if there is none.
func PartOf(m *publish.Manifest, depot string) publish.Part { return m.Part(depot) }

// AsOf returns the day whose knowledge a plan for date uses: the one given, or
// else the working day before.
func AsOf(calendar retailer.Calendar, date, given civil.Date) (civil.Date, error) {
	const longestLeadDays = 366
	tooOld := !given.IsZero() && date.Sub(given) > longestLeadDays
	if given > date || tooOld {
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
