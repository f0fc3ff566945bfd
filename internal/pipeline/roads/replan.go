package roads

import (
	"context"

	"github.com/lpgplan/lpgplan/internal/pipeline"
	"github.com/lpgplan/lpgplan/internal/route/travel"
)

// ForReplan returns all roads among the customers whom a replan may touch.
func ForReplan(ctx context.Context, service *travel.Service, day *pipeline.Day, customerIDs []string) (pipeline.Roads, error) {
	found, err := service.On(&day.Depot, day.Date).Matrix(ctx, day.Points(customerIDs), travel.AllPairs)
	return among(customerIDs, found), err
}
