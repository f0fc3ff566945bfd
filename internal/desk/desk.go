// Package desk serves the day's report live, with what a dispatcher needs to
// work the day from it. It keeps nothing of its own: it shows the plans in
// force, and what is entered becomes rows of the input.
package desk

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"time"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/desk/gate"
	"github.com/lpgplan/lpgplan/internal/desk/memo"
	"github.com/lpgplan/lpgplan/internal/desk/phone"
	"github.com/lpgplan/lpgplan/internal/desk/upload"
	"github.com/lpgplan/lpgplan/internal/model/entry"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/stock"
	"github.com/lpgplan/lpgplan/internal/publish/driverlink"
	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/temporal/connection"
	"github.com/lpgplan/lpgplan/internal/temporal/recorder"
)

const (
	// Any request but an upload is small, and must arrive quickly.
	largestForm = 16 << 10
	readTimeout = 30 * time.Second
	// writeTimeout allows for a replan, or for reading a large retailer's whole input.
	writeTimeout = 15 * time.Minute
	// heavyAtOnce is how many replans, reviews and checks of an export may run together.
	heavyAtOnce = 3
	// A revision never changes. These many stay in memory, whole or as a plan alone.
	daysKept, plansKept = 8, 256
)

// Options says what a desk serves, and to whom.
type Options struct {
	activities.Input
	Out string
	// Limit is for the plans and replans that the desk starts.
	Limit    activities.Limit
	Temporal *connection.Conn
	Door     *gate.Door
	Users    gate.Folder
	LinkKey  string
	// Now is the clock of the working day. Sessions and rates keep the real one.
	Now    func() time.Time
	Logger *slog.Logger
}

// Desk is the web server.
type Desk struct {
	Options
	data, out store.Store
	sessions  *gate.Sessions
	recorder  *recorder.Recorder
	links     *driverlink.Links
	tray      upload.Tray
	heavy     chan struct{}

	company   *memo.Cache[company]
	days      *memo.Cache[*reported]
	stocks    *memo.Cache[map[string][]stock.Row]
	plans     *memo.Cache[*plan.Plan]
	boardDays *memo.Cache[*progress]
	runs      *memo.Cache[runs]
	records   records
}

// New returns a desk. Broken settings do not stop it, since the nightly plan may share its process.
func New(ctx context.Context, o Options) (d *Desk, err error) {
	d = &Desk{
		Options: o, sessions: gate.NewSessions(o.Door, o.Users), recorder: recorder.New(o.Temporal.Client, o.Data),
		records:   records{byDepot: map[string]depotRecords{}},
		heavy:     make(chan struct{}, heavyAtOnce),
		company:   memo.New[company](30*time.Second, 1),
		days:      memo.New[*reported](time.Hour, daysKept),
		stocks:    memo.New[map[string][]stock.Row](time.Hour, daysKept),
		plans:     memo.New[*plan.Plan](time.Hour, plansKept),
		boardDays: memo.New[*progress](5*time.Second, plansKept),
		runs:      memo.New[runs](3*time.Second, 1),
	}
	if d.data, err = store.Open(ctx, o.Data); err != nil {
		return nil, err
	}
	if d.out, err = store.Open(ctx, o.Out); err != nil {
		return nil, err
	}
	d.links = driverlink.New(o.Door.URL, []byte(o.LinkKey), d.out)
	if _, err := d.readCompany(ctx); err != nil {
		d.Logger.Warn("the desk can show nothing until the settings can be read", "error", err)
	}
	return d, nil
}

// Serve answers at the door until ctx ends, and then finishes the requests under way.
func (d *Desk) Serve(ctx context.Context) error {
	const drain = 10 * time.Second
	server := &http.Server{
		Handler:           d.Door.Guard(d.routes()),
		ReadHeaderTimeout: 10 * time.Second, ReadTimeout: readTimeout, WriteTimeout: writeTimeout,
		IdleTimeout: 2 * time.Minute, MaxHeaderBytes: 16 << 10,
		ErrorLog: slog.NewLogLogger(d.Logger.Handler(), slog.LevelDebug),
	}
	defer d.tray.Clear()
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(d.Door) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), drain)
	defer cancel()
	if err := server.Shutdown(ctx); !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return server.Close()
}

// dayPath begins the address of all that belongs to one depot's day.
const dayPath = "/day/{date}/{depot}/"

// officeRoutes returns all that needs a sign-in.
func (d *Desk) officeRoutes() map[string]handler {
	return map[string]handler{
		"GET /{$}":                        d.home,
		"POST /sign-out":                  d.signOut,
		"GET /review":                     d.review,
		"POST /runs":                      d.answerRun,
		"GET /export":                     d.exportForm,
		"POST " + uploadPath:              d.receiveExport,
		"POST /export/{batch}":            d.settleExport,
		"GET " + dayPath + "{$}":          d.dayPage,
		"GET " + dayPath + "{file}":       d.download,
		"GET " + dayPath + "live":         d.live,
		"GET " + dayPath + "customer":     d.customer,
		"GET " + dayPath + "history":      d.history,
		"GET " + dayPath + "truck":        d.truck,
		"POST " + dayPath + "revoke":      d.revoke,
		"POST " + dayPath + "entries":     d.enter,
		"POST " + dayPath + "plan":        d.planDay,
		"POST " + dayPath + "replan":      d.replan,
		"POST " + dayPath + "publication": d.publish,
	}
}

func (d *Desk) routes() http.Handler {
	mux := http.NewServeMux()
	for pattern, h := range d.officeRoutes() {
		mux.Handle(pattern, d.forOffice(h))
	}
	mux.Handle("/", d.forOffice(func(http.ResponseWriter, *request) error { return errNotFound }))
	mux.HandleFunc("GET "+signInPath, d.signInPage)
	mux.HandleFunc("POST "+signInPath, d.signIn)
	mux.HandleFunc("GET /once/{ticket}", d.redeem)
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusNoContent) })
	mux.Handle(driverlink.Path, phone.New(phone.Config{
		Data: d.data, Out: d.out, Config: d.Config, Links: d.links, Submit: d.Submit, Logger: d.Logger, Now: d.Now,
	}))
	return mux
}

// Submit records entries for a depot, and returns once they are rows of the input.
func (d *Desk) Submit(ctx context.Context, depot string, entries ...entry.Entry) error {
	return d.recorder.Submit(ctx, depot, entries...)
}

// takeTurn waits for room to do heavy work. The function that it returns gives the room back.
func (d *Desk) takeTurn(ctx context.Context) (done func(), err error) {
	const patience = 20 * time.Second
	select {
	case d.heavy <- struct{}{}:
		return func() { <-d.heavy }, nil
	case <-time.After(patience):
		return nil, refuse(http.StatusTooManyRequests, "desk.busy")
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}
