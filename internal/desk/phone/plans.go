package phone

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/lpgplan/lpgplan/internal/desk/memo"
	"github.com/lpgplan/lpgplan/internal/input"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/publish/driverlink"
	"github.com/lpgplan/lpgplan/internal/publish/report"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// plansKept is how many stay in memory: a few days' revisions of many depots.
const plansKept = 256

// depotPlan is what phones need of one revision of a depot's plan.
type depotPlan struct {
	depot, revision, language string
	date                      civil.Date
	zone                      *time.Location
	sizesKg                   []float64 // the largest first
	replan                    plan.Revised
	sheets                    map[string]*report.DriverSheet
}

// plans reads each revision once, as a published one never changes.
type plans struct {
	from     Config
	byFolder *memo.Cache[*depotPlan]
}

// inForce returns the plan in force of the depot that has a pass's truck.
func (p *plans) inForce(ctx context.Context, pass driverlink.Pass) (*depotPlan, error) {
	manifest, err := publish.Current(ctx, p.from.Out, pass.Date)
	if err != nil {
		return nil, err
	}
	if manifest == nil {
		return nil, errNoPlan
	}
	for _, part := range manifest.Depots {
		if part.Folder == "" {
			continue
		}
		found, err := p.in(ctx, part.Depot, part.Folder)
		if err != nil || found.sheets[pass.Truck] != nil {
			return found, err
		}
	}
	return nil, errNoPlan
}

// stop returns a customer's line on a truck's sheet. An earlier revision's will
// do, since a phone with no signal goes on with the plan that it has.
func (p *plans) stop(ctx context.Context, current *depotPlan, truck, customerID string) (stop report.DriverStop, found bool, err error) {
	if stop, found = current.sheets[truck].Stop(customerID); found {
		return stop, true, nil
	}
	revisions, err := publish.Revisions(ctx, p.from.Out, current.date)
	if err != nil {
		return stop, false, err
	}
	for _, m := range slices.Backward(revisions) {
		folder := m.Part(current.depot).Folder
		if folder == "" {
			continue
		}
		earlier, err := p.in(ctx, current.depot, folder)
		if errors.Is(err, store.ErrNotFound) { // it has been pruned
			continue
		}
		if err != nil {
			return stop, false, err
		}
		if sheet := earlier.sheets[truck]; sheet != nil {
			if stop, found = sheet.Stop(customerID); found {
				break
			}
		}
	}
	return stop, found, nil
}

func (p *plans) in(ctx context.Context, depot, folder string) (*depotPlan, error) {
	return p.byFolder.Get(ctx, folder, func(ctx context.Context) (*depotPlan, error) { return p.load(ctx, depot, folder) })
}

func (p *plans) load(ctx context.Context, depot, folder string) (*depotPlan, error) {
	day, err := publish.ReadDay(ctx, p.from.Out, folder)
	if errors.Is(err, store.ErrNotFound) {
		day, err = p.bareDay(ctx, folder)
	}
	if err != nil {
		return nil, err
	}
	loaded := &depotPlan{depot: depot, revision: day.Plan.Revision, language: day.Language, date: day.Plan.Date, sheets: report.DriverSheets(day)}
	loaded.replan, _ = day.Plan.LastReplan(depot)
	loaded.sizesKg = sizesIn(day.Customers, loaded.sheets)
	loaded.zone, err = time.LoadLocation(day.Depots[0].Timezone)
	return loaded, err
}

// bareDay stands in for the day of an earlier release's revision, which names its customers by ID alone.
func (p *plans) bareDay(ctx context.Context, folder string) (report.Day, error) {
	bare, err := publish.ReadPlan(ctx, p.from.Out, folder)
	if err != nil {
		return report.Day{}, err
	}
	set, err := input.ReadSettings(ctx, p.from.Data, p.from.Config)
	return report.Day{Plan: *bare, Language: set.Language, Depots: []retailer.Depot{{Timezone: set.Timezone}}}, err
}

// sizesIn returns the sizes of cylinder that are in use at a depot.
func sizesIn(customers []retailer.Customer, sheets map[string]*report.DriverSheet) []float64 {
	sizes := map[float64]bool{}
	for i := range customers {
		if c := &customers[i]; len(c.Mixed) == 0 && c.CylinderKg > 0 {
			sizes[c.CylinderKg] = true
		}
	}
	for _, sheet := range sheets {
		for _, trip := range sheet.Trips {
			for _, load := range trip.Loads {
				sizes[load.Kg] = true
			}
		}
	}
	sorted := slices.Sorted(maps.Keys(sizes))
	slices.Reverse(sorted)
	return sorted
}
