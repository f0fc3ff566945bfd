// Package policy names the sets of method settings that a plan can run under.
package policy

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/forecast"
	"github.com/lpgplan/lpgplan/internal/forecast/risk"
	"github.com/lpgplan/lpgplan/internal/list/box"
	"github.com/lpgplan/lpgplan/internal/list/duedate"
	"github.com/lpgplan/lpgplan/internal/list/priced"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/route/exact"
	"github.com/lpgplan/lpgplan/internal/route/repair"
	"github.com/lpgplan/lpgplan/internal/route/search"
	"github.com/lpgplan/lpgplan/internal/solver/formulate"
)

// The two built-in policies.
const (
	Paper   = "paper"
	Default = "default"
)

// Recorded names the plans that hold what the retailer really did. Their
// Unplanned customers were visited all the same: the router only found no room for them.
const Recorded = "recorded"

// The methods of making the list and the routes.
const (
	ListBox      = "box"
	ListPriced   = "priced"
	ListDueDate  = "duedate"
	RouteExact   = "exact"
	RouteSearch  = "search"
	RouteNearest = "nearest"
)

// MaxLowerBound is far above any trip's stops, and keeps the tries of one list few.
const MaxLowerBound = 200

// baseKey names, in the settings file, the policy that another starts from.
const baseKey = "base"

// Policy is a choice of method for each step, with the settings of all methods.
type Policy struct {
	Name     string
	Steps    Steps
	Forecast forecast.Params
	Risk     risk.Params
	Box      box.Params
	DueDate  duedate.Params
	Priced   priced.Params
	Exact    exact.Params
	Search   search.Params
	Repair   repair.Params
	// Pay is copied to the methods that price it.
	Pay formulate.Pay
}

// Steps chooses how the list and the routes are made.
type Steps struct {
	List  string `yaml:"list"`
	Route string `yaml:"route"`
	// LowerBound is the first try's least stops on a trip; -1 derives it.
	LowerBound int `yaml:"lower_bound"`
}

func builtIn(name string, set plan.Tuning) (Policy, bool) {
	p := Policy{
		Steps:    Steps{ListPriced, RouteSearch, -1},
		Forecast: forecast.DefaultParams(), Risk: risk.DefaultParams(),
		Box: box.DefaultParams(), DueDate: duedate.DefaultParams(), Priced: priced.DefaultParams(),
		Exact: exact.DefaultParams(), Search: search.DefaultParams(), Repair: repair.DefaultParams(), Pay: formulate.DefaultPay(),
	}
	if name == Paper {
		p.Steps.List, p.Steps.Route = ListBox, RouteExact
		p.Forecast, p.Risk = forecast.PaperParams(), risk.PaperParams()
	}
	p.Priced.DryDayPriceMin = cmp.Or(set.DryDayPriceMin, p.Priced.DryDayPriceMin)
	return p, name == Paper || name == Default
}

// Resolve returns the policy that spec describes: a name, and after a colon
// any settings to change, as in "paper:q_high=0.5,d_ph=0". No spec is the default.
func Resolve(spec string, set plan.Tuning) (Policy, error) {
	spec = cmp.Or(strings.TrimSpace(spec), Default)
	name, changes, _ := strings.Cut(spec, ":")
	p, err := named(name, set, nil)
	if err == nil {
		err = p.change(changes)
	}
	if err == nil {
		err = p.check()
	}
	if err != nil {
		return Policy{}, fault.Newf("policy %q: %v", spec, err)
	}
	p.Name = spec
	p.Priced.Pay, p.Search.Pay = p.Pay, p.Pay
	return p, nil
}

// CheckAll resolves every policy that the settings file touches.
func CheckAll(set plan.Tuning) error {
	var faults []fault.Fault
	for _, name := range slices.Sorted(maps.Keys(set.Policies)) {
		if _, err := Resolve(name, set); err != nil {
			faults = append(faults, fault.Fault{File: set.File, Column: "policies." + name, Problem: err.Error()})
		}
	}
	if faults != nil {
		return &fault.Error{Faults: faults}
	}
	return nil
}

// named builds a policy from its base, then applies the settings file's changes to it.
func named(name string, set plan.Tuning, building []string) (Policy, error) {
	if slices.Contains(building, name) {
		return Policy{}, fmt.Errorf("%s is its own base", name)
	}
	own := set.Policies[name]
	p, known := builtIn(name, set)
	var err error
	switch preset, isPreset := presets[name]; {
	case own[baseKey] != "":
		p, err = named(own[baseKey], set, append(building, name))
	case isPreset:
		if p, err = named(Paper, set, append(building, name)); err == nil {
			err = p.change(preset)
		}
	case !known:
		names := slices.Concat([]string{Default, Paper}, slices.Sorted(maps.Keys(presets)))
		if own != nil {
			return p, fmt.Errorf("it has no %s: name one, such as %q", baseKey, fault.Nearest(name, names))
		}
		names = append(names, slices.Sorted(maps.Keys(set.Policies))...)
		return p, fmt.Errorf("no such policy; the nearest is %q, of %s", fault.Nearest(name, names), strings.Join(names, ", "))
	}
	for _, key := range slices.Sorted(maps.Keys(own)) {
		if key != baseKey {
			err = errors.Join(err, p.set(key, own[key]))
		}
	}
	return p, err
}

func (p *Policy) check() error {
	err := errors.Join(p.Forecast.Check(), p.Risk.Check(), p.Box.Check(), p.DueDate.Check(), p.Priced.Check(), p.Exact.Check(), p.Search.Check(), p.Repair.Check(), p.Pay.Check())
	if !slices.Contains([]string{ListBox, ListPriced, ListDueDate}, p.Steps.List) {
		err = errors.Join(err, fmt.Errorf("list is %q: write box, priced or duedate", p.Steps.List))
	}
	if !slices.Contains([]string{RouteExact, RouteSearch, RouteNearest}, p.Steps.Route) {
		err = errors.Join(err, fmt.Errorf("route is %q: write exact, search or nearest", p.Steps.Route))
	}
	if p.Steps.LowerBound < -1 || p.Steps.LowerBound > MaxLowerBound {
		err = errors.Join(err, fmt.Errorf("lower_bound is %d: write 0 to %d, or -1 to derive it", p.Steps.LowerBound, MaxLowerBound))
	}
	return err
}
