package travel

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

const testToken = "pk.test+token/never=shown"

// standIn plays Mapbox on loopback, and fails the test on any request that
// breaks its documented limits.
type standIn struct {
	t   *testing.T
	set settings.Travel
	// minute is the window of the rate limit. Unless a test is about that, it is next to nothing.
	minute time.Duration
	// hijack may answer the nth request in its own way.
	hijack func(n int, w http.ResponseWriter, r *http.Request) bool
	// atSea makes any request that holds it fail as a whole. offshore has null cells.
	atSea, offshore geo.Point

	mu       sync.Mutex
	arrivals []time.Time
	elements int
}

func newStandIn(t *testing.T) *standIn {
	m := &standIn{t: t, minute: time.Nanosecond}
	server := httptest.NewServer(m)
	t.Cleanup(server.Close)
	t.Cleanup(gates.Clear) // the next test may get the same port
	t.Setenv(TokenVariable, testToken)
	m.set = settings.Travel{Provider: "mapbox", URL: server.URL}
	return m
}

// service returns a new run's service, with short pauses and no time-outs.
func (m *standIn) service(cache store.Store) *Service {
	s := New(m.set, cache)
	p := &s.roads.patience
	p.attempt, p.retries, p.backoff, p.minute = time.Minute, time.Minute, time.Millisecond, m.minute
	return s
}

// bill returns the requests and elements since the last bill.
func (m *standIn) bill() (requests, elements int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	requests, elements, m.arrivals, m.elements = len(m.arrivals), m.elements, nil, 0
	return requests, elements
}

// gridLeg drives on a street grid, more slowly to the north.
func gridLeg(from, to geo.Point) (seconds, metres float64) {
	eastKm, northKm := geo.Project(from, to)
	metres = math.Round(1000 * (math.Abs(eastKm) + math.Abs(northKm)))
	return math.Round(metres/10 + 20*max(northKm, 0)), metres
}

// scatter returns points within about ten kilometres.
func scatter(seed uint64, n int) []geo.Point {
	rng, points := rand.New(rand.NewPCG(seed, 0)), make([]geo.Point, n)
	for i := range points {
		points[i] = place{35_700_000 + rng.Int32N(100_000), 140_100_000 + rng.Int32N(100_000)}.point()
	}
	return points
}

func (m *standIn) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	m.mu.Lock()
	m.arrivals = append(m.arrivals, time.Now())
	n := len(m.arrivals)
	const perMinute = 60
	if n > perMinute && m.arrivals[n-1].Sub(m.arrivals[n-1-perMinute]) < m.minute {
		m.t.Errorf("request %d is over the rate limit", n)
	}
	m.mu.Unlock()
	if m.hijack != nil && m.hijack(n, w, r) {
		return
	}
	answer, err := m.answer(r)
	if err != nil {
		m.t.Errorf("Mapbox would refuse %s: %v", r.URL, err)
		w.WriteHeader(http.StatusUnprocessableEntity)
		answer = map[string]any{"code": "InvalidInput", "message": err.Error()}
	}
	_ = json.NewEncoder(w).Encode(answer) // the client may have gone
}

func (m *standIn) answer(r *http.Request) (map[string]any, error) {
	at := strings.LastIndex(r.URL.Path, "/")
	endpoint, query := r.URL.Path[:at], r.URL.Query()
	var points []geo.Point
	for pair := range strings.SplitSeq(r.URL.Path[at+1:], ";") {
		var p geo.Point
		if _, err := fmt.Sscanf(pair, "%f,%f", &p.Lon, &p.Lat); err != nil || math.Abs(p.Lat) > 90 {
			return nil, fmt.Errorf("%s is not lon,lat", pair)
		}
		points = append(points, p)
	}
	options, most := []string{"access_token", "annotations", "sources", "destinations"}, 25
	switch endpoint {
	case "/directions-matrix/v1/mapbox/driving":
	case "/directions-matrix/v1/mapbox/driving-traffic":
		options, most = append(options, "depart_at"), 10
	case "/directions/v5/mapbox/driving":
		options = []string{"access_token", "continue_straight", "geometries", "overview"}
	default:
		return nil, fmt.Errorf("there is no %s", endpoint)
	}
	for name := range query {
		if !slices.Contains(options, name) {
			return nil, fmt.Errorf("there is no option %s", name)
		}
	}
	switch {
	case query.Get("access_token") != testToken || len(points) < 2 || len(points) > most:
		return nil, fmt.Errorf("a wrong token, or %d coordinates", len(points))
	case slices.Contains(points, m.atSea):
		return map[string]any{"code": "NoRoute"}, nil
	case query.Has("sources"):
		return m.table(points, query.Get("sources"), query.Get("destinations"))
	}
	var line [][2]float64
	for _, p := range points {
		line = append(line, [2]float64{p.Lon, p.Lat})
	}
	return map[string]any{"code": "Ok", "routes": []any{map[string]any{"geometry": map[string]any{"coordinates": line}}}}, nil
}

func (m *standIn) table(points []geo.Point, sourceList, destinationList string) (map[string]any, error) {
	used := map[int]bool{}
	pick := func(list string) (picked []geo.Point) {
		for text := range strings.SplitSeq(list, ";") {
			i, _ := strconv.Atoi(text)
			picked, used[i] = append(picked, points[i]), true
		}
		return picked
	}
	sources, destinations := pick(sourceList), pick(destinationList)
	if len(sources)*len(destinations) < 2 || len(used) < len(points) {
		return nil, fmt.Errorf("%d by %d, of %d coordinates", len(sources), len(destinations), len(points))
	}
	durations, distances := make([][]*float64, len(sources)), make([][]*float64, len(sources))
	for row, from := range sources {
		durations[row], distances[row] = make([]*float64, len(destinations)), make([]*float64, len(destinations))
		for column, to := range destinations {
			if seconds, metres := gridLeg(from, to); from != m.offshore && to != m.offshore {
				durations[row][column], distances[row][column] = &seconds, &metres
			}
		}
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.elements += len(sources) * len(destinations)
	return map[string]any{
		"code": "Ok", "durations": durations, "distances": distances,
		"sources": make([]waypoint, len(sources)), "destinations": make([]waypoint, len(destinations)),
	}, nil
}

// wantGrid fails unless every leg but those of the lost points is the stand-in's.
func wantGrid(t *testing.T, got Result, points []geo.Point, lost ...int) {
	t.Helper()
	want := geo.NewMatrix(len(points))
	for i, from := range points {
		for j, to := range points {
			seconds, metres := gridLeg(from, to)
			if i != j && (slices.Contains(lost, i) || slices.Contains(lost, j)) {
				seconds, metres = geo.Unreachable, geo.Unreachable
			}
			want.Set(i, j, seconds, metres)
		}
	}
	if !slices.Equal(got.Matrix.Seconds, want.Seconds) || !slices.Equal(got.Matrix.Metres, want.Metres) || len(got.Warnings) > 0 {
		t.Errorf("the matrix of %d points is not the service's; warnings: %q", len(points), got.Warnings)
	}
}
