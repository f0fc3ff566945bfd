package publish

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"path"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/stock"
	"github.com/lpgplan/lpgplan/internal/publish/report"
	"github.com/lpgplan/lpgplan/internal/storage/columnar"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// merge writes the whole company's plan, tables and index page from its depots' files.
func merge(ctx context.Context, out store.Store, m *Manifest) (*plan.Plan, error) {
	whole := &plan.Plan{FormatVersion: plan.FormatVersion, Date: m.Date, Revision: m.Revision}
	var (
		links    []report.DepotLink
		warnings [][]notice.Notice
	)
	for _, part := range m.Depots {
		link := report.DepotLink{ID: part.Depot, Failure: part.Failure}
		switch {
		case part.Folder == "":
			link.Failure = cmp.Or(part.Failure, "it was not asked for")
			whole.Warn(plan.DepotWithoutPlan.With(notice.Fields{"depot": part.Depot, "reason": link.Failure}))
		case part.Failure != "":
			whole.Warn(plan.DepotKeepsPlan.With(notice.Fields{"depot": part.Depot, "reason": part.Failure}))
		}
		if part.Folder != "" {
			p, err := ReadPlan(ctx, out, part.Folder)
			if err != nil {
				return nil, err
			}
			add(whole, p)
			var own []notice.Notice
			for _, n := range p.Said() {
				own = append(own, plan.AtDepot(part.Depot, n))
			}
			warnings = append(warnings, own)
			link.Unplanned = p.Unplanned
			link.Href = path.Join("..", strings.TrimPrefix(part.Folder, dateFolder(m.Date)), ReportFile)
		}
		links = append(links, link)
	}
	whole.Warn(interleave(warnings)...)
	slices.SortStableFunc(whole.Unplanned, plan.ByUrgency)
	dropRepeats(whole)
	slices.SortStableFunc(whole.Coming, func(a, b plan.Workload) int { return a.Date.Sub(b.Date) })

	page, err := report.Index(*whole, links, m.Language)
	if err != nil {
		return nil, err
	}
	return whole, errors.Join(
		store.PutBytes(ctx, out, path.Join(m.Folder, ReportFile), page),
		mergeStock(ctx, out, m.Folder, m.Depots),
		writePlan(ctx, out, m.Folder, *whole),
	)
}

func add(whole, p *plan.Plan) {
	if p.AsOf >= whole.AsOf {
		whole.AsOf, whole.Policy = p.AsOf, p.Policy
	}
	whole.Trips = append(whole.Trips, p.Trips...)
	whole.Breaks = append(whole.Breaks, p.Breaks...)
	whole.Unplanned = append(whole.Unplanned, p.Unplanned...)
	whole.Solves = append(whole.Solves, p.Solves...)
	whole.Tries = append(whole.Tries, p.Tries...)
	whole.Flags = append(whole.Flags, p.Flags...)
	whole.SetAside = append(whole.SetAside, p.SetAside...)
	whole.Assumed = append(whole.Assumed, p.Assumed...)
	whole.Revised = append(whole.Revised, p.Revised...)
	whole.MissingTruckHours += p.MissingTruckHours
	for _, load := range p.Coming {
		i := slices.IndexFunc(whole.Coming, func(w plan.Workload) bool { return w.Date == load.Date })
		if i < 0 {
			i = len(whole.Coming)
			whole.Coming = append(whole.Coming, plan.Workload{Date: load.Date})
		}
		whole.Coming[i] = whole.Coming[i].Plus(load)
	}
}

// dropRepeats lists once what belongs to no one depot, and so is in the plan of
// each: a bad row, and a customer whom a bad row leaves without a depot.
func dropRepeats(whole *plan.Plan) {
	type cell struct {
		row                                    int
		file, column, value, customer, problem string
	}
	whole.SetAside = distinct(whole.SetAside, func(r plan.SetAside) cell { return cell{r.Row, r.File, r.Column, r.Value, r.CustomerID, r.Problem} })
	whole.Unplanned = distinct(whole.Unplanned, func(u plan.Unplanned) string { return u.CustomerID })
}

func distinct[T any, K comparable](items []T, identity func(T) K) []T {
	seen := map[K]bool{}
	return slices.DeleteFunc(items, func(item T) bool {
		repeated := seen[identity(item)]
		seen[identity(item)] = true
		return repeated
	})
}

// interleave takes each depot's first warning, then each one's second, so the gravest stay on top.
func interleave(lists [][]notice.Notice) []notice.Notice {
	var all []notice.Notice
	for rank := 0; ; rank++ {
		before := len(all)
		for _, list := range lists {
			if rank < len(list) {
				all = append(all, list[rank])
			}
		}
		if len(all) == before {
			return all
		}
	}
}

// mergeStock joins the depots' stock tables, holding one depot's rows at a time.
func mergeStock(ctx context.Context, out store.Store, folder string, parts []Part) error {
	var file bytes.Buffer
	w, err := columnar.NewWriter[stock.Row](&file)
	if err != nil {
		return err
	}
	for _, part := range parts {
		if part.Folder == "" {
			continue
		}
		rows, err := columnar.Get[stock.Row](ctx, out, path.Join(part.Folder, StockFile))
		if err == nil {
			err = w.Write(rows)
		}
		if err != nil {
			return err
		}
	}
	if err := w.Close(); err != nil {
		return err
	}
	return store.PutBytes(ctx, out, path.Join(folder, StockFile), file.Bytes())
}
