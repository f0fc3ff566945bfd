package systemtest

import (
	"fmt"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"go.temporal.io/sdk/client"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/publish/notify"
	"github.com/lpgplan/lpgplan/internal/temporal/devserver"
	"github.com/lpgplan/lpgplan/internal/test/miptest"
	"github.com/lpgplan/lpgplan/internal/test/testkit"
)

const soakCustomers = 12

// bankDays is how long a customer's 50 kg last. It differs, so that every night has visits to plan.
func bankDays(i int) int { return []int{4, 5, 10}[i%3] }

// soak is a retailer that lives through a month of scheduled runs. The stops
// of each plan are made, and are in the next night's input.
type soak struct {
	*rig
	zone      *time.Location
	first     civil.Date
	running   *process
	filled    map[string]civil.Date // when each customer last got gas
	records   string                // the rows of the replacements table
	data, out string
	outDir    string
}

// night is one evening's run, for a fault to meddle with before it starts.
type night struct {
	*soak
	*rig              // which reports to the night's own test
	date   civil.Date // of the delivery
	tables tables
	input  fields
	// during runs once the workflow has started, and instead runs in its place.
	during  func(client.WorkflowRun)
	instead func()
}

// How a night must end.
type ending int

const (
	wholePlan ending = iota
	withoutEast
	noPlan
)

// soakFaults has each night's fault, how the night must end, the events that
// must be delivered, and words that the plan's warnings or the messages must hold.
var soakFaults = []struct {
	name   string
	ends   ending
	events string
	says   string
	cause  func(*night)
}{
	{"the schedule is left paused", noPlan, "failed", "No plan is in force", func(n *night) {
		n.instead = func() { n.dueAtOnce(n.zone, n.data, n.out) }
	}},
	{"no customers, and no good night yet", noPlan, "failed", "customers", func(n *night) { delete(n.tables, "customers.csv") }},
	{"the solver crashes", wholePlan, "waiting waiting", "out of memory", func(n *night) { n.solver.does(miptest.Crash) }},
	{"a reading is ERR", wholePlan, "rows_set_aside", "ERR", func(n *night) { n.spoilReading() }},
	{"a customer's latitude is a word", wholePlan, "rows_set_aside", "c03", func(n *night) { n.tables.with("customers.csv", "c03,35.03", "c03,north") }},
	{"a new customer has no place", wholePlan, "rows_set_aside urgent_unplanned", "newcomer", func(n *night) {
		n.tables.add("customers.csv", "newcomer,,,50,1,main\n")
	}},
	{"a meter's kind is unknown", wholePlan, "rows_set_aside", "clever", func(n *night) { n.tables.with("meters.csv", "c04,smart", "c04,clever") }},
	{"a replacement has no real date", wholePlan, "rows_set_aside", "2024-02-31", func(n *night) { n.tables.add("replacements.csv", "c05,2024-02-31\n") }},
	{"a closure has no real date", wholePlan, "rows_set_aside", "soon", func(n *night) { n.tables.add("closures.csv", "soon,c06\n") }},
	{"S3 refuses the manifest", noPlan, "failed", "AccessDenied", func(n *night) { n.refuse("/manifest.json", http.StatusForbidden, "AccessDenied", always) }},
	{"a temperature is a word", wholePlan, "rows_set_aside", "mild", func(n *night) {
		n.tables.with("weather.csv", (n.date-3).String()+",10", (n.date-3).String()+",mild")
	}},
	{"an override asks for nothing known", wholePlan, "rows_set_aside", "perhaps", func(n *night) {
		n.tables.add("overrides.csv", fmt.Sprintf("c07,%s,perhaps\n", n.date))
	}},
	{"the readings are missing", wholePlan, "rows_set_aside", "last good", func(n *night) { delete(n.tables, "readings.csv") }},
	{"the solver is missing", wholePlan, "waiting waiting", "LPGPLAN_HIGHS", func(n *night) {
		must(n.t, os.Chmod(n.solver.path(), 0o644))
		n.t.Cleanup(func() { must(n.t, os.Chmod(n.solver.path(), 0o755)) })
	}},
	{"the export of readings dies half way", wholePlan, "rows_set_aside", "last good", func(n *night) {
		n.tables["readings.csv"] = n.tables["readings.csv"][:len(n.tables["readings.csv"])/2]
	}},
	{"S3 refuses everything", noPlan, "failed", "Planning failed", func(n *night) { n.refuseAll() }},
	{"a third of the customers vanish", wholePlan, "rows_set_aside", "shrunk", func(n *night) {
		n.tables["customers.csv"], _, _ = strings.Cut(n.tables["customers.csv"], "c08,")
	}},
	{"the meters are not text", wholePlan, "rows_set_aside", "last good", func(n *night) { n.tables["meters.csv"] = "\x00\x01\x02\xff\x00\x00\x07" }},
	{"the solver hangs", wholePlan, "waiting waiting", "heuristic", func(n *night) {
		n.solver.does(miptest.Hang)
		n.input["iterations"], n.input["time_limit"] = 0, "300ms"
	}},
	{"the settings are broken", wholePlan, "rows_set_aside", "settings cannot be used", func(n *night) { n.tables.with("lpgplan.yaml", "trucks: [", "trucks: [[") }},
	{"one depot's files are refused", withoutEast, "failed", "Depot east", func(n *night) { n.refuse("/east/outlooks-", http.StatusForbidden, "AccessDenied", always) }},
	{"S3 is full for a moment", wholePlan, "", "", func(n *night) {
		var refusals atomic.Int32
		n.refuse("/stops.parquet", http.StatusInsufficientStorage, "StorageFull", func() bool { return refusals.Add(1) <= 2 })
	}},
	{"the whole input is gone", wholePlan, "rows_set_aside", "last good", func(n *night) { clear(n.tables) }},
	{"the worker is killed", wholePlan, "", "", func(n *night) {
		reached := n.holdWrite("/outlooks-")
		n.during = func(client.WorkflowRun) {
			release := reached()
			n.running.kill()
			release()
			n.running = nil
			n.ensureWorker()
		}
	}},
	{"a strict schedule meets a bad row", noPlan, "failed", "ERR", func(n *night) {
		n.spoilReading()
		n.input["skip_bad_rows"] = false
	}},
	{"the road service is down", wholePlan, "", "straight", func(n *night) {
		n.tables.with("lpgplan.yaml", "provider: straight", "provider: osrm, url: 'http://"+testkit.Address(n.t)+"'")
	}},
	{"the webhook fails at first", wholePlan, "rows_set_aside", "ERR", func(n *night) {
		n.spoilReading()
		n.hook.Refuse(2)
	}},
	{"the schedule's policy is not in the settings", noPlan, "failed", "thrifty", func(n *night) { n.input["policy"] = "thrifty" }},
	{"the solver's answer is false", wholePlan, "waiting waiting", "heuristic", func(n *night) { n.solver.does(miptest.Lie + "; exit") }},
	{"a customer who must be visited is closed", wholePlan, "urgent_unplanned", "c01", func(n *night) {
		n.tables.add("overrides.csv", fmt.Sprintf("c01,%s,visit\n", n.date))
		n.tables.add("closures.csv", n.date.String()+",c01\n")
	}},
}

func TestThirtyNightsEachEndInAPlanOrAnAlarm(t *testing.T) {
	s := newSoak(t)
	if len(soakFaults) != 30 {
		t.Fatalf("there are %d nights", len(soakFaults))
	}
	for i, fault := range soakFaults {
		t.Run(fault.name, func(t *testing.T) {
			n := s.night(t, s.first.Add(i))
			fault.cause(n)
			n.run(fault.ends)
			said := n.checkPlan(fault.ends)
			events := n.heard(func(p notify.Payload) bool { return p.Date == n.date })
			if got := strings.Join(events, " "); got != fault.events {
				t.Errorf("delivered %q, want %q: %q", got, fault.events, n.messages())
			}
			contains(t, said+fmt.Sprint(n.messages()), fault.says)
		})
	}
	noSecrets(t, s.running.stderr.String(), fmt.Sprint(s.hook.Received()))
}

func newSoak(t *testing.T) *soak {
	s := &soak{rig: newRig(t, devserver.Options{}), filled: map[string]civil.Date{}}
	s.zone, _ = middayZone()
	s.first = civil.DateOf(time.Now().In(s.zone)).Add(1)
	s.data, _ = s.onS3("in")
	s.out, s.outDir = s.onS3("out")
	for i := range soakCustomers {
		s.fill(soakCustomer(i), s.first.Add(-1-i%2))
	}
	return s
}

func soakCustomer(i int) string { return fmt.Sprintf("c%02d", i) }

func soakDepot(i int) string { return []string{"main", "east"}[i%2] }

func (s *soak) fill(customer string, date civil.Date) {
	s.filled[customer] = date
	s.records += fmt.Sprintf("%s,%s\n", customer, date)
}

func (s *soak) ensureWorker() {
	if s.running == nil {
		s.running = s.worker("--cores", "4")
	}
}

// night returns the evening before a delivery date, with a sound export of all that is known by then.
func (s *soak) night(t *testing.T, date civil.Date) *night {
	export := tables{
		"lpgplan.yaml":     twoDepots().everyDayIn(s.zone).with("lpgplan.yaml", "lon: 141", "lon: 140.1")["lpgplan.yaml"] + "dry_day_price_min: 1000\n",
		"customers.csv":    "customer_id,lat,lon,cylinder_kg,cylinders,depot_id\n",
		"meters.csv":       "meter_id,customer_id,kind\n",
		"readings.csv":     "meter_id,date,usage_m3\n",
		"replacements.csv": "customer_id,date\n" + s.records,
		"overrides.csv":    fmt.Sprintf("customer_id,date,action\nc00,%[1]s,visit\nc01,%[1]s,visit\nc02,%[1]s,visit\n", s.first-10),
		"weather.csv":      "date,temp_c\n",
		"closures.csv":     fmt.Sprintf("date,customer_id\n%[1]s,c00\n%[1]s,c01\n%[1]s,c02\n", s.first-20),
	}
	for i := range soakCustomers {
		export.add("customers.csv", fmt.Sprintf("%s,35.%02d,140.05,50,1,%s\n", soakCustomer(i), i, soakDepot(i)))
		export.add("meters.csv", fmt.Sprintf("m%d,%s,smart\n", i, soakCustomer(i)))
	}
	for day := s.first - 40; day < date; day++ {
		export.add("weather.csv", day.String()+",10\n")
		for i := range soakCustomers {
			export.add("readings.csv", fmt.Sprintf("m%d,%s,%g\n", i, day, 25/float64(bankDays(i))))
		}
	}
	input := fields{"data": s.data, "out": s.out, "iterations": 30, "ops_wait": "200ms"}
	return &night{soak: s, rig: s.within(t), date: date, tables: export, input: input}
}

func (n *night) spoilReading() {
	row := "m2," + (n.date - 2).String()
	n.tables.with("readings.csv", row+",2.5", row+",ERR")
}

// run exports the tables, and sees the night's run to its end.
func (n *night) run(ends ending) {
	_, dir := n.onS3("in")
	must(n.t, os.RemoveAll(dir))
	n.tables.in(n.t, dir)
	if n.instead != nil {
		n.instead()
		n.ensureWorker()
		eventually(n.t, "the alarm", func() bool { return len(n.messages()) > 0 })
		return
	}
	n.ensureWorker()
	run := n.scheduled((n.date-1).At(civil.NewClock(17, 0), n.zone), n.input)
	if n.during != nil {
		n.during(run)
	}
	if _, err := n.outcome(run); (err != nil) != (ends == noPlan) {
		n.t.Errorf("the run's error is %v", err)
	}
	n.awaitMessages(run.GetID())
}

// checkPlan checks that the plan in force leaves nobody to run dry, makes its stops, and returns its warnings.
func (n *night) checkPlan(ends ending) (warnings string) {
	if ends == noPlan {
		if _, err := os.Stat(filepath.Join(n.outDir, "plans", n.date.String(), "manifest.json")); err == nil {
			n.t.Error("a plan is in force")
		}
		return ""
	}
	p := published(n.t, n.outDir, n.date.String())
	for _, part := range manifestOf(n.t, n.outDir, n.date.String()).Depots {
		if wanted := ends == wholePlan || part.Depot != "east"; wanted != (part.Folder != "") {
			n.t.Errorf("depot %s has %+v", part.Depot, part)
		}
	}
	for i := range soakCustomers {
		id := soakCustomer(i)
		runsDry := n.date.Sub(n.filled[id]) >= bankDays(i)
		excused := ends == withoutEast && soakDepot(i) == "east" || leftOut(p)[id] == plan.CauseClosed
		if runsDry && !excused && !slices.Contains(visited(p), id) {
			n.t.Errorf("%s has had no gas since %s, and is not visited", id, n.filled[id])
		}
	}
	for _, id := range visited(p) {
		n.fill(id, n.date)
	}
	n.t.Logf("%s visits %v, and leaves out %v", n.date, visited(p), slices.Sorted(maps.Keys(leftOut(p))))
	return strings.Join(p.Warnings, "\n")
}

func (n *night) messages() (texts []string) {
	for _, message := range n.hook.Received() {
		if message.Date == n.date {
			texts = append(texts, message.Text)
		}
	}
	return texts
}
