package settings

import (
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/charset"
)

const minutesPerDay = 24 * 60

// check judges the values, and fills in the defaults that depend on others.
func (d *decoder) check(s *Settings) {
	if _, err := time.LoadLocation(s.Timezone); err != nil || s.Timezone == "" || s.Timezone == "Local" {
		d.fail("timezone", "is not a time zone", "write a name such as Asia/Tokyo")
	}
	d.oneOf("language", &s.Language, "en", "ja")
	d.between("m3_per_kg", s.M3PerKg, 0.1, 2)
	if s.Workdays == 0 {
		d.fail("workdays", "has no day", "list the days on which trucks go out")
	}
	d.between("service.stop_min", s.Service.StopMin, 0, minutesPerDay)
	d.between("service.cylinder_min", s.Service.CylinderMin, 0, minutesPerDay)
	d.between("service.share_parking_m", s.Service.ShareParkingM, 0, 1000)
	d.between("dry_day_price_min", s.DryDayPriceMin, 0, MaxDryDayPriceMin)
	d.between("usual_truck_price_min", s.UsualTruckPriceMin, 0, minutesPerDay)
	d.between("keep_revisions_days", float64(s.KeepRevisionsDays), 0, 36500)
	s.Travel.Timezone = s.Timezone
	d.checkTravel(&s.Travel)
	d.checkFrictions(&s.Frictions)
	d.checkCosts(&s.Costs, s.Timezone)
	d.checkInput(&s.Input)
	d.checkMap(&s.Map)
	d.checkCylinders(s.Cylinders)
	d.checkTrucks(s.Trucks, d.checkDepots(s.Depots))
}

// MaxDryDayPriceMin is the highest price of a day without gas.
const MaxDryDayPriceMin = 1e6

func (d *decoder) checkTravel(t *Travel) {
	d.oneOf("travel.provider", &t.Provider, "straight", "osrm", "mapbox")
	d.between("travel.speed_kmh", t.SpeedKmh, 1, 200)
	d.between("travel.detour", t.Detour, 1, 10)
	d.between("travel.max_snap_m", t.MaxSnapM, 1, 1e6)
	if t.URL == "" && t.Provider != "osrm" {
		return
	}
	switch u, err := url.Parse(t.URL); {
	case err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https":
		d.fail("travel.url", "must be the road service's address", "write one such as http://localhost:5000")
	case u.User != nil || u.RawQuery != "":
		d.fail("travel.url", "holds a password or a query, which would be stored with every run", "give the address alone")
	}
}

func (d *decoder) checkInput(in *Input) {
	if _, known := charset.Named(in.Encoding); !known && in.Encoding != "" {
		d.fail("input.encoding", "is not a known encoding", "write a name such as cp932, euc-jp or windows-1252")
	}
	if in.DateOrder != "" {
		d.oneOf("input.date_order", &in.DateOrder, "ymd", "dmy", "mdy")
	}
	switch in.DecimalMark {
	case "":
	case ".":
		in.DecimalMark = "point"
	case ",":
		in.DecimalMark = "comma"
	default:
		d.oneOf("input.decimal_mark", &in.DecimalMark, "point", "comma")
	}
}

// require reports the keys that an entry lacks.
func (d *decoder) require(entry string, keys ...string) {
	for _, key := range keys {
		if !d.given(entry + key) {
			d.fail(entry+key, "is missing", "add it")
		}
	}
}

func (d *decoder) given(path string) bool { return d.places[path] != nil }

func (d *decoder) between(path string, value, low, high float64) {
	if value < low || value > high {
		d.fail(path, "is out of range", fmt.Sprintf("give a number from %.7g to %.7g", low, high))
	}
}

// oneOf also brings the word to its own spelling.
func (d *decoder) oneOf(path string, word *string, known ...string) {
	if *word = cell.Key(*word); !slices.Contains(known, *word) {
		d.fail(path, "is not known", "write one of "+strings.Join(known, ", "))
	}
}
