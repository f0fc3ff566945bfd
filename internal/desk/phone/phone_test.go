package phone

import (
	"encoding/base64"
	"encoding/json"
	"net/http"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/entry"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/publish/driverlink"
)

func done(customer string) tick {
	return tick{ID: "tick-at-" + customer, Kind: entry.Done, CustomerID: customer}
}

func (d *depot) wantNothing(link, problem string) {
	d.Helper()
	for _, ticks := range [][]tick{nil, {done("A")}} {
		if status, body := d.ask(link, ticks...); status != http.StatusUnauthorized || body != `{"problem":"`+problem+`"}` || d.recorded() != "" {
			d.Errorf("%s: got %d %s, and %q is recorded", problem, status, body, d.recorded())
		}
	}
}

func (d *depot) day(link string) (day truckDay) {
	d.Helper()
	if status, body := d.ask(link); status != http.StatusOK || json.Unmarshal([]byte(body), &day) != nil {
		d.Fatalf("got %d %s", status, body)
	}
	return day
}

func TestAStrangerGetsNothing(t *testing.T) {
	d := newDepot(t)
	d.wantNothing("", "invalid")
	d.wantNothing(must(driverlink.New("", []byte(strings.ToUpper(key)), d.out).URL(t.Context(), "t1", tuesday, tokyo)), "invalid")
	token := must(base64.RawURLEncoding.DecodeString(tokenOf(d.link("t1"))))
	for i := range token { // the date, the expiry, the revocations, the truck and the signature
		token[i] ^= 3
		d.wantNothing(base64.RawURLEncoding.EncodeToString(token), "invalid")
		token[i] ^= 3
		d.wantNothing(base64.RawURLEncoding.EncodeToString(token[:i]), "invalid")
	}
	if len(d.day(d.link("t1")).Stops) != 4 {
		t.Error("the true link does not open the day")
	}
}

func TestALinkEndsAtNoonTheNextDayOrWhenRevoked(t *testing.T) {
	d := newDepot(t)
	printed := d.link("t1")
	d.setClock(tuesday+1, 12)
	d.wantNothing(printed, "expired")
	d.setClock(tuesday+1, 11)
	d.day(printed)

	other := d.link("t2")
	for range 2 {
		link := d.link("t1")
		if err := d.links.Revoke(t.Context(), "t1", tuesday); err != nil {
			t.Fatal(err)
		}
		d.wantNothing(link, "revoked")
		d.wantNothing(printed, "revoked")
		d.day(d.link("t1"))
		d.day(other)
	}
}

func TestAnotherTrucksLinkNeitherSeesNorTicksNorUndoes(t *testing.T) {
	d := newDepot(t)
	d.ask(d.link("t1"), done("A"))
	_, body := d.ask(d.link("t2"))
	for _, private := range []string{names["A"], names["B"], `"MA"`, "tick-at-A"} {
		if strings.Contains(body, private) || !strings.Contains(body, `"MX"`) {
			t.Errorf("t2 is told %s", body)
		}
	}
	foreignMeter := done("X")
	foreignMeter.Indexes = []entry.Index{{MeterID: "MA", M3: 1}}
	_, body = d.ask(d.link("t2"), done("B"), foreignMeter, tick{ID: "undo-at-A", Kind: entry.Undo, Undoes: "tick-at-A"}, tick{ID: "hold-at-X", Kind: entry.Hold, CustomerID: "X"})
	if want := `{"refused":{"hold-at-X":"impossible","tick-at-B":"not_on_sheet","tick-at-X":"impossible"}}`; body != want || d.recorded() != "A done" {
		t.Errorf("got %s, and %q is recorded", body, d.recorded())
	}
}

func TestALinkCoversOneDay(t *testing.T) {
	d := newDepot(t)
	if status, _ := d.ask(must(d.links.URL(t.Context(), "t1", tuesday+1, tokyo)), done("A")); status != http.StatusNotFound {
		t.Errorf("Wednesday's link got %d", status)
	}
	d.setClock(tuesday-1, 19)
	if _, body := d.ask(d.link("t1"), done("A")); !strings.Contains(body, "too_early") || d.recorded() != "" {
		t.Errorf("on Monday evening: %s", body)
	}
}

func TestATickKeepsItsOwnTimeAndIsConfirmedOnlyWhenWritten(t *testing.T) {
	d := newDepot(t)
	d.setClock(tuesday, 11)
	tapped := tuesday.At(civil.NewClock(9, 7), tokyo)
	sent := tick{ID: "tick-at-A", Kind: entry.FoundEmpty, CustomerID: "A", At: tapped.UnixMilli(), LeftKg: new(0.0),
		Indexes: []entry.Index{{MeterID: "MA", M3: 9991.5}}, PutIn: []plan.Cylinders{{Kg: 50, Count: 1}, {Kg: 20, Count: 2}}}
	d.losesReplies.Store(true)
	if status, _ := d.ask(d.link("t1"), sent); status != http.StatusServiceUnavailable {
		t.Errorf("an unconfirmed tick got %d", status)
	}
	d.losesReplies.Store(false)
	d.ask(d.link("t1"), sent)
	want := entry.Entry{ID: sent.ID, Kind: entry.FoundEmpty, Date: tuesday, CustomerID: "A", TruckID: "t1", Time: civil.NewClock(9, 7),
		Indexes: sent.Indexes, Bank: "50x1+20x2", LeftKg: new(0.0), By: "driver t1", At: tapped}
	if diff := cmp.Diff([]entry.Entry{want}, d.entries()) + cmp.Diff(sent, d.day(d.link("t1")).Ticks[0].tick); diff != "" {
		t.Error(diff)
	}
	if logged := d.log.String(); !strings.Contains(logged, "truck=t1") || strings.Contains(logged, tokenOf(d.link("t1"))) {
		t.Errorf("the log has %s", logged)
	}
}

func TestAPhoneThatMissedTwoRevisionsStillTicksItsStop(t *testing.T) {
	d := newDepot(t)
	d.publish("ABC", "XD")
	d.publish("AB", "XDC")
	d.ask(d.link("t1"), done("D"))
	if day := d.day(d.link("t1")); d.recorded() != "D done" || len(day.Former) != 1 || day.Former[0].Name != names["D"] {
		t.Errorf("%q is recorded, and the former stops are %v", d.recorded(), day.Former)
	}
	if ticks := d.day(d.link("t2")).Ticks; len(ticks) != 1 || ticks[0].Own {
		t.Errorf("t2 is told %v", ticks)
	}
}

func TestAStopThatAReplanTriesAgainIsOpenAgain(t *testing.T) {
	d := newDepot(t)
	d.ask(d.link("t1"), tick{ID: "first-try", Kind: entry.NotMade, CustomerID: "A"})
	d.publish("BCDA", "X", plan.Revised{Depot: "main", Replanned: true, At: civil.NewClock(10, 0), NotMade: []plan.NotMade{{CustomerID: "A", Truck: "t1"}}})
	if ticks := d.day(d.link("t1")).Ticks; len(ticks) != 0 {
		t.Errorf("got %v", ticks)
	}
	d.setClock(tuesday, 11)
	d.ask(d.link("t1"), tick{ID: "second-try", Kind: entry.NotMade, CustomerID: "A"})
	if ticks := d.day(d.link("t1")).Ticks; len(ticks) != 1 {
		t.Errorf("got %v", ticks)
	}
}

func TestSizesAndRatesAreBounded(t *testing.T) {
	d := newDepot(t)
	long := done("A")
	long.Note = strings.Repeat("x", longestBody)
	for _, ticks := range [][]tick{{long}, make([]tick, mostTicks+1)} {
		if status, _ := d.ask(d.link("t1"), ticks...); status != http.StatusBadRequest {
			t.Errorf("got %d", status)
		}
	}
	status := 0
	for tries := 0; tries < 50*requestBurst && status != http.StatusTooManyRequests; tries++ {
		status, _ = d.ask(d.link("t1"))
	}
	if status != http.StatusTooManyRequests {
		t.Error("a link may ask without end")
	}
	d.day(d.link("t2"))
}
