package activities

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/lpgplan/lpgplan/internal/input"
	"github.com/lpgplan/lpgplan/internal/input/lastgood"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

const (
	settingsFromLastGood notice.Kind = "input_settings_from_last_good"
	notKept              notice.Kind = "input_not_kept"
)

// opened is a request's input with its settings, and what it may fall back on.
type opened struct {
	data, out store.Store // out is nil for a request that has none
	set       settings.Settings
	text      []byte // of the settings
	options   input.Options
	// replaced says why the settings are the last good ones, if they are.
	replaced notice.Notice
}

// openOn reads the settings for a run that may know what was known on day.
func (r PlanRequest) openOn(ctx context.Context, day civil.Date) (*opened, error) {
	in := &opened{options: input.Options{Until: day, SkipBadRows: r.SkipsBadRows()}}
	var err error
	if in.data, err = store.Open(ctx, r.Data); err != nil {
		return nil, err
	}
	if r.Out != "" {
		if in.out, err = store.Open(ctx, r.Out); err != nil {
			return nil, err
		}
		if in.options.LastGood, err = lastgood.Latest(ctx, in.out, day); err != nil {
			return nil, err
		}
	}
	if in.set, in.text, err = input.ReadSettingsText(ctx, in.data, r.Config); err == nil {
		err = policy.CheckAll(in.set.Tuning())
	}
	if err != nil && !in.takeLastGoodSettings(err) {
		if in.options.LastGood != nil { // only then would --skip-bad-rows help
			err = in.advise(ctx, err)
		}
		return nil, err
	}
	if last := in.options.LastGood; last != nil && !sharesDepot(last, in.set) {
		in.options.LastGood = nil
	}
	return in, nil
}

func (in *opened) advise(ctx context.Context, err error) error {
	return input.Advise(ctx, err, in.data, in.set, in.options)
}

func sharesDepot(last *lastgood.Input, set settings.Settings) bool {
	return slices.ContainsFunc(set.Depots, func(d settings.Depot) bool { return slices.Contains(last.Depots, d.ID) })
}

// takeLastGoodSettings reports whether the run can go on with those, after a fault in its input.
func (in *opened) takeLastGoodSettings(cause error) bool {
	bad, isFault := errors.AsType[*fault.Error](cause)
	last := in.options.LastGood
	if !isFault || !in.options.SkipBadRows || last == nil {
		return false
	}
	set, err := settings.Parse(settings.FileName, last.Settings)
	if err != nil {
		return false
	}
	if !slices.Equal(in.text, last.Settings) {
		in.replaced = settingsFromLastGood.With(notice.Fields{"date": cmp.Or(last.SettingsAsOf, last.AsOf).String()}).Quoting("why", bad.Faults[0].Notice())
	}
	in.set, in.text = set, last.Settings
	return true
}

// read reads the tables. Where replacing single tables does not help, the
// fault lies in what they are matched with: the settings, the customers or the meters.
func (in *opened) read(ctx context.Context) (*input.Source, error) {
	source, err := input.Read(ctx, in.data, in.set, in.options)
	if err == nil || !in.takeLastGoodSettings(err) {
		return source, in.advise(ctx, err)
	}
	in.options.SitesFromLastGood = true
	source, again := input.Read(ctx, in.data, in.set, in.options)
	if _, isFault := errors.AsType[*fault.Error](again); isFault {
		return nil, err
	}
	return source, again
}

// keep stores what was sound as the last good input. A plan does not fail for want of that: it says so.
func (in *opened) keep(ctx context.Context, source *input.Source) notice.Notice {
	sound := source.Sound
	sound.Settings = in.text
	if !in.replaced.IsZero() {
		sound.SettingsAsOf = cmp.Or(in.options.LastGood.SettingsAsOf, in.options.LastGood.AsOf)
	}
	if err := sound.Save(ctx, in.data, in.out); err != nil {
		return notKept.With(notice.Fields{"error": err.Error()})
	}
	return notice.Notice{}
}

// Calendar returns the settings and the working days for a run meant for the moment
// nominal. A request that skips bad rows takes the last good ones in place of broken ones.
func (r PlanRequest) Calendar(ctx context.Context, nominal time.Time) (settings.Settings, retailer.Calendar, error) {
	// The retailer's zone is not known yet, and no zone's date is more than a day ahead of UTC's.
	day := civil.DateOf(nominal.UTC()) + 1
	if !r.Date.IsZero() {
		day = cmp.Or(r.AsOf, r.Date-1)
	}
	in, err := r.openOn(ctx, day)
	if err != nil {
		return settings.Settings{}, retailer.Calendar{}, err
	}
	calendar, err := input.ReadCalendarWith(ctx, in.data, in.set, in.options)
	return in.set, calendar, in.advise(ctx, err)
}
