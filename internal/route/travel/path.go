package travel

import (
	"context"
	"net/url"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/simplify"

	"github.com/lpgplan/lpgplan/internal/model/geo"
)

// pathToleranceDeg, about three metres, is how far a path may stray from the
// road so as to need fewer points.
const pathToleranceDeg = 3e-5

// Path returns the road through points, in their order, for drawing a trip.
// It is nil on straight lines, and when the service fails or finds no road
// near the points. The error is ctx's, and nothing else.
func (s *Service) Path(ctx context.Context, points []geo.Point) ([]geo.Point, error) {
	places := make([]place, len(points))
	for i, p := range points {
		places[i] = placeOf(p)
	}
	if places = slices.Compact(places); s.roads == nil || len(places) < 2 {
		return nil, ctx.Err()
	}
	var line orb.LineString
	for len(places) > 1 {
		n := min(len(places), s.roads.routePoints)
		part := s.road(ctx, places[:n])
		if part == nil {
			return nil, ctx.Err()
		}
		line, places = append(line, part...), places[n-1:]
	}
	var path []geo.Point
	for _, p := range simplify.DouglasPeucker(pathToleranceDeg).LineString(line) {
		path = append(path, geo.Point{Lat: p.Lat(), Lon: p.Lon()})
	}
	return path, nil
}

// road makes one request for geometry, and returns nil if none can be had.
func (s *Service) road(ctx context.Context, places []place) (line orb.LineString) {
	// A truck may turn round at a stop, as the table assumes.
	query := url.Values{"continue_straight": {"false"}, "overview": {"full"}, "geometries": {"geojson"}}
	r, err := s.roads.get(ctx, s.roads.routePath, s.roads.routesPerMin, places, query, s.departure)
	if err != nil || len(r.Routes) == 0 || slices.ContainsFunc(r.Waypoints, func(w waypoint) bool { return w.Distance > s.maxSnapM }) {
		return nil
	}
	for _, lonLat := range r.Routes[0].Geometry.Coordinates {
		line = append(line, lonLat)
	}
	return line
}
