// Package roads has the steps that ask for travel times. They stand apart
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
	customerIDs := day.Shortlist()
	found, err := service.On(&day.Depot, day.Date).Matrix(ctx, day.Points(customerIDs), travel.NearPairs)
	return among(customerIDs, found), err
}

// ForRoutes returns the roads that the day's routes may use: all among its picks
// and the customers on standby, or on a large day those among each truck's own and between neighbours.
func ForRoutes(ctx context.Context, service *travel.Service, day *pipeline.Day, listed list.Result) (pipeline.Roads, error) {
	customerIDs := append(day.Picked(listed.Picks), day.Standby(listed)...)
	service, points := service.On(&day.Depot, day.Date), day.Points(customerIDs)
	if byTruck := day.PlacesByTruck(listed.Picks); byTruck != nil {
		found, err := service.Within(ctx, points, byTruck)
		return among(customerIDs, found), err
	}
	found, err := service.Matrix(ctx, points, travel.AllPairs)
	return among(customerIDs, found), err
}

// ForReplan returns all roads among the customers whom a replan may touch.
func ForReplan(ctx context.Context, service *travel.Service, day *pipeline.Day, customerIDs []string) (pipeline.Roads, error) {
	found, err := service.On(&day.Depot, day.Date).Matrix(ctx, day.Points(customerIDs), travel.AllPairs)
	return among(customerIDs, found), err
}

func among(customerIDs []string, found travel.Result) pipeline.Roads {
	roads := pipeline.Roads{Places: customerIDs, Matrix: found.Matrix, Warnings: found.Warnings}
	for _, point := range found.Far {
		if point > 0 {
			roads.Warnings = append(roads.Warnings, farFromRoad.With(notice.Fields{"customer": customerIDs[point-1]}))
		}
	}
	return roads
}
