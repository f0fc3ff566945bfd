package settings

import (
	"reflect"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
)

// Frictions are the ways in which an evaluation's world departs from its plans
// and its records. Zero turns each of them off. No live plan reads them.
type Frictions struct {
	// TwoBanks is the share of the sites with one bank that are given a standby bank like it.
	TwoBanks float64 `yaml:"two_banks" json:"two_banks"`
	// A site's meter counts YieldMean times m3_per_kg for a kilogram, give or take YieldSD. Zero stands for 1.
	YieldMean float64 `yaml:"yield_mean" json:"yield_mean"`
	YieldSD   float64 `yaml:"yield_sd" json:"yield_sd"`

	Missed     float64 `yaml:"missed" json:"missed"`         // share of stops not made, and recorded so
	Unrecorded float64 `yaml:"unrecorded" json:"unrecorded"` // made, and never recorded
	Phantom    float64 `yaml:"phantom" json:"phantom"`       // recorded, and never made
	Weighed    float64 `yaml:"weighed" json:"weighed"`       // share of replacements whose returned gas is recorded
	Misread    float64 `yaml:"misread" json:"misread"`       // share of conventional meters' indexes with a wrong digit

	// PaceSD is the standard deviation of the logarithm of each drive's and each
	// stop's time, and DaySD that of a factor on a truck's whole day.
	PaceSD float64 `yaml:"pace_sd" json:"pace_sd"`
	DaySD  float64 `yaml:"day_sd" json:"day_sd"`

	// Nobody works for ShutdownDays calendar days from ShutdownFrom, a date.
	// Without one they start on the first Saturday in the period's last third.
	ShutdownDays int    `yaml:"shutdown_days" json:"shutdown_days"`
	ShutdownFrom string `yaml:"shutdown_from" json:"shutdown_from,omitempty"`

	// Calls makes a customer with no gas phone the next morning, and the office ask for a visit.
	Calls bool `yaml:"calls" json:"calls"`
}

// frictionSets are the names that stand for all frictions at once. The rough set's values are made up.
var frictionSets = map[string]Frictions{
	"none": {},
	"rough": {
		TwoBanks: 0.6, YieldMean: 0.98, YieldSD: 0.03,
		Missed: 0.03, Unrecorded: 0.005, Phantom: 0.002, Weighed: 0.3, Misread: 0.005,
		PaceSD: 0.2, DaySD: 0.05, ShutdownDays: 6, Calls: true,
	},
}

// With returns the frictions as changed by a list such as "rough,missed=0.1".
// Its error is a *fault.Error.
func (f Frictions) With(changes string) (Frictions, error) {
	d := decoder{places: map[string]*yaml.Node{}, failed: map[string]bool{}}
	for change := range strings.SplitSeq(changes, ",") {
		key, value, isPair := strings.Cut(change, "=")
		key, value = strings.TrimSpace(key), strings.TrimSpace(value)
		set, isSet := frictionSets[key]
		switch {
		case isPair && value != "":
			pair := []*yaml.Node{{Kind: yaml.ScalarNode, Value: key}, {Kind: yaml.ScalarNode, Value: value}}
			d.fields(reflect.ValueOf(&f).Elem(), &yaml.Node{Kind: yaml.MappingNode, Content: pair}, "frictions")
		case isSet:
			f = set
		case key != "":
			d.add(fault.Fault{Value: change, Problem: "this is no friction", Remedy: "write rough, none, or a key with its value, as missed=0.05"})
		}
	}
	d.checkFrictions(&f)
	if len(d.faults) > 0 {
		return Frictions{}, &fault.Error{Faults: d.faults}
	}
	return f, nil
}

// String lists the frictions that are on, in the form that With reads.
func (f Frictions) String() string {
	var on []string
	for field, value := range reflect.ValueOf(f).Fields() {
		if value.IsZero() {
			continue
		}
		var text string
		switch value.Kind() {
		case reflect.Float64:
			text = strconv.FormatFloat(value.Float(), 'f', -1, 64)
		case reflect.Int:
			text = strconv.FormatInt(value.Int(), 10)
		case reflect.Bool:
			text = "true"
		default:
			text = value.String()
		}
		on = append(on, field.Tag.Get("yaml")+"="+text)
	}
	return strings.Join(on, ", ")
}

// ShutdownStart returns the date that the frictions name for the shutdown, or the zero Date.
func (f Frictions) ShutdownStart() (start civil.Date) {
	if start.UnmarshalText([]byte(f.ShutdownFrom)) != nil {
		return 0
	}
	return start
}

func (d *decoder) checkFrictions(f *Frictions) {
	d.between("frictions.two_banks", f.TwoBanks, 0, 1)
	if f.YieldMean != 0 {
		d.between("frictions.yield_mean", f.YieldMean, 0.5, 1.5)
	}
	d.between("frictions.yield_sd", f.YieldSD, 0, 0.2)
	d.between("frictions.missed", f.Missed, 0, 1)
	d.between("frictions.unrecorded", f.Unrecorded, 0, 1)
	d.between("frictions.phantom", f.Phantom, 0, 1)
	if len(d.faults) == 0 && f.Missed+f.Unrecorded+f.Phantom > 1 {
		d.fail("frictions", "has more stops missed, unrecorded or phantom than there are stops", "let those three shares add up to 1 at most")
	}
	d.between("frictions.weighed", f.Weighed, 0, 1)
	d.between("frictions.misread", f.Misread, 0, 1)
	d.between("frictions.pace_sd", f.PaceSD, 0, 1)
	d.between("frictions.day_sd", f.DaySD, 0, 1)
	d.between("frictions.shutdown_days", float64(f.ShutdownDays), 0, 60)
	if f.ShutdownFrom != "" && f.ShutdownStart().IsZero() {
		d.fail("frictions.shutdown_from", "is not a date", "write it as 2024-12-28")
	}
}
