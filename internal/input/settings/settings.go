// Package settings reads lpgplan.yaml: the fleet, the calendar and the rules
// that the tables do not hold.
package settings

import (
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
)

// FileName is the settings file that stands beside the tables.
const FileName = "lpgplan.yaml"

// Settings is a checked settings file, with defaults filled in.
type Settings struct {
	Timezone  string         `yaml:"timezone"`
	Language  string         `yaml:"language"` // of the report: en or ja
	M3PerKg   float64        `yaml:"m3_per_kg"`
	Workdays  civil.Weekdays `yaml:"workdays"`
	Cylinders []Cylinder     `yaml:"cylinders"`
	Service   Service        `yaml:"service"`
	Travel    Travel         `yaml:"travel"`
	Depots    []Depot        `yaml:"depots"`
	Trucks    []Truck        `yaml:"trucks"`
	// DryDayPriceMin is the minutes of work worth spending to spare one
	// customer one day without gas. Zero takes the policy's own.
	DryDayPriceMin float64 `yaml:"dry_day_price_min"`
	// UsualTruckPriceMin is the minutes of work worth spending to send a customer its usual truck.
	UsualTruckPriceMin float64 `yaml:"usual_truck_price_min"`
	// KeepRevisionsDays is how long revisions that are not in force are kept. Zero keeps them for good.
	KeepRevisionsDays int `yaml:"keep_revisions_days"`
	// Policies changes a policy's method settings, or defines a new policy
	// from the one named by its key "base".
	Policies map[string]map[string]string `yaml:"policies"`
	// Frictions roughen the world of `lpgplan evaluate`.
	Frictions Frictions `yaml:"frictions"`
	Costs     Costs     `yaml:"costs"`
	Input     Input     `yaml:"input"`
	Columns   Columns   `yaml:"columns"`
	Map       Map       `yaml:"map"`
}

// Tuning returns the settings that change the policies.
func (s Settings) Tuning() plan.Tuning {
	return plan.Tuning{File: FileName, DryDayPriceMin: s.DryDayPriceMin, Policies: s.Policies}
}

// Input settles what a file leaves open. Empty values are found out from the files.
type Input struct {
	Encoding    string `yaml:"encoding"`     // of text that is not Unicode
	DateOrder   string `yaml:"date_order"`   // ymd, dmy or mdy
	DecimalMark string `yaml:"decimal_mark"` // point or comma
}

// Columns has the retailer's own headers, by table and then by column.
type Columns map[string]map[string]string

// Cylinder is a type of cylinder.
type Cylinder struct {
	Kg      float64 `yaml:"kg"`
	GrossKg float64 `yaml:"gross_kg"`
	Size    string  `yaml:"size"` // large or small
}

// Service is the time that a visit takes.
type Service struct {
	StopMin     float64 `yaml:"stop_min"`
	CylinderMin float64 `yaml:"cylinder_min"`
	// ShareParkingM is the walk within which neighbours share one stop. Zero is off.
	ShareParkingM float64 `yaml:"share_parking_m"`
}

// Travel says where driving times come from. The Mapbox token is never a
// setting: workers read it from MAPBOX_ACCESS_TOKEN.
type Travel struct {
	Provider string  `yaml:"provider"` // straight, osrm or mapbox
	SpeedKmh float64 `yaml:"speed_kmh"`
	Detour   float64 `yaml:"detour"`
	URL      string  `yaml:"url"`        // of the road service; required for osrm
	Profile  string  `yaml:"profile"`    // empty takes the provider's driving profile
	MaxSnapM float64 `yaml:"max_snap_m"` // farthest that a customer may lie from a road
	// CacheMapbox keeps Mapbox's answers between runs, where its terms allow.
	CacheMapbox bool `yaml:"cache_mapbox"`
	// Timezone is a copy of the retailer's, for departure times. It is no key of its own.
	Timezone string
}

// Depot is a yard.
type Depot struct {
	ID        string  `yaml:"id"`
	Lat       float64 `yaml:"lat"`
	Lon       float64 `yaml:"lon"`
	ReloadMin float64 `yaml:"reload_min"`
}

// Truck is a vehicle and its driver's hours.
type Truck struct {
	ID        string      `yaml:"id"`
	Depot     string      `yaml:"depot"`
	Start     civil.Clock `yaml:"start"`
	End       civil.Clock `yaml:"end"`
	PayloadKg float64     `yaml:"payload_kg"`
	MaxTrips  int         `yaml:"max_trips"`
	Deck      []int       `yaml:"deck"`
	Break     Break       `yaml:"break"`
}

// Break is a rest of Min minutes, taken wholly between From and To.
type Break struct {
	Min  float64     `yaml:"min"`
	From civil.Clock `yaml:"from"`
	To   civil.Clock `yaml:"to"`
}
