package review

import (
	"encoding/json"
	"errors"
	"fmt"
	"path"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/lpgplan/lpgplan/internal/input"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/stock"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/publish/charts"
	"github.com/lpgplan/lpgplan/internal/publish/report"
	"github.com/lpgplan/lpgplan/internal/publish/words"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

var monday = civil.NewDate(2024, 11, 18)

const (
	hour         = civil.Clock(3600)
	customerIDs  = "ABCDEFGH"
	settingsText = `timezone: Asia/Tokyo
cylinders: [{kg: 50, gross_kg: 88, size: large}]
depots: [{id: main, lat: 36, lon: 140}]
trucks: [{id: t1, depot: main, start: "07:00", end: "19:00", payload_kg: 2900, deck: [4, 2]}]
costs: {per_hour: 3000, per_km: 50}
`
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// office is a retailer whose customers A to H each take two cylinders of 50 kg.
type office struct {
	*testing.T
	data, out store.Store
	revisions int
}

func newOffice(t *testing.T, replacements, sightings string) *office {
	o := &office{T: t, data: must(store.Open(t.Context(), t.TempDir())), out: must(store.Open(t.Context(), t.TempDir()))}
	customers := "customer_id,name,lat,lon,cylinder_kg,cylinders\n"
	for _, id := range customerIDs {
		customers += fmt.Sprintf("%c,<b>,36,140,50,2\n", id)
	}
	for name, text := range map[string]string{
		"lpgplan.yaml": settingsText, "customers.csv": customers, "meters.csv": "meter_id,customer_id,kind\n", "readings.csv": "meter_id,date,index_m3\n",
		"replacements.csv": "customer_id,date,done,time,left_kg\n" + replacements, "sightings.csv": "customer_id,date,seen\n" + sightings,
	} {
		must(0, store.PutBytes(t.Context(), o.data, name, []byte(text)))
	}
	return o
}

// trip leaves at 8:00, has a stop ending on each hour from 9:00, and is back an hour after the last. A small letter is a stop that is done.
func trip(truck, customers string) plan.Trip {
	t := plan.Trip{Depot: "main", Truck: truck, Number: 1, Depart: 8 * hour, Return: civil.Clock(9+len(customers)) * hour, Km: 20}
	for i, id := range customers {
		stop := plan.Stop{CustomerID: strings.ToUpper(string(id)), Departure: civil.Clock(9+i) * hour, Cylinders: 2, CylinderKg: 50}
		if stop.Arrival = stop.Departure - 600; stop.CustomerID != string(id) {
			stop.State = plan.StateDone
		}
		t.Stops = append(t.Stops, stop)
	}
	return t
}

// publish puts a plan in force that expects leftKg ±5 at every customer, and 2 kg less on each later day.
func (o *office) publish(p plan.Plan, leftKg float64) (folder string) {
	o.revisions++
	p.FormatVersion, p.Revision, p.AsOf = plan.FormatVersion, fmt.Sprint("r", o.revisions), p.Date-1
	if len(p.Revised) > 0 {
		p.AsOf, p.Revised[0].From = p.Date, fmt.Sprint("r", o.revisions-1)
	}
	var table []stock.Row
	for _, id := range customerIDs {
		for day := range stock.TableDays {
			kg := leftKg - 2*float64(day)
			table = append(table, stock.Row{CustomerID: string(id), Date: p.Date.Add(day), RemainingKg: kg, RemainingP05Kg: kg - 5, RemainingP95Kg: kg + 5, Class: stock.Low})
		}
	}
	folder = publish.RevisionFolder(p.Date, p.Revision)
	must(0, publish.Depot(o.Context(), o.out, folder, report.Day{Plan: p}, table))
	revision := publish.Revision{Date: p.Date, ID: p.Revision, Run: p.Revision, Parts: []publish.Part{{Depot: "main", Folder: folder}},
		ReadAt: time.Date(2024, 11, 1, 0, o.revisions, 0, 0, time.UTC)}
	if _, _, err := publish.Commit(o.Context(), o.out, revision); err != nil {
		o.Fatal(err)
	}
	return folder
}

func (o *office) load(from, to civil.Date) (*Review, error) {
	return Load(o.Context(), o.data, o.out, must(input.ReadSettings(o.Context(), o.data, "")), from, to)
}

func want[T any](t *testing.T, what string, got, wanted T) {
	t.Helper()
	if diff := cmp.Diff(wanted, got, cmpopts.EquateApprox(0, 1e-9)); diff != "" {
		t.Errorf("%s: %s", what, diff)
	}
}

func TestAWeekIsSetAgainstItsPlans(t *testing.T) {
	o := newOffice(t, "A,2024-11-18,,10:00,20\nB,2024-11-18,,,3\nC,2024-11-18,no,,\nG,2024-11-18,,,40\nH,2024-11-15,,,\nC,2024-11-21,,,\n", "C,2024-11-20,no_gas\n")
	o.publish(plan.Plan{Date: monday, Trips: []plan.Trip{trip("t1", "GH")}}, 90) // replaced before the day began
	o.publish(plan.Plan{Date: monday, Trips: []plan.Trip{trip("t1", "ABCD"), trip("t2", "EF")}}, 20)
	r := must(o.load(monday, monday+2))

	want(t, "counts", r.Counts, Counts{Planned: 6, Done: 2, NotMade: 1, Unreported: 3, UnplannedVisits: 1, NoGas: 1})
	want(t, "sheets", r.MissingSheets, []MissingSheet{{monday, "t2", 2}})
	want(t, "days without a plan", r.DaysWithoutPlan, []civil.Date{monday + 1, monday + 2})
	// t1 was to be out for 5 hours, and its timed stop was an hour late. Three of its four stops have a record.
	want(t, "work", r.Work, Work{TruckDays: 1, TimedDays: 1, Hours: 4.5, Km: 15, Tonnes: 0.2, HoursPerTonne: 22.5, KmPerTonne: 75, Cost: 14250, CostPerTonne: 71250})
	want(t, "sent back", r.SentBack, SentBack{Visits: 3, Weighed: 3, Kg: 63, Share: 0.21, EstimatedKg: 63})
	want(t, "bounds", [3]int{r.Bounds.Held, r.Bounds.Below, r.Bounds.Above}, [3]int{1, 1, 1})
	want(t, "mean error", r.Bounds.MeanErrorKg, (2*10.0/24-17+20)/3)
	want(t, "verdict", r.Verdict, []string{
		"There was 1 call with no gas: the plans had seen it coming.",
		"Of 6 planned stops, 2 were done (33%), 1 was not made and 3 have no record; 1 visit was made outside the plans.",
		"Delivering 0.2 tonnes by plan cost about ¥14,250, or ¥71,250 a tonne, and the cylinders that were weighed came back 21% full.",
	})
	want(t, "the call's answer", r.Calls[0].ReplacedOn, monday+3)

	page := string(must(charts.Bilingual(r.Page, words.Japanese).HTML()))
	if unworded := regexp.MustCompile(`review\.[a-z]|NaN|<b>|\{\d\}`).FindString(page); unworded != "" {
		t.Errorf("the page shows %q", unworded)
	}
	if !strings.Contains(page, "1トンあたり71,250円") || !strings.Contains(page, r.Verdict[0]) {
		t.Error("the page lacks one of its languages")
	}
}

func TestADelayThatAReplanKnewCountsOnce(t *testing.T) {
	o := newOffice(t, "A,2024-11-18,,10:00,\nB,2024-11-18,,,\n", "")
	o.publish(plan.Plan{Date: monday, Trips: []plan.Trip{trip("t1", "AB")}}, 20)
	want(t, "hours by the first plan", must(o.load(monday, monday)).Work.Hours, 4)

	late := trip("t1", "aB")
	late.Stops[0].DoneAt, late.Stops[1].Departure, late.Return = 10*hour, 11*hour, 12*hour
	o.publish(plan.Plan{Date: monday, Trips: []plan.Trip{late}, Revised: []plan.Revised{{Depot: "main", Replanned: true}}}, 20)
	want(t, "hours by the replan", must(o.load(monday, monday)).Work.Hours, 4)
}

func TestReplansCountEachStopOnce(t *testing.T) {
	o := newOffice(t, "A,2024-11-18,,,\nB,2024-11-18,no,,\nE,2024-11-18,,,\nG,2024-11-18,,,\n", "E,2024-11-18,no_gas\nD,2024-11-19,no_gas\n")
	replan := func(customers string, changes ...plan.Change) {
		revised := plan.Revised{Depot: "main", Replanned: true, Changes: changes, NotMade: []plan.NotMade{{CustomerID: "B", Truck: "t1"}}}
		o.publish(plan.Plan{Date: monday, Trips: []plan.Trip{trip("t1", customers)}, Revised: []plan.Revised{revised, {Depot: "other", Replanned: true, From: customers}}}, 0)
	}
	change := func(kind plan.ChangeKind, id string) plan.Change { return plan.Change{Kind: kind, CustomerID: id} }
	o.publish(plan.Plan{Date: monday, Trips: []plan.Trip{trip("t1", "ABCD")}}, 30)
	replan("aED", change(plan.Added, "E"), change(plan.Dropped, "C"))
	replan("aegC", change(plan.Added, "C"), change(plan.Dropped, "D")) // G was the driver's own idea
	r := must(o.load(monday, monday+1))

	want(t, "counts", r.Counts, Counts{Planned: 4, Done: 2, NotMade: 1, Unreported: 1, UnplannedVisits: 1, NoGas: 2, Replans: 2, Added: 1, Dropped: 1})
	want(t, "findings", []Finding{r.Calls[0].Finding, r.Calls[1].Finding}, []Finding{NotForeseen, StopDropped})
	want(t, "the forecast that did not know of the call", *r.Calls[0].Forecast, Forecast{monday, "r1", 30, 25, 35, 0, stock.Low})
}

func TestAStopTriedInVainIsNoRecordOfTheTruckThatTakesItOver(t *testing.T) {
	o := newOffice(t, "A,2024-11-18,no,,\n", "")
	o.publish(plan.Plan{Date: monday, Trips: []plan.Trip{trip("t1", "A"), trip("t2", "B")}}, 30)
	revised := plan.Revised{Depot: "main", Replanned: true, NotMade: []plan.NotMade{{CustomerID: "A", Truck: "t1"}}}
	o.publish(plan.Plan{Date: monday, Trips: []plan.Trip{trip("t2", "BA")}, Revised: []plan.Revised{revised}}, 30)
	r := must(o.load(monday, monday))
	want(t, "counts", r.Counts, Counts{Planned: 2, NotMade: 1, Unreported: 1, Replans: 1})
	want(t, "sheets", r.MissingSheets, []MissingSheet{{monday, "t2", 1}})
}

func TestEachCallGetsWhatThePlansHadSaid(t *testing.T) {
	calls := "H,2024-11-17,no_gas\n"
	for _, id := range "ABCDEF" {
		calls += string(id) + ",2024-11-19,no_gas\n"
	}
	o := newOffice(t, "A,2024-11-18,no,,\nF,2024-11-19,,,\nG,2024-11-19,,,\n", calls+"G,2024-11-20,no_gas\nH,2024-11-19,away\n")
	o.publish(plan.Plan{Date: monday, Trips: []plan.Trip{trip("t1", "AB")}, Unplanned: []plan.Unplanned{{CustomerID: "C", Reason: "the fleet was full"}}}, 6)
	o.publish(plan.Plan{Date: monday + 1, Trips: []plan.Trip{trip("t1", "D")}}, 4)
	r := must(o.load(monday-1, monday+2))
	got := map[string]Finding{}
	for _, call := range r.Calls {
		got[call.CustomerID] = call.Finding
	}
	want(t, "findings", got, map[string]Finding{"A": StopNotMade, "B": StopUnreported, "C": LeftOut, "D": PlannedThatDay, "E": AtRisk, "F": AtRisk, "G": JustReplaced, "H": NoPlan})
	want(t, "verdict", r.Verdict[0], "There were 8 calls with no gas: the plans had seen 6 of them coming, and 7 have no replacement on record yet.")
	if text := r.Page(words.English).Text(); !strings.Contains(text, "Due on Mon 18 Nov, and left out: the fleet was full") || strings.Contains(text, "review.") {
		t.Error(text)
	}
}

func TestWhatCannotBeReadIsSaid(t *testing.T) {
	o := newOffice(t, "A,2024-11-18,perhaps,,\n", "")
	empty := must(o.load(monday, monday))
	if text := string(must(json.Marshal(empty))); strings.Contains(text, "null") || empty.RowsSetAside != 1 || empty.Verdict[1] != "No plan was published for these days." {
		t.Error(text)
	}
	folder := o.publish(plan.Plan{Date: monday, Trips: []plan.Trip{trip("t1", "A")}}, 0)
	must(0, store.PutBytes(t.Context(), o.out, path.Join(folder, publish.PlanFile), []byte("{")))
	o.publish(plan.Plan{Date: monday + 1, Trips: []plan.Trip{trip("t1", "Z")}}, 0)
	r := must(o.load(monday, monday+1))
	want(t, "damaged plans", r.UnreadPlans, []civil.Date{monday})
	want(t, "stops at customers that are gone", [2]int{r.UnknownCustomers, r.Unreported}, [2]int{1, 1})

	for _, to := range []civil.Date{monday - 1, monday + MostDays} {
		_, err := o.load(monday, to)
		if _, isFault := errors.AsType[*fault.Error](err); !isFault {
			t.Errorf("up to %s: %v", to, err)
		}
	}
}

func TestTheBoundsAreJudgedWithRoomForChance(t *testing.T) {
	for _, c := range []struct {
		held, of int
		want     string
	}{{5, 10, "too few"}, {16, 20, "bounds held:"}, {800, 1000, "did not hold"}, {895, 1000, "bounds held:"}} {
		b := Bounds{Held: c.held, Compared: c.of, Share: float64(c.held) / float64(c.of)}
		if got := b.verdict(words.English); !strings.Contains(got, c.want) {
			t.Errorf("%d of %d: %s", c.held, c.of, got)
		}
	}
}
