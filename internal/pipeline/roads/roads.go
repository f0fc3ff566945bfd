// Package roads has the two steps that ask for travel times. They stand apart
// from package pipeline, which needs no network and no store.
package roads

import (
	"context"

	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/pipeline"
	"github.com/lpgplan/lpgplan/internal/route/travel"
)

const farFromRoad notice.Kind = "far_from_road"

// ForList returns the customers whom the list might pick, with the roads between near ones.
func ForList(ctx context.Context, service *travel.Service, day *pipeline.Day) (pipeline.Roads, error) {
	return fetch(ctx, service, day, day.Shortlist(), travel.NearPairs)
}

// ForRoutes returns all roads among the day's picks and the customers on standby.
func ForRoutes(ctx context.Context, service *travel.Service, day *pipeline.Day, listed list.Result) (pipeline.Roads, error) {
	return fetch(ctx, service, day, append(day.Picked(listed.Picks), day.Standby(listed)...), travel.AllPairs)
}

func fetch(ctx context.Context, service *travel.Service, day *pipeline.Day, customerIDs []string, need travel.Need) (pipeline.Roads, error) {
	found, err := service.On(&day.Depot, day.Date).Matrix(ctx, day.Points(customerIDs), need)
	roads := pipeline.Roads{Places: customerIDs, Matrix: found.Matrix, Warnings: found.Warnings}
	for _, point := range found.Far {
		if point > 0 {
			roads.Warnings = append(roads.Warnings, farFromRoad.With(notice.Fields{"customer": customerIDs[point-1]}))
		}
	}
	return roads, err
}
