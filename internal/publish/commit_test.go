package publish

import (
	"context"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"path"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/stock"
	"github.com/lpgplan/lpgplan/internal/storage/columnar"
	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/test/testkit"
)

var evening = time.Date(2024, 11, 18, 8, 0, 0, 0, time.UTC)

// testRun is a run that has written the files of some depots.
type testRun struct {
	Revision
	out store.Store
}

// runAt begins a run that read its input so many minutes into the evening.
func runAt(out store.Store, name string, minute int, depots ...string) *testRun {
	r := &testRun{Revision{Date: planned, ID: name, Run: name, Language: "en", ReadAt: evening.Add(time.Duration(minute) * time.Minute)}, out}
	for _, depot := range depots {
		r.Parts = append(r.Parts, Part{Depot: depot})
	}
	return r
}

func (r *testRun) part(depot string) *Part {
	return &r.Parts[slices.IndexFunc(r.Parts, func(p Part) bool { return p.Depot == depot })]
}

// plans writes a plan for each of the depots, whose one customer is named after the run.
func (r *testRun) plans(depots ...string) *testRun {
	for _, depot := range depots {
		folder := DepotFolder(r.Date, depot, r.ID)
		if len(r.Parts) == 1 {
			folder = RevisionFolder(r.Date, r.ID)
		}
		trip := plan.Trip{Depot: depot, Truck: depot + "-1", Number: 1, Stops: []plan.Stop{{CustomerID: r.Run}}}
		p := plan.Plan{FormatVersion: plan.FormatVersion, Date: r.Date, AsOf: r.Date - 1, Revision: r.ID, Trips: []plan.Trip{trip}}
		ctx := context.Background()
		must(0, writePlan(ctx, r.out, folder, p))
		must(0, columnar.Put(ctx, r.out, path.Join(folder, StockFile), []stock.Row{}))
		must(0, store.PutBytes(ctx, r.out, path.Join(folder, ReportFile), []byte(r.Run)))
		*r.part(depot) = Part{Depot: depot, Folder: folder}
	}
	return r
}

func (r *testRun) fails(depot, why string) *testRun {
	r.part(depot).Failure = why
	return r
}

func (r *testRun) keepsExisting() *testRun {
	r.KeepExisting = true
	return r
}

func (r *testRun) commit(t *testing.T) bool {
	t.Helper()
	p, inForce, err := Commit(t.Context(), r.out, r.Revision)
	if err != nil {
		t.Errorf("run %s: %v", r.Run, err)
		return false
	}
	if _, err := ReadPlan(t.Context(), r.out, RevisionFolder(r.Date, p.Revision)); err != nil {
		t.Errorf("run %s names a revision that is not there: %v", r.Run, err)
	}
	return inForce
}

// expectInForce checks whose plan each depot has, as "a=first b=second", for a
// reader that knows only the date's manifest.
func expectInForce(t *testing.T, out store.Store, want string) *plan.Plan {
	t.Helper()
	p := must(ReadPlan(t.Context(), out, must(Current(t.Context(), out, planned)).Folder))
	var got []string
	for _, trip := range p.Trips {
		got = append(got, trip.Depot+"="+trip.Stops[0].CustomerID)
	}
	if strings.Join(got, " ") != want {
		t.Errorf("in force: %v; want %s", got, want)
	}
	return p
}

func emptyStore(t *testing.T) store.Store { return must(store.Open(t.Context(), t.TempDir())) }

// jittery delays each write by a random time, so that writers overtake each other.
type jittery struct {
	store.Store
	mu     *sync.Mutex
	random *rand.Rand
}

func (j jittery) Put(ctx context.Context, key string, body io.ReadSeeker) error {
	j.mu.Lock()
	delay := time.Duration(j.random.IntN(4000)) * time.Microsecond
	j.mu.Unlock()
	time.Sleep(delay)
	return j.Store.Put(ctx, key, body)
}

func TestRunsThatPublishAtOnceLoseNoPlan(t *testing.T) {
	testkit.StartS3(t).Use()
	depots := []string{"a", "b", "c"}
	for kind, top := range map[string]string{"folder": t.TempDir(), "s3": "s3://" + testkit.S3Bucket} {
		for seed := range uint64(4) {
			t.Run(fmt.Sprint(kind, seed), func(t *testing.T) {
				random := rand.New(rand.NewPCG(seed, 0))
				out := jittery{must(store.Open(t.Context(), fmt.Sprint(top, "/", seed))), &sync.Mutex{}, random}
				var runs []*testRun
				newest := map[string]string{}
				for minute := range 5 {
					depot, name := depots[minute%len(depots)], fmt.Sprint("run", minute)
					runs = append(runs, runAt(out, name, minute, depots...).plans(depot))
					newest[depot] = depot + "=" + name
				}
				var all sync.WaitGroup
				for _, r := range runs {
					all.Go(func() { r.commit(t) })
				}
				all.Wait()
				expectInForce(t, out, strings.Join(slices.Sorted(maps.Values(newest)), " "))
			})
		}
	}
}

// overtaken lets another run do all its work just before the first write of a key.
type overtaken struct {
	store.Store
	key   string
	other func()
}

func (o overtaken) Put(ctx context.Context, key string, body io.ReadSeeker) error {
	if key == o.key {
		o.other()
	}
	return o.Store.Put(ctx, key, body)
}

func TestAWriterThatWasOvertakenMendsWhatItOverwrote(t *testing.T) {
	out := emptyStore(t)
	fast := runAt(out, "fast", 1, "a", "b").plans("b")
	slow := runAt(overtaken{out, manifestKey(dateFolder(planned)), sync.OnceFunc(func() { fast.commit(t) })}, "slow", 0, "a", "b").plans("a")
	slow.commit(t)
	expectInForce(t, out, "a=slow b=fast")
}

func TestARunThatWaitedPutsNoStalePlanOverANewerOne(t *testing.T) {
	out := emptyStore(t)
	waited := runAt(out, "waited", 0, "a", "b", "c").plans("a").fails("b", "waiting").fails("c", "waiting")
	waited.commit(t)
	runAt(out, "newer", 30, "a", "b", "c").plans("a", "b").commit(t)
	waited.ID = "waited-2"
	if !waited.plans("b", "c").commit(t) {
		t.Error("its plan for c is said not to be in force")
	}
	if p := expectInForce(t, out, "a=newer b=newer c=waited"); len(p.Warnings) > 0 {
		t.Errorf("warnings: %v", p.Warnings)
	}
}

func TestALoneDepotsStalePlanIsOnlyStored(t *testing.T) {
	out := emptyStore(t)
	runAt(out, "newer", 30, "a").plans("a").commit(t)
	if runAt(out, "waited", 0, "a").plans("a").commit(t) {
		t.Error("the stale plan is said to be in force")
	}
	expectInForce(t, out, "a=newer")
}

func TestALatePlanFillsOnlyTheDepotsThatHaveNone(t *testing.T) {
	out := emptyStore(t)
	runAt(out, "partial", 0, "a", "b").plans("a").fails("b", "no worker").commit(t)
	if !runAt(out, "late", 60, "a", "b").keepsExisting().plans("a", "b").commit(t) {
		t.Error("the late plan is said not to be in force")
	}
	expectInForce(t, out, "a=partial b=late")

	if runAt(out, "later", 90, "a", "b").keepsExisting().plans("a", "b").commit(t) {
		t.Error("a plan that fills nothing is said to be in force")
	}
	// What was only stored does not come into force with the next run either.
	runAt(out, "by-hand", 70, "a", "b").plans("b").commit(t)
	expectInForce(t, out, "a=partial b=by-hand")
}

func TestAFailureStaysInSightUntilTheDepotIsPlanned(t *testing.T) {
	out := emptyStore(t)
	runAt(out, "first", 0, "a", "b").plans("a", "b").commit(t)
	runAt(out, "second", 10, "a", "b").plans("a").fails("b", "no worker").commit(t)
	runAt(out, "third", 20, "a", "b").plans("a").commit(t)
	if p := expectInForce(t, out, "a=third b=first"); !slices.Equal(p.Warnings, []string{"Depot b keeps its earlier plan: no worker."}) {
		t.Errorf("warnings: %v", p.Warnings)
	}
	runAt(out, "fourth", 30, "a", "b").plans("b").commit(t)
	if p := expectInForce(t, out, "a=third b=fourth"); len(p.Warnings) > 0 {
		t.Errorf("warnings: %v", p.Warnings)
	}
}

func TestAResetRunReplacesThePlanFromTheSameInput(t *testing.T) {
	out := emptyStore(t)
	for _, name := range []string{"original", "first-reset", "another-reset"} {
		runAt(out, name, 0, "a").plans("a").commit(t)
		expectInForce(t, out, "a="+name)
	}
}

func TestAWrongClockShutsOutNoLaterRun(t *testing.T) {
	out := emptyStore(t)
	ahead := runAt(out, "ahead", 0, "a").plans("a")
	ahead.ReadAt = time.Now().AddDate(1, 0, 0)
	ahead.commit(t)
	for minute, name := range []string{"right", "also-right"} {
		runAt(out, name, minute, "a").plans("a").commit(t)
		expectInForce(t, out, "a="+name)
	}
}

func TestARenamedDepotHasOnePlan(t *testing.T) {
	out := emptyStore(t)
	runAt(out, "first", 0, "old").plans("old").commit(t)
	runAt(out, "late", 10, "new").keepsExisting().plans("new").commit(t)
	expectInForce(t, out, "old=first")
	runAt(out, "by-hand", 20, "new").plans("new").commit(t)
	expectInForce(t, out, "new=by-hand")
}

// refusing fails every write of the date's manifest.
type refusing struct{ store.Store }

func (r refusing) Put(ctx context.Context, key string, body io.ReadSeeker) error {
	if key == manifestKey(dateFolder(planned)) {
		return io.ErrClosedPipe
	}
	return r.Store.Put(ctx, key, body)
}

func TestACommitCutShortIsFinishedByTheNextAndNotDiscarded(t *testing.T) {
	out := emptyStore(t)
	cut := runAt(refusing{out}, "cut", 0, "a", "b").plans("a")
	if _, _, err := Commit(t.Context(), cut.out, cut.Revision); err == nil {
		t.Fatal("no error")
	}
	cut.ID = "cut-2"
	cut.plans("b")
	must(0, Discard(t.Context(), out, cut.Revision))
	if left := must(out.List(t.Context(), cut.part("b").Folder)); len(left) > 0 {
		t.Errorf("a plan that no manifest names was left: %v", left)
	}
	runAt(out, "next", 10, "a", "b").plans("b").commit(t)
	expectInForce(t, out, "a=cut b=next")
}

func TestARepeatedCommitChangesNoRevision(t *testing.T) {
	out := emptyStore(t)
	first := runAt(out, "first", 0, "a", "b").plans("a")
	first.commit(t)
	key := path.Join(RevisionFolder(planned, "first"), PlanFile)
	before := string(must(store.Get(t.Context(), out, key)))
	runAt(out, "second", 10, "a", "b").plans("b").commit(t)
	if !first.commit(t) || string(must(store.Get(t.Context(), out, key))) != before {
		t.Error("the second attempt changed the revision, or its result")
	}
	expectInForce(t, out, "a=first b=second")
}

func TestADamagedManifestIsMadeAgainFromTheRevisions(t *testing.T) {
	out := emptyStore(t)
	runAt(out, "first", 0, "a", "b").plans("a").commit(t)
	must(0, store.PutBytes(t.Context(), out, manifestKey(dateFolder(planned)), []byte(`{"format_ver`)))
	runAt(out, "second", 10, "a", "b").plans("b").commit(t)
	expectInForce(t, out, "a=first b=second")
}

func TestAPlanFromTheFirstReleaseCounts(t *testing.T) {
	out := stored(t)
	late := runAt(out, "late", 0, "main", "north").keepsExisting().plans("main", "north")
	late.ReadAt = time.Now()
	late.commit(t)
	m := must(Current(t.Context(), out, planned))
	if path.Base(m.Depots[0].Folder) != "20261221T070505Z-8b2f511e" || m.Depots[1].Folder != late.part("north").Folder {
		t.Errorf("in force: %+v", m.Depots)
	}
	byHand := runAt(out, "by-hand", 0, "main", "north").plans("main")
	byHand.ReadAt = time.Now()
	byHand.commit(t)
	expectInForce(t, out, "main=by-hand north=late")
}

func TestWhatEveryDepotListsIsListedOnceOrSummed(t *testing.T) {
	out := emptyStore(t)
	r := runAt(out, "run", 0, "a", "b").plans("a", "b")
	for i, part := range r.Parts {
		p := must(ReadPlan(t.Context(), out, part.Folder))
		p.SetAside = []plan.SetAside{{File: "weather.csv", Row: 7, Value: "ERR"}, {File: "readings.csv", Row: 2 + i, CustomerID: part.Depot}}
		p.Unplanned = []plan.Unplanned{{CustomerID: "no depot", Cause: plan.CauseBadRow}}
		p.Coming = []plan.Workload{{Date: planned + 1, Cylinders: 3, BySize: map[string]int{"50": 2, fmt.Sprint(10 * (i + 1)): 1}}}
		must(0, writePlan(t.Context(), out, part.Folder, *p))
	}
	r.commit(t)
	p := expectInForce(t, out, "a=run b=run")
	if len(p.SetAside) != 3 || len(p.Unplanned) != 1 {
		t.Errorf("set aside: %+v; unplanned: %+v", p.SetAside, p.Unplanned)
	}
	if len(p.Coming) != 1 || !maps.Equal(p.Coming[0].BySize, map[string]int{"50": 4, "10": 1, "20": 1}) {
		t.Errorf("coming: %+v", p.Coming)
	}
}

func TestEveryListOfADepotsPlanReachesTheCompanys(t *testing.T) {
	var own, whole plan.Plan
	var lists []string
	for field, value := range reflect.ValueOf(&own).Elem().Fields() {
		// Warnings and notices are given their depot's name, and put in order, by merge itself.
		if value.Kind() == reflect.Slice && field.Name != "Warnings" && field.Name != "Notices" {
			value.Set(reflect.MakeSlice(field.Type, 1, 1))
			lists = append(lists, field.Name)
		}
	}
	add(&whole, &own)
	for _, name := range lists {
		if reflect.ValueOf(whole).FieldByName(name).Len() != 1 {
			t.Errorf("%s is lost", name)
		}
	}
}
