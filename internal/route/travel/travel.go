// Package travel gives driving times, distances and geometry: on straight
// lines, or on real roads from OSRM or Mapbox. A road service that fails never
// stops a plan: what it did not answer is taken on straight lines, with a warning.
package travel

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

const (
	offMap            notice.Kind = "off_map"
	manyWithoutRoad   notice.Kind = "many_without_road"
	depotOffRoad      notice.Kind = "depot_off_road"
	placesCutOff      notice.Kind = "places_cut_off"
	roadsNotKept      notice.Kind = "roads_not_kept"
	noRoadTimes       notice.Kind = "no_road_times"
	presentTraffic    notice.Kind = "present_traffic"
	nearPairsOnly     notice.Kind = "near_pairs_only"
	someNearPairsOnly notice.Kind = "some_near_pairs_only"
)

// WithoutRoads reports whether a warning says that straight lines stood in for the road service.
func WithoutRoads(n notice.Notice) bool { return n.Kind == noRoadTimes || n.Kind == offMap }

// TokenVariable is the environment variable that holds the Mapbox token.
const TokenVariable = "MAPBOX_ACCESS_TOKEN"

// What a setting left at zero stands for.
const (
	defaultSpeedKmh = 30
	defaultDetour   = 1.3
	defaultMaxSnapM = 1000
)

// Need says which pairs of a matrix must come from the road service.
type Need uint8

const (
	// AllPairs is for a day's routes. It gives a full matrix.
	AllPairs Need = iota
	// NearPairs asks for the legs to and from the depot and between near
	// neighbours, and estimates the rest from them. It is for choosing among
	// many customers, where all pairs would be slow or dear. It gives a sparse matrix.
	NearPairs
)

// ElementsPerTruckDay is about how many legs Mapbox bills for in planning one
// truck's day of some fifty stops, with nothing kept from earlier days.
const ElementsPerTruckDay = 6000

// Result is the travel between a set of points.
type Result struct {
	// Matrix has geo.Unreachable where there is no road, and for every leg of a far point.
	Matrix geo.Matrix
	// Far holds the indexes, in order, of the points that lie too far from any road.
	Far []int
	// Warnings are for the plan. They name no point.
	Warnings []notice.Notice
}

// Service answers for one run, and remembers what it has been told. It is safe
// for concurrent use.
type Service struct {
	straight  geo.Straight
	maxSnapM  float64
	roads     *client // nil on straight lines
	cache     *cache
	zone      *time.Location
	departure string // in RFC 3339; empty asks for none
}

// Transient reports whether the service's answers may be kept no longer than a run needs them.
func Transient(set settings.Travel) bool { return set.Provider == "mapbox" && !set.CacheMapbox }

// New returns the service that the settings name. Road answers are kept
// between runs in the folder "roads" of cache, which may be nil; Mapbox's are
// kept only if the settings allow it.
func New(set settings.Travel, cache store.Store) *Service {
	if Transient(set) {
		cache = nil
	}
	return NewIn(set, cache, "roads")
}

// NewIn is New with the answers kept in a folder of the caller's choice, whatever
// the settings allow. The caller removes that folder if they are Transient.
func NewIn(set settings.Travel, cache store.Store, folder string) *Service {
	s := &Service{
		zone:     settings.Settings{Timezone: set.Timezone}.Location(),
		straight: geo.Straight{SpeedKmh: cmp.Or(set.SpeedKmh, defaultSpeedKmh), Detour: cmp.Or(set.Detour, defaultDetour)},
		maxSnapM: cmp.Or(set.MaxSnapM, defaultMaxSnapM),
	}
	switch set.Provider {
	case "osrm":
		s.roads = newClient(osrm(set))
	case "mapbox":
		s.roads = newClient(mapbox(set))
	default:
		return s
	}
	s.cache = newCache(cache, folder, &s.roads.provider)
	return s
}

// Matrix returns the travel between points, of which the first is the depot.
// The error is ctx's, and nothing else.
func (s *Service) Matrix(ctx context.Context, points []geo.Point, need Need) (Result, error) {
	if need == NearPairs {
		return s.Within(ctx, points, nil)
	}
	found, err := s.Within(ctx, points, [][]int{indexes(points)})
	found.Matrix = found.Matrix.Full()
	return found, err
}

// Within returns a sparse matrix of the legs to and from the depot, between near
// neighbours, and between the points of each group. A road service is asked for no
// other pair, and one that it has not answered is geo.Unreachable, so every leg that
// can be driven is a real one. With no groups, or too many for the service, it gives NearPairs.
func (s *Service) Within(ctx context.Context, points []geo.Point, groups [][]int) (Result, error) {
	if s.roads == nil || len(points) < 2 {
		return Result{Matrix: s.straight.Sparse(points)}, ctx.Err()
	}
	t := newTable(points, s.maxSnapM)
	t.learn(s.cache.recall(ctx, t.places[0]))
	warnings, failure := s.fill(ctx, t, groups)
	if ctx.Err() != nil {
		return Result{}, ctx.Err()
	}
	why := t.offMap()
	if errors.Is(failure, errNoRoad) {
		why = manyWithoutRoad.With(nil)
	}
	if !why.IsZero() {
		warning := offMap.With(notice.Fields{"service": s.roads.name}).Quoting("why", why)
		return Result{Matrix: s.straight.Sparse(points), Warnings: []notice.Notice{warning}}, nil
	}
	legs := geo.Sparse{At: t.asked, Sites: t.sites(), Straight: s.straight}
	switch limited := len(warnings) > 0; {
	case failure != nil:
		warnings = append(warnings, noRoadTimes.With(notice.Fields{"service": s.roads.name, "error": failure.Error()}))
	case len(groups) == 0 || limited:
		legs.Fitted = fit(legs.Sites)
	default:
		legs.ListedOnly = true
	}
	if err := s.cache.keep(ctx, t.places[0], t.fetched, t.lasting); err != nil {
		warnings = append(warnings, roadsNotKept.With(notice.Fields{"error": err.Error()}))
	}
	if s.departure != "" && s.roads.refusesDeparture.Load() {
		warnings = append(warnings, presentTraffic.With(notice.Fields{"service": s.roads.name}))
	}
	return Result{legs.Matrix(), t.farPoints(), warnings}, ctx.Err()
}

// fill asks the road service for what the table lacks, and warns if a limit on
// requests left some of it to be estimated. The depot's legs go first, since
// they show which places no other leg is worth asking for.
func (s *Service) fill(ctx context.Context, t *table, groups [][]int) (warnings []notice.Notice, err error) {
	if err := s.roads.fetch(ctx, t, t.depotTiles(s.roads.limits), s.departure); err != nil || !t.offMap().IsZero() {
		return nil, err
	}
	overLimit := func(kind notice.Kind, requests, limit int) notice.Notice {
		return kind.With(notice.Fields{"places": notice.Int(len(t.places)), "requests": notice.Int(requests), "service": s.roads.name, "limit": notice.Int(limit)})
	}
	var tiles []tile
	for _, group := range groups {
		tiles = append(tiles, t.allTiles(t.reachable(group), s.roads.limits)...)
	}
	neighbours := estimateNeighbours
	if most := s.roads.mostRequests; most > 0 && len(tiles) > most {
		warnings = append(warnings, overLimit(nearPairsOnly, len(tiles), most))
	} else if len(groups) > 0 {
		if err := s.roads.fetch(ctx, t, tiles, s.departure); err != nil {
			return nil, err
		}
		neighbours = routeNeighbours
	}
	tiles = t.nearTiles(t.reachable(indexes(t.asked)), neighbours, s.roads.limits)
	if most := s.roads.mostNearRequests; most > 0 && len(tiles) > most {
		warnings, tiles = append(warnings, overLimit(someNearPairsOnly, len(tiles), most)), tiles[:most]
	}
	return warnings, s.roads.fetch(ctx, t, tiles, s.departure)
}

func indexes[T any](items []T) []int {
	all := make([]int, len(items))
	for i := range all {
		all[i] = i
	}
	return all
}
