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
	"time"

	"github.com/lpgplan/lpgplan/internal/desk/gate"
	"github.com/lpgplan/lpgplan/internal/desk/memo"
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

// A link may make a burst of requests, and then two a second.
const requestEvery, requestBurst = time.Second / 2, 40

type server struct {
	Config
	plans    plans
	requests *gate.Limits
}

// New returns the handler of all addresses under driverlink.Path. It needs no sign-in, and leaves
// the headers that every answer has to gate.Door.Guard.
func New(c Config) http.Handler {
	s := &server{c, plans{c, memo.New[*depotPlan](24*time.Hour, plansKept)}, gate.NewLimits(requestEvery, requestBurst)}
	mux := http.NewServeMux()
	mux.HandleFunc("GET "+driverlink.Path+"{$}", servePage)
	mux.HandleFunc("GET "+driverlink.Path+"offline.js", serveOfflineWorker)
	mux.Handle("GET "+driverlink.Path+"day", s.withPass(s.serveDay))
	mux.Handle("POST "+driverlink.Path+"ticks", s.withPass(s.takeTicks))
	return mux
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
	if err == nil && !s.requests.Allow(pass.Date.String()+pass.Truck, time.Now()) {
		return pass, errTooFast
	}
	return pass, err
}

func reply[T any](w http.ResponseWriter, status int, body T) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // a phone that has lost its signal asks again
}
