package desk

import (
	"context"
	"errors"
	"path"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/stock"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/publish/report"
	"github.com/lpgplan/lpgplan/internal/storage/columnar"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// partInForce returns a depot's share of a date's plan. It has no folder if there is none.
func (d *Desk) partInForce(ctx context.Context, date civil.Date, depot string) (publish.Part, error) {
	manifest, err := publish.Current(ctx, d.out, date)
	return manifest.Part(depot), err
}

func (d *Desk) planIn(ctx context.Context, folder string) (*plan.Plan, error) {
	return d.plans.Get(ctx, folder, func(ctx context.Context) (*plan.Plan, error) { return publish.ReadPlan(ctx, d.out, folder) })
}

// dayIn returns what the report of a part was made from, or nil if it has no plan. It is shared, and must not be changed.
func (d *Desk) dayIn(r *request, part publish.Part) (*reported, error) {
	if part.Folder == "" {
		return nil, nil
	}
	return d.days.Get(r.Context(), part.Folder, func(ctx context.Context) (*reported, error) {
		day, err := publish.ReadDay(ctx, d.out, part.Folder)
		if errors.Is(err, store.ErrNotFound) {
			return d.rebuildDay(ctx, r, part)
		}
		return newReported(day), err
	})
}

// rebuildDay serves a revision of an earlier release, from its plan, its stock table and the present input.
func (d *Desk) rebuildDay(ctx context.Context, r *request, part publish.Part) (*reported, error) {
	p, err := d.planIn(ctx, part.Folder)
	if err != nil {
		return nil, err
	}
	forecasts, err := d.stockIn(ctx, part.Folder)
	if err != nil {
		return nil, err
	}
	known, err := d.recordsOf(ctx, r, "")
	if err != nil {
		return nil, err
	}
	day := report.Day{Plan: *p}
	day.Depots = append(day.Depots, known.Depot)
	meters := map[string][]plan.Status{}
	for _, m := range known.Meters {
		day.Meters = append(day.Meters, report.Meter{ID: m.ID, CustomerID: m.CustomerID, Smart: m.Smart})
		meters[m.CustomerID] = append(meters[m.CustomerID], plan.Status{Smart: m.Smart, LastRead: lastRead(m, p.AsOf)})
	}
	for _, c := range known.Customers {
		rows := forecasts[c.ID]
		if len(rows) == 0 {
			continue
		}
		var status plan.Status
		if own := meters[c.ID]; len(own) > 0 {
			status = slices.MinFunc(own, func(a, b plan.Status) int { return a.LastRead.Sub(b.LastRead) })
		}
		status.CustomerID, status.Risk, status.Class = c.ID, rows[0].Risk, rows[0].Class
		status.RemainingKg, status.RemainingP05Kg, status.RemainingP95Kg = rows[0].RemainingKg, rows[0].RemainingP05Kg, rows[0].RemainingP95Kg
		status.StandbyKg, status.EmptyOn = c.ReserveKg(), emptyOn(rows)
		day.Customers, day.Statuses = append(day.Customers, c.KnownOn(p.AsOf)), append(day.Statuses, status)
	}
	return newReported(day), nil
}

func emptyOn(rows []stock.Row) civil.Date {
	outlook := stock.Outlook{First: rows[0].Date}
	for _, row := range rows {
		outlook.ExpectedKg = append(outlook.ExpectedKg, row.RemainingKg)
	}
	return outlook.EmptyOn()
}

// stockIn returns a revision's forecast, by customer and then by date.
func (d *Desk) stockIn(ctx context.Context, folder string) (map[string][]stock.Row, error) {
	return d.stocks.Get(ctx, folder, func(ctx context.Context) (map[string][]stock.Row, error) {
		rows, err := columnar.Get[stock.Row](ctx, d.out, path.Join(folder, publish.StockFile))
		byCustomer := map[string][]stock.Row{}
		for _, row := range rows {
			byCustomer[row.CustomerID] = append(byCustomer[row.CustomerID], row)
		}
		return byCustomer, err
	})
}
