package phone

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
	_ "time/tzdata"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/entry"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/publish/daybook"
	"github.com/lpgplan/lpgplan/internal/publish/driverlink"
	"github.com/lpgplan/lpgplan/internal/publish/report"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

const (
	key    = "0123456789abcdef0123456789abcdef"
	markup = `<img src=x onerror="window.ran=1">`
)

var (
	tuesday = civil.NewDate(2024, 11, 5)
	tokyo   = must(time.LoadLocation("Asia/Tokyo"))
	names   = map[string]string{"A": "サクラ食堂", "B": "佐藤 一郎", "C": markup, "D": "グリーンハイツ佐倉", "E": "高橋 和子", "X": "Another truck's customer"}
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// depot is a desk at 09:00 on Tuesday. The truck t1 has the stops A, B, C and D, and t2 has X.
type depot struct {
	*testing.T
	*httptest.Server
	data, out store.Store
	links     *driverlink.Links
	revisions int
	log       bytes.Buffer

	now atomic.Int64 // in seconds since 1970
	// losesReplies has ticks recorded but not confirmed, and unreachable has every connection cut.
	losesReplies, unreachable atomic.Bool
	mutex                     sync.Mutex
	writes                    int
	requests                  []string // each address, with its referrer
}

func newDepot(t *testing.T) *depot {
	d := &depot{T: t, data: must(store.Open(t.Context(), t.TempDir())), out: must(store.Open(t.Context(), t.TempDir()))}
	d.setClock(tuesday, 9)
	var handler http.Handler
	d.Server = httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		d.mutex.Lock()
		d.requests = append(d.requests, r.URL.String()+" "+r.Referer())
		d.mutex.Unlock()
		if d.unreachable.Load() {
			panic(http.ErrAbortHandler)
		}
		handler.ServeHTTP(w, r)
	}))
	d.links = driverlink.New("http://"+d.Listener.Addr().String(), []byte(key), d.out)
	handler = New(Config{Data: d.data, Out: d.out, Links: d.links, Submit: d.submit, Logger: slog.New(slog.NewTextHandler(&d.log, nil)),
		Now: func() time.Time { return time.Unix(d.now.Load(), 0) }})
	d.Start()
	t.Cleanup(d.Close)
	d.publish("ABCD", "X")
	return d
}

func (d *depot) setClock(date civil.Date, hour int) {
	d.now.Store(date.At(civil.NewClock(hour, 0), tokyo).Unix())
}

func (d *depot) submit(ctx context.Context, depot string, entries ...entry.Entry) error {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.writes++
	err := daybook.Write(ctx, d.data, depot, tuesday, d.writes, entries)
	if d.losesReplies.Load() {
		return errors.New("the worker's answer was lost")
	}
	return err
}

// publish puts a revision in force, with the stops of each truck.
func (d *depot) publish(t1, t2 string, revised ...plan.Revised) {
	d.revisions++
	day := report.Day{
		Plan:   plan.Plan{FormatVersion: plan.FormatVersion, Date: tuesday, Revision: fmt.Sprint("r", d.revisions), Revised: revised},
		Depots: []retailer.Depot{{ID: "main", Timezone: tokyo.String(), Trucks: []retailer.Truck{{ID: "t1"}, {ID: "t2"}}}},
	}
	for i, id := range strings.Split("ABCDEX", "") {
		c := retailer.Customer{ID: id, Name: names[id], Address: fmt.Sprintf("千葉県佐倉市鍋山町%d-2", i+1), At: geo.Point{Lat: 35.7, Lon: 140.2}, CylinderKg: 50, Cylinders: 2}
		switch id {
		case "A":
			c.Note, c.Window = "勝手口から。犬に注意", civil.Window{Start: civil.NewClock(9, 0), End: civil.NewClock(11, 0)}
		case "E":
			c.CylinderKg = 20
		}
		day.Customers, day.Statuses = append(day.Customers, c), append(day.Statuses, plan.Status{CustomerID: id, RemainingKg: 9})
		day.Meters = append(day.Meters, report.Meter{ID: "M" + id, CustomerID: id, Smart: id == "D", Dial: retailer.Dial{Date: tuesday - 20, M3: 9980.4, Digits: 4}, PeakDailyM3: 1})
	}
	for n, stops := range []string{t1, t2} {
		trip := plan.Trip{Depot: "main", Truck: fmt.Sprint("t", n+1), Number: 1, Depart: civil.NewClock(8, 45), Return: civil.NewClock(12, 0)}
		for i, id := range stops {
			stop := plan.Stop{CustomerID: string(id), Arrival: civil.NewClock(9, 25*i), Cylinders: 2, CylinderKg: 50}
			if len(revised) > 0 {
				stop.State = plan.StatePlanned
			}
			trip.Stops = append(trip.Stops, stop)
		}
		day.Plan.Trips = append(day.Plan.Trips, trip)
	}
	folder := publish.RevisionFolder(tuesday, day.Plan.Revision)
	err := publish.Depot(d.Context(), d.out, folder, day, nil)
	if err == nil {
		_, _, err = publish.Commit(d.Context(), d.out, publish.Revision{Date: tuesday, ID: day.Plan.Revision, Run: day.Plan.Revision, Parts: []publish.Part{{Depot: "main", Folder: folder}}})
	}
	if err != nil {
		d.Fatal(err)
	}
}

func (d *depot) link(truck string) string {
	return must(d.links.URL(d.Context(), truck, tuesday, tokyo))
}

func tokenOf(link string) string { return link[strings.IndexByte(link, '#')+1:] }

// ask fetches the day or, given ticks, sends them.
func (d *depot) ask(link string, ticks ...tick) (status int, body string) {
	request := must(http.NewRequestWithContext(d.Context(), http.MethodGet, d.URL+"/drive/day", nil))
	if len(ticks) > 0 {
		request = must(http.NewRequestWithContext(d.Context(), http.MethodPost, d.URL+"/drive/ticks", bytes.NewReader(must(json.Marshal(ticks)))))
	}
	request.Header.Set("Authorization", "Bearer "+tokenOf(link))
	response, err := d.Client().Do(request)
	if err != nil {
		d.Fatal(err)
	}
	defer func() { _ = response.Body.Close() }()
	return response.StatusCode, strings.TrimSpace(string(must(io.ReadAll(response.Body))))
}

func (d *depot) entries() []entry.Entry {
	return must(daybook.Read(d.Context(), d.data, "main", tuesday))
}

// recorded returns the entries that stand, as "A done, B not_made".
func (d *depot) recorded() string {
	var all []string
	for _, e := range d.entries() {
		all = append(all, e.CustomerID+" "+string(e.Kind))
	}
	return strings.Join(all, ", ")
}
