package review

import (
	"context"
	"errors"
	"path"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/storage/columnar"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// MostDays is the longest period of one review.
const MostDays = 366

// Load reviews a period from the input in data and the plans in out. It sets bad rows aside,
// as a scheduled run does. A wrong period, or an input that cannot be read, is a *fault.Error.
func Load(ctx context.Context, data, out store.Store, set settings.Settings, from, to civil.Date) (*Review, error) {
	if from > to {
		return nil, fault.Newf("the dates are reversed: from %s is after to %s", from, to)
	}
	if to.Sub(from) >= MostDays {
		return nil, fault.Newf("%s to %s is more than the %d days that one review holds; review each year by itself", from, to, MostDays)
	}
	source, err := input.Read(ctx, data, set, input.Options{SkipBadRows: true})
	if err != nil {
		return nil, err
	}
	defer func() { _ = source.Close() }()
	f := &facts{from: from, to: to, costs: set.Costs, byID: map[string]*retailer.Customer{}, days: map[civil.Date]*plannedDay{}}
	if err := f.loadCustomers(source, set.Depots); err != nil {
		return nil, err
	}
	unread, err := f.loadPlans(ctx, out)
	if err != nil {
		return nil, err
	}
	if err := f.loadForecasts(ctx, out); err != nil {
		return nil, err
	}
	r := f.review()
	r.RowsSetAside, r.UnreadPlans = source.SetAsideCount, append(r.UnreadPlans, unread...)
	return r, nil
}

func (f *facts) loadCustomers(source *input.Source, depots []settings.Depot) error {
	for _, depot := range depots {
		records, err := source.Records(depot.ID)
		if err != nil {
			return err
		}
		f.calendar = records.Depot.Calendar
		for i := range records.Customers {
			c := &records.Customers[i]
			f.customers, f.byID[c.ID] = append(f.customers, c), c
		}
	}
	slices.SortFunc(f.customers, func(a, b *retailer.Customer) int { return strings.Compare(a.ID, b.ID) })
	return nil
}

// loadPlans returns the dates whose plan in force is damaged or gone.
func (f *facts) loadPlans(ctx context.Context, out store.Store) (unread []civil.Date, err error) {
	dates, err := publish.Dates(ctx, out, f.from-lookBackDays, f.to+1)
	if err != nil {
		return nil, err
	}
	for _, date := range dates {
		switch revisions, err := loadRevisions(ctx, out, date); {
		case publish.IsLost(err):
			unread = append(unread, date)
		case err != nil:
			return nil, err
		case len(revisions) > 0:
			f.days[date] = newPlannedDay(revisions)
		}
	}
	return unread, nil
}

// loadRevisions passes over an earlier revision that is lost, since those are pruned in time.
func loadRevisions(ctx context.Context, out store.Store, date civil.Date) (revisions []revision, err error) {
	manifests, err := publish.Revisions(ctx, out, date)
	for i, m := range manifests {
		p, err := publish.ReadPlan(ctx, out, m.Folder)
		if inForce := i == len(manifests)-1; err != nil && (inForce || !publish.IsLost(err)) {
			return nil, err
		} else if err == nil {
			revisions = append(revisions, revision{p, m.Folder})
		}
	}
	return revisions, err
}

// loadForecasts reads the stock tables that a call or a weight is to be set against, and keeps those customers' rows.
func (f *facts) loadForecasts(ctx context.Context, out store.Store) error {
	wanted := map[*foresight]map[string]bool{}
	for _, c := range f.customers {
		dates := f.callDates(c)
		for _, swap := range c.Swaps {
			if swap.Weighed && f.within(swap.Date) {
				dates = append(dates, swap.Date)
			}
		}
		for _, date := range dates {
			if said := f.lastForesight(date); said != nil {
				if wanted[said] == nil {
					wanted[said] = map[string]bool{}
				}
				wanted[said][c.ID] = true
			}
		}
	}
	for said, customers := range wanted {
		rows, err := columnar.Get[stock.Row](ctx, out, path.Join(said.folder, publish.StockFile))
		if err != nil && !errors.Is(err, store.ErrNotFound) {
			return err
		}
		said.stock = map[string][]stock.Row{}
		for _, row := range rows {
			if customers[row.CustomerID] {
				said.stock[row.CustomerID] = append(said.stock[row.CustomerID], row)
			}
		}
	}
	return nil
}
