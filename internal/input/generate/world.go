package generate

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	m3PerKg = 0.482
	// Life is simulated from leadDays before the records begin, so that stocks
	// are well mixed by then, until tailDays after they end, so that the last
	// days have their replacements and forecasts.
	leadDays = 2 * longestCycleDays
	tailDays = 30
	// customersPerTruck is what one truck can keep supplied in midwinter.
	customersPerTruck = 720

	depotSpacingKm      = 26
	territoryKm         = 12 // from a depot to its farthest village
	customersPerVillage = 50
	mostVillages        = 60
	kmPerDegree         = 111.2
)

// firstDepot lies on the Kanto plain. Others stand on a grid to its north-west.
var firstDepot = geo.Point{Lat: 36.05, Lon: 139.95}

// world is what all customers share.
type world struct {
	Options
	start    civil.Date // of the simulation: day 0 of every daily series
	tempC    []float64
	calendar retailer.Calendar
	depots   []depot
}

type depot struct {
	id       string
	at       geo.Point
	trucks   []string
	villages []village

	smallTrucks []string
}

type village struct {
	name     string
	at       geo.Point
	spreadKm float64
	roundDay int // of the month, on which its meters are read
}

func newWorld(o Options) *world {
	w := &world{Options: o, start: o.From - leadDays, calendar: retailer.Calendar{Workdays: civil.MondayToFriday}}
	w.tempC = temperatures(o.random(weatherStream, 0), w.start, o.To+tailDays)
	for day := w.start; day <= o.To+tailDays; day++ {
		if isHoliday(day) {
			w.calendar.Holidays = append(w.calendar.Holidays, day)
		}
	}
	for n := range o.Depots {
		w.depots = append(w.depots, w.newDepot(n))
	}
	return w
}

// isHoliday picks the new year, a day in May, the Bon days and a day in November.
func isHoliday(day civil.Date) bool {
	_, month, dayOfMonth := day.Time().Date()
	return slices.Contains([]int{101, 102, 503, 813, 814, 1123}, int(month)*100+dayOfMonth)
}

func (w *world) newDepot(n int) depot {
	rng := w.random(depotStream, n)
	columns := int(math.Ceil(math.Sqrt(float64(w.Depots))))
	d := depot{id: "main", at: shift(firstDepot, -depotSpacingKm*float64(n%columns), depotSpacingKm*float64(n/columns))}
	prefix := "t"
	if w.Depots > 1 {
		d.id = label("d", n, w.Depots)
		prefix = d.id + "-t"
	}
	customers := (w.Customers + w.Depots - 1) / w.Depots
	trucks := (customers + customersPerTruck - 1) / customersPerTruck
	for t := range trucks {
		d.trucks = append(d.trucks, label(prefix, t, trucks))
	}
	if w.Limits {
		d.addSmallTrucks(prefix)
	}
	villages := min(3+customers/customersPerVillage, mostVillages)
	for v := range villages {
		// The first villages are the largest, and lie nearest.
		km := territoryKm * math.Sqrt((float64(v)+rng.Float64())/float64(villages))
		north, east := math.Sincos(between(rng, 0, 2*math.Pi))
		d.villages = append(d.villages, village{label("Village ", v, villages), shift(d.at, km*east, km*north), between(rng, 0.2, 0.7), 1 + rng.IntN(25)})
	}
	return d
}

func shift(p geo.Point, eastKm, northKm float64) geo.Point {
	return geo.Point{Lat: p.Lat + northKm/kmPerDegree, Lon: p.Lon + eastKm/kmPerDegree/math.Cos(p.Lat*math.Pi/180)}
}

// writeClosures records the holidays and, where a depot can spare it, a day
// in the garage for each truck from June on.
func (w *world) writeClosures(closures *textTable) {
	for _, day := range w.calendar.Holidays {
		closures.add(day.String(), "", "")
	}
	const garageDays = 60
	for year := w.From.Time().Year(); year <= w.To.Time().Year(); year++ {
		for _, d := range w.depots {
			for t, truck := range d.trucks {
				day := w.calendar.Next(civil.NewDate(year, time.June, 1+7*t%garageDays))
				if len(d.trucks) > 1 && day >= w.From && day <= w.To {
					closures.add(day.String(), "", truck)
				}
			}
		}
	}
}

// settingsHeading marks a folder as synthetic, and so as safe to write over.
const settingsHeading = "# A synthetic retailer, made by lpgplan generate."

func (w *world) settingsFile() []byte {
	var out bytes.Buffer
	fmt.Fprintf(&out, `%s
# Customers: %d. Depots: %d. Seed: %d. Records from %s to %s.
timezone: Asia/Tokyo
m3_per_kg: %g
workdays: [mon, tue, wed, thu, fri]
cylinders:
  - {kg: %d, gross_kg: 88, size: large}
  - {kg: %d, gross_kg: 40, size: small}
service: {stop_min: 6, cylinder_min: 2}
travel: {provider: straight, speed_kmh: 30, detour: 1.3}
depots:
`, settingsHeading, w.Customers, w.Depots, w.Seed, w.From, w.To, m3PerKg, largeKg, smallKg)
	for _, d := range w.depots {
		fmt.Fprintf(&out, "  - {id: %s, lat: %.5f, lon: %.5f, reload_min: 20}\n", d.id, d.at.Lat, d.at.Lon)
	}
	// A large cylinder takes the deck room of 1.4 small ones.
	deck := "45"
	for large := 1; large <= 32; large++ {
		deck += fmt.Sprintf(", %d", (450-14*large)/10)
	}
	out.WriteString("trucks:\n")
	for _, d := range w.depots {
		for _, truck := range d.trucks {
			fmt.Fprintf(&out, `  - id: %s
    depot: %s
    start: "07:00"
    end: "19:00"
    payload_kg: 2900
    max_trips: 4
    deck: [%s]
`, truck, d.id, deck)
		}
		for _, truck := range d.smallTrucks {
			fmt.Fprintf(&out, smallTruckSettings, truck, d.id)
		}
	}
	return out.Bytes()
}
