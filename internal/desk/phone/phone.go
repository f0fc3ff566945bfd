// Package phone serves a driver's phone: a page that holds no data, the truck's
// day for whoever has its link, and the ticks that come back.
package phone

import (
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"net/http"
	"strings"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"github.com/lpgplan/lpgplan/internal/model/entry"
	"github.com/lpgplan/lpgplan/internal/publish/driverlink"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// Config is what the phones are served from.
type Config struct {
	Data, Out store.Store
	// Config is the settings file, if it is not the input's own.
	Config string
	Links  *driverlink.Links
	// Submit returns nil once entries are durable.
	Submit func(ctx context.Context, depot string, entries ...entry.Entry) error
	Logger *slog.Logger
	Now    func() time.Time
}

// A link may make requestBurst requests at once, and then requestsPerSecond.
const requestsPerSecond, requestBurst = 2, 40

type server struct {
	Config
	plans plans

	mutex    sync.Mutex
	limiters map[driverlink.Pass]*rate.Limiter
}

// New returns the handler of all addresses under driverlink.Path. It needs no sign-in.
func New(c Config) http.Handler {
	if c.Now == nil {
		c.Now = time.Now
	}
	if c.Logger == nil {
		c.Logger = slog.Default()
	}
	s := &server{Config: c, limiters: map[driverlink.Pass]*rate.Limiter{}}
	s.plans.from = c
	mux := http.NewServeMux()
	mux.HandleFunc("GET "+driverlink.Path+"{$}", servePage)
	mux.HandleFunc("GET "+driverlink.Path+"offline.js", serveOfflineWorker)
	mux.Handle("GET "+driverlink.Path+"day", s.withPass(s.serveDay))
	mux.Handle("POST "+driverlink.Path+"ticks", s.withPass(s.takeTicks))
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Cache-Control", "no-store")
		w.Header().Set("Referrer-Policy", "no-referrer")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		mux.ServeHTTP(w, r)
	})
}

// problem is a request that gets nothing. The page has a phrase for each code.
type problem struct {
	status int
	code   string
}

func (p problem) Error() string { return p.code }

var (
	errNoPlan    = problem{http.StatusNotFound, "no_plan"}
	errMalformed = problem{http.StatusBadRequest, "malformed"}
	errTooFast   = problem{http.StatusTooManyRequests, "too_fast"}

	linkProblems = map[error]problem{
		driverlink.ErrInvalid: {http.StatusUnauthorized, "invalid"},
		driverlink.ErrExpired: {http.StatusUnauthorized, "expired"},
		driverlink.ErrRevoked: {http.StatusUnauthorized, "revoked"},
	}
)

// withPass serves a request whose token is good. The token travels in a header, which no log or cookie jar keeps.
func (s *server) withPass(serve func(http.ResponseWriter, *http.Request, driverlink.Pass) error) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		pass, err := s.admit(r)
		if err == nil {
			err = serve(w, r, pass)
		}
		if err == nil {
			return
		}
		refusal, refused := errors.AsType[problem](err)
		if !refused {
			refusal = problem{http.StatusServiceUnavailable, "unavailable"}
			if r.Context().Err() == nil {
				s.Logger.Warn("a driver's phone was not served, and will try again", "truck", pass.Truck, "error", err)
			}
		}
		reply(w, refusal.status, map[string]string{"problem": refusal.code})
	})
}

func (s *server) admit(r *http.Request) (driverlink.Pass, error) {
	pass, err := s.Links.Check(r.Context(), strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer "), s.Now())
	for cause, refusal := range linkProblems {
		if errors.Is(err, cause) {
			return pass, refusal
		}
	}
	if err == nil && !s.limiter(pass).Allow() {
		return pass, errTooFast
	}
	return pass, err
}

func (s *server) limiter(pass driverlink.Pass) *rate.Limiter {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.limiters[pass] == nil {
		for other := range s.limiters {
			if other.Expires.Before(s.Now()) {
				delete(s.limiters, other)
			}
		}
		s.limiters[pass] = rate.NewLimiter(requestsPerSecond, requestBurst)
	}
	return s.limiters[pass]
}

func reply[T any](w http.ResponseWriter, status int, body T) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // a phone that has lost its signal asks again
}
