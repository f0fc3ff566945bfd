package activities

import (
	"context"
	"fmt"

	"github.com/lpgplan/lpgplan/internal/forecast"
	"github.com/lpgplan/lpgplan/internal/model/stock"
	"github.com/lpgplan/lpgplan/internal/storage/work"
)

// Extrapolate brings each meter's use up to as_of.
func (a *Activities) Extrapolate(ctx context.Context, job Job) (Step, error) {
	files, brief := job.open(ctx)
	snap := brief.snapshot(files)
	if files.Err() != nil {
		return Step{}, files.Err()
	}
	estimates, notices := forecast.Extrapolate(snap, brief.Policy.Forecast)
	job.Estimates = work.Save(files, "estimates", estimates...)
	job.flag(files, notices)
	behind := 0
	for i := range snap.Meters {
		if snap.Meters[i].LastRead() < snap.AsOf {
			behind++
		}
	}
	return Step{job, fmt.Sprintf("%d meters not read up to %s", behind, snap.AsOf)}, files.Err()
}

// Forecast gives each customer's stock, and its spread, for the coming days.
func (a *Activities) Forecast(ctx context.Context, job Job) (Step, error) {
	files, brief := job.open(ctx)
	snap, estimates := brief.snapshot(files), work.Load(files, job.Estimates)
	if files.Err() != nil {
		return Step{}, files.Err()
	}
	outlooks, notices, err := forecast.Predict(ctx, snap, estimates, brief.Date, brief.Policy.Forecast)
	if err != nil {
		return Step{}, err
	}
	job.Outlooks = work.Save(files, "outlooks", outlooks...)
	job.flag(files, notices)
	return Step{job, fmt.Sprintf("stock of %d customers", len(outlooks))}, files.Err()
}

// Risk rates each customer's risk of running out.
func (a *Activities) Risk(ctx context.Context, job Job) (Step, error) {
	files, _, day := job.day(ctx)
	if files.Err() != nil {
		return Step{}, files.Err()
	}
	day.Rate()
	job.Ratings = work.Save(files, "ratings", day.Ratings...)
	count := map[stock.Class]int{}
	for i := range day.Ratings {
		_, class := day.Ratings[i].On(day.Date)
		count[class]++
	}
	return Step{job, fmt.Sprintf("%d high, %d moderate, %d low", count[stock.High], count[stock.Moderate], count[stock.Low])}, files.Err()
}
