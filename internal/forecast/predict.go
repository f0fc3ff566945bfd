package forecast

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/lpgplan/lpgplan/internal/forecast/daily"
	"github.com/lpgplan/lpgplan/internal/forecast/paper"
	"github.com/lpgplan/lpgplan/internal/forecast/pooled"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

const (
	// OutlookDays is the length of every outlook.
	OutlookDays = 29
	// maxLeadDays is the furthest that a delivery date may lie after the snapshot.
	maxLeadDays = 366
)

var errOtherSnapshot = errors.New("the estimates were not made from this snapshot with this method: extrapolate again")

// Predict returns an outlook from date on for each customer of the snapshot, in
// order. The estimates are those that Extrapolate gave for snap and p.
func Predict(ctx context.Context, snap *retailer.Snapshot, estimates []Estimate, date civil.Date, p Params) ([]stock.Outlook, []plan.Flag, error) {
	future, err := Foresee(ctx, snap, estimates, date, p)
	if err != nil {
		return nil, nil, err
	}
	outlooks, flags := future.Outlooks(snap, estimates)
	return outlooks, flags, nil
}

// Future is the costly half of Predict: the meters' coming use, which does not
// depend on any replacement. One of Paper and Pooled is set.
type Future struct {
	Date   civil.Date
	Paper  []paper.Path
	Pooled *pooled.Forecast
}

// Foresee forecasts the meters' use for outlooks that start on date.
func Foresee(ctx context.Context, snap *retailer.Snapshot, estimates []Estimate, date civil.Date, p Params) (*Future, error) {
	lead := date.Sub(snap.AsOf)
	if lead < 0 || lead > maxLeadDays {
		return nil, fmt.Errorf("cannot forecast %s as of %s: the date must lie 0 to %d days later", date, snap.AsOf, maxLeadDays)
	}
	panel := daily.New(snap)
	if !slices.EqualFunc(estimates, panel.Meters, func(e Estimate, m daily.Meter) bool {
		return e.MeterID == m.ID && e.First.Add(len(e.DailyM3)) == snap.AsOf && (e.Rule == Pooled) == (p.Method == Pooled)
	}) {
		return nil, errOtherSnapshot
	}
	future := &Future{Date: date}
	var err error
	if p.Method == Pooled {
		doubts := make([][]pooled.Doubt, len(estimates))
		for i := range estimates {
			doubts[i] = estimates[i].Doubts
		}
		future.Pooled, err = pooled.Foresee(ctx, panel, snap, doubts, lead+OutlookDays)
	} else {
		future.Paper, err = predictPaper(ctx, panel, estimates, lead+OutlookDays, p)
	}
	return future, err
}

// Outlooks is the cheap half of Predict. The snapshot and estimates are those
// given to Foresee, except that customers may have gained later replacements.
func (f *Future) Outlooks(snap *retailer.Snapshot, estimates []Estimate) ([]stock.Outlook, []plan.Flag) {
	panel := daily.New(snap)
	if f.Pooled != nil {
		return f.pooledOutlooks(snap, panel, estimates)
	}
	outlooks := make([]stock.Outlook, len(panel.Sites))
	var flags []plan.Flag
	for i, site := range panel.Sites {
		a := openAccount(snap, panel, site, estimates, f.Date)
		outlooks[i] = a.paperOutlook(f.Paper[site.From:site.To])
		flags = append(flags, a.flags()...)
	}
	return outlooks, flags
}

func predictPaper(ctx context.Context, panel *daily.Panel, estimates []Estimate, days int, p Params) ([]paper.Path, error) {
	index := make(map[string]int, len(estimates))
	for i, e := range estimates {
		index[e.MeterID] = i
	}
	meters := make([]paper.Meter, len(estimates))
	for i, e := range estimates {
		meters[i].Rule = paper.Rule(e.Rule)
		for k, id := range e.Neighbours {
			meters[i].Neighbours = append(meters[i].Neighbours, paper.Neighbour{Meter: index[id], Weight: e.Weights[k]})
		}
	}
	return paper.Predict(ctx, panel, meters, days, p.PaperConfig(), p.ProviderTrend)
}
