package activities

import (
	"context"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/lpgplan/lpgplan/internal/input"
	"github.com/lpgplan/lpgplan/internal/input/parsed"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/input/snapshot"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
	"github.com/lpgplan/lpgplan/internal/platform/parallel"
	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/storage/work"
)

const (
	rowsSetAside      notice.Kind = "input_rows_set_aside"
	customersTouched  notice.Kind = "input_customers_touched"
	customersUnplaced notice.Kind = "input_customers_unplaced"
)

// SnapshotInput is a prepared request and the folder for its run's files.
type SnapshotInput struct {
	Request PlanRequest `json:"request"`
	Folder  string      `json:"folder"`
}

// Snapshots has a job for each depot to plan.
type Snapshots struct {
	Jobs []Job  `json:"jobs"`
	Note string `json:"note"`
	// Depots are all that the retailer has. They differ from those of Prepare if the last good settings had to be taken.
	Depots []string `json:"depots,omitempty"`
	// SetAside counts the rows and files set aside, and SetAsideCustomers names the first that they touch.
	SetAside          int      `json:"set_aside,omitempty"`
	SetAsideCustomers []string `json:"set_aside_customers,omitempty"`
	// Unplaced counts the customers whose own row is bad, and who have no last good row.
	Unplaced int `json:"unplaced,omitempty"`
	// LastGood names the tables, or the settings, that were taken from the last good input.
	LastGood []string `json:"last_good,omitempty"`
	// Alarm says all that in sentences. It is empty when the input was sound.
	Alarm []notice.Notice `json:"alarm,omitempty"`
	// RowsReused counts the rows of readings that an earlier run had parsed.
	RowsReused int `json:"rows_reused,omitempty"`
}

// mostNamed customers stand in an alarm.
const mostNamed = 20

// Snapshot reads and checks the input once, and stores for each depot what was
// known on as_of. It keeps what was sound for a later run to fall back on.
func (a *Activities) Snapshot(ctx context.Context, in SnapshotInput) (Snapshots, error) {
	read, err := readInput(ctx, in.Request, true)
	if err != nil {
		return Snapshots{}, err
	}
	defer func() { _ = read.Close() }()
	all, depots := Week{Settings: read.set}.Depots(), read.depots()
	if len(depots) == 0 {
		return Snapshots{}, fault.Newf("the settings do not fit the tables, and the last good ones have the depots %q but none of %q: see `lpgplan validate`", all, in.Request.Depots)
	}
	var (
		result            = Snapshots{Jobs: make([]Job, len(depots)), Depots: all}
		rooms             = sync.Pool{New: func() any { return &snapshot.Room{} }}
		counting          sync.Mutex
		customers, meters int
	)
	err = parallel.Each(ctx, len(depots), parallel.DepotsAtOnce(), func(i int) error {
		room := rooms.Get().(*snapshot.Room)
		defer rooms.Put(room)
		brief, snap, err := read.snapshot(room, depots[i])
		if err != nil {
			return err
		}
		job := Job{Out: in.Request.Out, Folder: path.Join(in.Folder, store.Name(snap.Depot.ID)), Depot: snap.Depot.ID}
		files := work.Open(ctx, job.Out, job.Folder)
		job.Brief = brief.save(files, snap)
		counting.Lock()
		defer counting.Unlock()
		result.Jobs[i] = job
		result.Unplaced += len(plan.LeftOutByBadRows(brief.SetAside))
		customers += len(snap.Customers)
		meters += len(snap.Meters)
		return files.Err()
	})
	result.RowsReused = read.parsed.Counts().Reused
	if len(result.Jobs) == 1 {
		result.Jobs[0].Alone = true
	}
	result.Note = fmt.Sprintf("%d customers and %d meters, as known on %s", customers, meters, in.Request.AsOf)
	if in.Request.SkipsBadRows() {
		result.raiseAlarm(read.Source)
	}
	return result, err
}

func (s *Snapshots) raiseAlarm(source *input.Source) {
	s.SetAside, s.LastGood = source.SetAsideCount, source.FromLastGood
	s.Alarm = slices.Clone(source.Leading)
	if s.SetAside > 0 {
		s.Note += fmt.Sprintf("; %d set aside", s.SetAside)
		s.Alarm = append(s.Alarm, rowsSetAside.With(notice.Fields{"count": notice.Int(s.SetAside)}).Quoting("first", source.FirstSetAside()))
	}
	if touched := source.Touched(); len(touched) > 0 {
		s.SetAsideCustomers = touched[:min(len(touched), mostNamed)]
		ids := strings.Join(s.SetAsideCustomers, ", ")
		if len(touched) > mostNamed {
			ids += ", …"
		}
		s.Alarm = append(s.Alarm, customersTouched.With(notice.Fields{"customers": ids}))
	}
	if s.Unplaced > 0 {
		s.Alarm = append(s.Alarm, customersUnplaced.With(notice.Fields{"count": notice.Int(s.Unplaced)}))
	}
}

// EachDepot reads the input of a request whose dates are settled, and hands
// use one depot's snapshot at a time. With an Out, stops published there count as done.
func EachDepot(ctx context.Context, req PlanRequest, use func(Brief, *retailer.Snapshot) error) error {
	read, err := readInput(ctx, req, false)
	if err != nil {
		return err
	}
	defer func() { _ = read.Close() }()
	depots := read.depots()
	return parallel.Each(ctx, len(depots), 1, func(i int) error {
		brief, snap, err := read.snapshot(&snapshot.Room{}, depots[i])
		if err != nil {
			return err
		}
		return use(brief, snap)
	})
}

// requestInput is a request's input, read and checked.
type requestInput struct {
	*input.Source
	req     PlanRequest
	set     settings.Settings
	policy  policy.Policy
	notKept notice.Notice
	parsed  *parsed.Cache
	// published waits for the earlier plans, which are fetched while the input is read.
	published func() (earlierPlans, error)
}

func readInput(ctx context.Context, req PlanRequest, keep bool) (*requestInput, error) {
	in, err := req.openOn(ctx, req.AsOf)
	if err != nil {
		return nil, err
	}
	in.options.Keep = keep && in.out != nil
	if in.out != nil {
		in.options.Parsed = parsed.Open(ctx, in.out, keep, parsed.UsualLimits)
	}
	published := sync.OnceValues(func() (earlierPlans, error) { return readPublished(ctx, req) })
	go func() { _, _ = published() }() // its next caller gets the result
	source, err := in.read(ctx)
	if err != nil {
		return nil, err
	}
	read := &requestInput{Source: source, req: req, set: in.set, parsed: in.options.Parsed, published: published}
	if read.policy, err = policy.Resolve(req.Policy, in.set.Tuning()); err != nil {
		return nil, errors.Join(err, source.Close())
	}
	if !in.replaced.IsZero() {
		source.Leading = slices.Insert(source.Leading, 0, in.replaced)
		source.FromLastGood = slices.Insert(source.FromLastGood, 0, "settings")
	}
	if in.options.Keep {
		read.notKept = in.keep(ctx, source)
		read.parsed.Prune(ctx)
	}
	return read, nil
}

// depots returns the IDs of the depots that the request is for.
func (in *requestInput) depots() (ids []string) {
	for _, depot := range in.set.Depots {
		if len(in.req.Depots) == 0 || slices.Contains(in.req.Depots, depot.ID) {
			ids = append(ids, depot.ID)
		}
	}
	return ids
}

func (in *requestInput) snapshot(room *snapshot.Room, depotID string) (Brief, *retailer.Snapshot, error) {
	published, err := in.published()
	if err != nil {
		return Brief{}, nil, err
	}
	var snap retailer.Snapshot
	brief := in.brief(depotID)
	err = in.WithRecords(depotID, func(records *retailer.Records) {
		// Stops published since the last good input cannot have their record in it.
		records.Depot.RecordsBehind = slices.Contains(in.FromLastGood, schema.Replacements.Name) || slices.Contains(in.FromLastGood, schema.Visits.Name)
		snap = published.snapshot(room, records, &brief)
	})
	if err != nil {
		return Brief{}, nil, err
	}
	in.ForceOwed(&snap, in.req.Date)
	brief.Stale = strings.Join(notice.Sentences(brief.Leading), " ")
	brief.Warnings = notice.Sentences(brief.OnInput)
	return brief, &snap, nil
}

func (in *requestInput) brief(depotID string) Brief {
	brief := Brief{
		Date: in.req.Date, Policy: in.policy, Travel: in.set.Travel, Language: in.set.Language,
		Leading: slices.Clone(in.Leading), SetAside: in.SetAsideFor(depotID),
	}
	if !in.notKept.IsZero() {
		brief.OnInput = append(brief.OnInput, in.notKept)
	}
	for _, warning := range in.WarningsFor(depotID) {
		brief.OnInput = append(brief.OnInput, warning.Notice())
	}
	return brief
}
