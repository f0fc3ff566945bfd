package columnar

import (
	"reflect"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

func roundTrip[T any](t *testing.T, rows []T) {
	t.Helper()
	data, err := Encode(rows)
	if err != nil {
		t.Fatal(err)
	}
	got, err := Decode[T](data)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(rows, got); diff != "" {
		t.Error(diff)
	}
}

func TestRoundTrip(t *testing.T) {
	day := civil.NewDate(2024, 11, 5)
	roundTrip(t, []retailer.Customer{{}, {ID: "007", Name: "山田", Large: true, Window: civil.AllDay, ClosedDays: 65, ActiveTo: day, Replaced: []civil.Date{day, day + 1}}})
	roundTrip(t, []retailer.Customer(nil))
	roundTrip(t, []plan.Plan{{}, {
		Trips:  []plan.Trip{{Stops: []plan.Stop{{CustomerID: "a", Arrival: 61}}}, {}},
		Solves: []plan.Solve{{LowerBound: new(0)}, {Gap: new(0.5)}},
	}})
	meters := make([]retailer.Meter, batchRows+5)
	for i := range meters {
		for j := range i % 3 {
			meters[i].Readings = append(meters[i].Readings, retailer.Reading{Date: day.Add(j), Kind: retailer.Usage, M3: float64(i) / 7})
		}
	}
	roundTrip(t, meters)
}

func TestColumnsAreMatchedByName(t *testing.T) {
	type older struct{ Gone, CustomerID string }
	type newer struct {
		Who   string `parquet:"customer_id"`
		Added int
	}
	data, err := Encode([]older{{"x", "C1"}})
	if err != nil {
		t.Fatal(err)
	}
	if got, err := Decode[newer](data); err != nil || got[0] != (newer{Who: "C1"}) {
		t.Errorf("got %v, %v", got, err)
	}
	if _, err := Decode[struct{ Gone float64 }](data); err == nil {
		t.Error("text was read as a number")
	}
	if _, err := Decode[older](data[:len(data)/2]); err == nil {
		t.Error("half a file was read")
	}
}

func TestLaterFormatIsRefused(t *testing.T) {
	if err := checkVersion(new("99")); err == nil || !strings.Contains(err.Error(), "upgrade") {
		t.Errorf("got %v", err)
	}
}

func TestAPlanComesBackWhole(t *testing.T) {
	want := plan.Plan{Coming: []plan.Workload{{BySize: map[string]int{"50": 61, "20": 14}}, {}}}
	want.Warn(plan.AtDepot("north", plan.UrgentLeftOut.With(notice.Fields{"count": "2"})))
	data, err := Encode([]plan.Plan{want})
	if err != nil {
		t.Fatal(err)
	}
	if got, err := Decode[plan.Plan](data); err != nil || !reflect.DeepEqual(got[0], want) {
		t.Errorf("got %+v, %v", got, err)
	}
}
