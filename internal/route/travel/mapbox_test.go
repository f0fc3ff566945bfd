package travel

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/test/testkit"
)

func TestMapboxTilesKeepToItsLimits(t *testing.T) {
	m := newStandIn(t)
	for _, m.set.Profile = range []string{"", "mapbox/driving-traffic"} {
		for _, n := range []int{0, 1, 2, 3, 11, 12, 25, 26, 27, 38, 61} {
			points := scatter(uint64(n), n)
			wantGrid(t, matrix(t, m.service(nil), points, AllPairs), points)
			requests, elements := m.bill()
			if elements > n*n+2 { // a lone leg to or from the depot is padded
				t.Errorf("%d points were billed as %d elements", n, elements)
			}
			t.Logf("profile %q, %d points: %d requests, %d elements", m.set.Profile, n, requests, elements)
		}
	}
}

func TestNearPairsAreFewAndTheRestEstimated(t *testing.T) {
	m, points := newStandIn(t), scatter(1, 301)
	got := matrix(t, m.service(nil), points, NearPairs)
	requests, elements := m.bill()
	var apart, total float64
	for i, from := range points {
		closest := 0
		for j, to := range points {
			seconds, _ := gridLeg(from, to)
			miss := float64(got.Matrix.Time(i, j)) - seconds
			apart, total = apart+max(miss, -miss), total+seconds
			if (i == 0 || j == 0) && miss != 0 {
				t.Fatalf("the depot's leg %d to %d is a guess", i, j)
			}
			if j != i && geo.Km(from, to) < geo.Km(from, points[closest]) {
				closest = j
			}
		}
		if seconds, _ := gridLeg(from, points[closest]); got.Matrix.Time(i, closest) != int(seconds) {
			t.Fatalf("the leg from %d to its neighbour is a guess", i)
		}
	}
	t.Logf("%d requests, %d elements, error %.1f%%", requests, elements, 100*apart/total)
	if elements > 20*301 || apart/total > 0.12 || len(got.Warnings) > 0 {
		t.Errorf("too dear or too far off; warnings: %q", got.Warnings)
	}
	if all := matrix(t, m.service(nil), points, AllPairs); len(all.Warnings) != 1 || !slices.Equal(all.Matrix.Seconds, got.Matrix.Full().Seconds) {
		t.Errorf("all pairs of so many points were not cut down to near pairs: %q", all.Warnings)
	}
}

func TestPointsWithNoRoadSpoilNoOthers(t *testing.T) {
	m, points := newStandIn(t), scatter(2, 40)
	m.atSea, m.offshore = points[7], points[30]
	wantGrid(t, matrix(t, m.service(nil), points, AllPairs), points, 7, 30)
	m.atSea = points[0]
	wantStraight(t, matrix(t, m.service(nil), points, AllPairs), points, "no road")
}

func TestMapboxPathIsAskedForInParts(t *testing.T) {
	m, points := newStandIn(t), scatter(3, 60)
	path, err := m.service(nil).Path(t.Context(), points)
	if requests, _ := m.bill(); err != nil || !slices.Equal(path, points) || requests != 3 {
		t.Errorf("%d requests gave %d points; %v", requests, len(path), err)
	}
}

func TestPassingFailuresAreRetried(t *testing.T) {
	m, points := newStandIn(t), scatter(4, 2)
	reset := time.Now().Add(2 * time.Second).Truncate(time.Second)
	m.hijack = func(n int, w http.ResponseWriter, _ *http.Request) bool {
		switch {
		case n == 1:
			w.WriteHeader(http.StatusBadGateway)
		case n == 2:
			fmt.Fprint(w, `{"code": "Ok", "dura`)
		case time.Now().Before(reset):
			w.Header().Set("X-Rate-Limit-Reset", strconv.FormatInt(reset.Unix(), 10))
			w.WriteHeader(http.StatusTooManyRequests)
		default:
			return false
		}
		return true
	}
	wantGrid(t, matrix(t, m.service(nil), points, AllPairs), points)
}

func TestLastingFailuresGiveStraightLinesAndHideTheToken(t *testing.T) {
	points := scatter(5, 30)
	for warning, answer := range map[string]http.HandlerFunc{
		"HTTP 503": func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusServiceUnavailable) },
		"HTTP 302": func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, r.URL.String(), http.StatusFound) },
		"HTTP 401 [token] is wrong in access_token=[token]": func(w http.ResponseWriter, r *http.Request) {
			w.WriteHeader(http.StatusUnauthorized)
			fmt.Fprintf(w, `{"message": "%s is wrong in %s"}`, testToken, r.URL.RawQuery)
		},
		"HTTP 429": func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Retry-After", "3600")
			w.WriteHeader(http.StatusTooManyRequests)
		},
		"could not be read": func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "<html>") },
		"not of the size":   func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, `{"code": "Ok", "durations": [[1]]}`) },
		"no answer came":    func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() },
	} {
		m := newStandIn(t)
		m.hijack = func(_ int, w http.ResponseWriter, r *http.Request) bool { answer(w, r); return true }
		s := m.service(nil)
		if warning == "no answer came" {
			s.roads.patience.attempt = 20 * time.Millisecond
		}
		got := matrix(t, s, points, AllPairs)
		wantStraight(t, got, points, warning)
		if strings.Contains(got.Warnings[0].String(), "never") {
			t.Errorf("the token shows in %q", got.Warnings)
		}
		// A service that has just failed is left alone.
		s.roads.http = nil
		if path, err := s.Path(t.Context(), points); path != nil || err != nil {
			t.Errorf("%s: path %v, %v", warning, path, err)
		}
	}
}

func TestAServiceThatCannotBeAsked(t *testing.T) {
	m, points := newStandIn(t), scatter(6, 3)
	m.set.URL = "http://" + testkit.Address(t)
	got := matrix(t, m.service(nil), points, AllPairs)
	if wantStraight(t, got, points, "refused"); strings.Contains(got.Warnings[0].String(), "never") {
		t.Errorf("the token shows in %q", got.Warnings)
	}
	t.Setenv(TokenVariable, "")
	wantStraight(t, matrix(t, m.service(nil), points, AllPairs), points, TokenVariable+" is not set")
}

func TestCancellingIsAnErrorAndNoFallback(t *testing.T) {
	m := newStandIn(t)
	ctx, cancel := context.WithCancel(t.Context())
	m.hijack = func(_ int, _ http.ResponseWriter, r *http.Request) bool { cancel(); <-r.Context().Done(); return true }
	_, err := m.service(nil).Matrix(ctx, scatter(7, 5), AllPairs)
	_, pathErr := m.service(nil).Path(ctx, scatter(7, 5))
	if !errors.Is(err, context.Canceled) || !errors.Is(pathErr, context.Canceled) {
		t.Errorf("got %v and %v", err, pathErr)
	}
}

func TestRunsShareTheRateLimit(t *testing.T) {
	m, points := newStandIn(t), scatter(8, 10)
	m.minute = time.Hour
	for range 20 {
		wantGrid(t, matrix(t, m.service(nil), points, AllPairs), points)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	_, err := m.service(nil).Matrix(ctx, points, AllPairs)
	if requests, _ := m.bill(); requests != 60 || !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("%d requests within the window, then %v", requests, err)
	}
}

func TestGateOpensAsTheWindowMovesOn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var (
			g       gate
			waiting sync.WaitGroup
		)
		start, waited := time.Now(), make([]time.Duration, 5)
		for i := range waited {
			waiting.Go(func() {
				if err := g.pass(t.Context(), 2, time.Minute); err == nil {
					waited[i] = time.Since(start)
				}
			})
		}
		waiting.Wait()
		if slices.Sort(waited); !slices.Equal(waited, []time.Duration{0, 0, time.Minute, time.Minute, 2 * time.Minute}) {
			t.Errorf("waited %v", waited)
		}
	})
}
