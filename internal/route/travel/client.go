package travel

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

const (
	mostAttempts   = 4
	mostReplyBytes = 32 << 20
	mostErrorRunes = 200
)

// patience is how long a client waits for things.
type patience struct {
	attempt time.Duration // for one reply
	backoff time.Duration // before the second attempt; it doubles after that
	retries time.Duration // no retry starts later than this after the first attempt
	reset   time.Duration // in all, for a rate limit to lift
	rest    time.Duration // before a service that failed is asked again
	minute  time.Duration // the window of the rate limits
}

var usualPatience = patience{
	attempt: 8 * time.Second, backoff: 200 * time.Millisecond, retries: 5 * time.Second,
	reset: 130 * time.Second, rest: time.Minute,
	minute: 61 * time.Second, // a second over, as requests arrive unevenly
}

// reply is the answer to a request for a table or a route.
type reply struct {
	Code    string
	Message string

	Durations, Distances  [][]*float64
	Sources, Destinations []waypoint

	Waypoints []waypoint
	Routes    []struct {
		Geometry struct{ Coordinates [][2]float64 } // lon, lat
	}
}

// waypoint is where a point met the road.
type waypoint struct {
	Distance float64 // metres from the point
}

// Refusals that concern what was asked, not the service.
var (
	errNoRoad    = errors.New("it found no road between the points")
	errDeparture = errors.New("it takes no departure time")
	errTooBig    = errors.New("it allows too few points in a request")
)

var refusalsOfAnOption = []int{http.StatusBadRequest, http.StatusForbidden, http.StatusUnprocessableEntity}

// client makes requests to one road service.
type client struct {
	provider
	patience patience
	http     *http.Client

	// refusesDeparture is set once the service has refused a departure time, which Mapbox allows only some accounts.
	refusesDeparture atomic.Bool

	mu       sync.Mutex
	failure  error
	failedAt time.Time
}

func newClient(p provider) *client {
	// Following a redirect would hand the token on, in the Referer.
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return &client{provider: p, patience: usualPatience, http: &http.Client{CheckRedirect: stay}}
}

// get asks about places, for a departure time if there is one and the service takes it.
func (c *client) get(ctx context.Context, path string, perMin int, places []place, query url.Values, departure string) (*reply, error) {
	if departure == "" || c.refusesDeparture.Load() {
		return c.persist(ctx, path, perMin, places, query)
	}
	query.Set(departureOption, departure)
	r, err := c.persist(ctx, path, perMin, places, query)
	if !errors.Is(err, errDeparture) {
		return r, err
	}
	query.Del(departureOption)
	if r, err = c.persist(ctx, path, perMin, places, query); err == nil {
		c.refusesDeparture.Store(true)
	}
	return r, err
}

// persist makes a request, keeping to the rate limit and retrying what may pass.
// Its errors hold neither the token nor the URL.
func (c *client) persist(ctx context.Context, path string, perMin int, places []place, query url.Values) (*reply, error) {
	if err := c.health(); err != nil {
		return nil, err
	}
	address, gate := c.address(path, places, query), gateFor(c.base+path)
	var failing, limited time.Duration
	for attempt := 1; ; attempt++ {
		if err := gate.pass(ctx, perMin, c.patience.minute); err != nil {
			return nil, err
		}
		started := time.Now()
		r, again, err := c.try(ctx, address)
		if err == nil || ctx.Err() != nil || errors.Is(err, errNoRoad) || errors.Is(err, errTooBig) || errors.Is(err, errDeparture) {
			return r, err
		}
		pause := c.patience.backoff << (attempt - 1)
		pause += rand.N(pause/4 + 1)
		failing, limited = failing+time.Since(started)+pause, limited+again.after
		if !again.worthwhile || attempt == mostAttempts || failing > c.patience.retries || limited > c.patience.reset {
			return nil, c.fail(err)
		}
		if err := sleep(ctx, pause+again.after); err != nil {
			return nil, err
		}
	}
}

func (c *client) address(path string, places []place, query url.Values) string {
	coordinates := make([]string, len(places))
	for i, p := range places {
		at := p.point()
		coordinates[i] = fmt.Sprintf("%.6f,%.6f", at.Lon, at.Lat)
	}
	if c.token != "" {
		query.Set("access_token", c.token)
	}
	return strings.TrimRight(c.base, "/") + "/" + path + "/" + strings.Join(coordinates, ";") + "?" + query.Encode()
}

// retry says whether a failed request may pass if it is made again, and when.
type retry struct {
	worthwhile bool
	after      time.Duration
}

// try makes one request.
func (c *client) try(ctx context.Context, address string) (*reply, retry, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, c.patience.attempt, fmt.Errorf("no answer came in %s", c.patience.attempt))
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, retry{}, err
	}
	request.Header.Set("User-Agent", "lpgplan")
	response, err := c.http.Do(request)
	if err != nil {
		return nil, retry{worthwhile: true}, err
	}
	defer response.Body.Close() //nolint:errcheck // nothing was written
	var r reply
	unreadable := json.NewDecoder(io.LimitReader(response.Body, mostReplyBytes)).Decode(&r)
	status := response.StatusCode
	switch {
	case status == http.StatusOK && unreadable != nil:
		return nil, retry{worthwhile: true}, fmt.Errorf("its answer could not be read: %w", unreadable)
	case status == http.StatusOK && r.Code == "Ok":
		return &r, retry{}, nil
	case r.Code == "NoRoute" || r.Code == "NoSegment" || r.Code == "NoTable":
		return nil, retry{}, errNoRoad
	case r.Code == "TooBig" || status == http.StatusRequestURITooLong:
		return nil, retry{}, errTooBig
	case request.URL.Query().Has(departureOption) && slices.Contains(refusalsOfAnOption, status):
		return nil, retry{}, errDeparture
	}
	again := retry{worthwhile: status == http.StatusTooManyRequests || status >= http.StatusInternalServerError}
	if status == http.StatusTooManyRequests {
		again.after = untilReset(response.Header)
	}
	return nil, again, fmt.Errorf("HTTP %d %s %s", status, r.Code, r.Message)
}

// untilReset returns how long a 429 asks the client to wait.
func untilReset(header http.Header) time.Duration {
	const longest = 24 * time.Hour // keeps sums of waits from overflowing
	if unix, err := strconv.ParseInt(header.Get("X-Rate-Limit-Reset"), 10, 64); err == nil {
		return max(0, min(time.Until(time.Unix(unix, 0)), longest))
	}
	seconds, _ := strconv.ParseUint(header.Get("Retry-After"), 10, 16) // none is no wait
	return time.Duration(seconds) * time.Second
}

// health returns why the service is not worth asking just now, or nil.
func (c *client) health() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.failure != nil && time.Since(c.failedAt) < c.patience.rest {
		return c.failure
	}
	return c.unusable
}

// fail records a failure, and returns it fit to be shown.
func (c *client) fail(err error) error {
	if withURL, ok := errors.AsType[*url.Error](err); ok {
		err = withURL.Err
	}
	text := err.Error()
	if c.token != "" { // a server may repeat it
		text = strings.NewReplacer(c.token, "[token]", url.QueryEscape(c.token), "[token]").Replace(text)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.failure, c.failedAt = fmt.Errorf("%.*s", mostErrorRunes, strings.Join(strings.Fields(text), " ")), time.Now()
	return c.failure
}
