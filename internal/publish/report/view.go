package report

import (
	"cmp"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// view is a Day joined up and put in reading order, in no language yet.
type view struct {
	plan.Plan
	Depots     []retailer.Depot
	Sites      []*site
	Trucks     []*truck
	Rounds     []*round
	Urgent     []*site // left out, the riskiest first
	Waiting    []*site // left out, but not urgent
	FlagGroups []flagGroup

	Credits []Credit
	Desk    Additions // empty in the offline file

	byID  map[string]*site
	links map[string]string
}

// flagGroup is the flags of one kind.
type flagGroup struct {
	Kind  plan.FlagKind
	Flags []flagged
}

type flagged struct {
	plan.Flag
	Site *site
}

func newView(day Day) *view {
	v := &view{Plan: day.Plan, Depots: day.Depots, Credits: day.Credits, links: day.Links, byID: map[string]*site{}}
	for i, c := range day.Customers {
		s := &site{Customer: c, Status: day.Statuses[i], Known: true, date: v.Date}
		v.Sites = append(v.Sites, s)
		v.byID[c.ID] = s
	}
	for _, m := range day.Meters {
		s := v.site(m.CustomerID)
		s.Meters = append(s.Meters, m)
	}
	v.addTrucks()
	v.addUnplanned()
	v.addFlags()
	return v
}

// site returns a customer by ID. One that the Day does not describe is still
// shown, by its ID alone.
func (v *view) site(id string) *site {
	if v.byID[id] == nil {
		v.byID[id] = &site{Customer: retailer.Customer{ID: id}}
	}
	return v.byID[id]
}

func (v *view) addUnplanned() {
	unplanned := slices.Clone(v.Unplanned)
	slices.SortStableFunc(unplanned, func(a, b plan.Unplanned) int { return cmp.Compare(b.Risk, a.Risk) })
	for _, u := range unplanned {
		s := v.site(u.CustomerID)
		s.LeftOut = &u
		if u.Urgent {
			v.Urgent = append(v.Urgent, s)
		} else {
			v.Waiting = append(v.Waiting, s)
		}
	}
}

// addFlags groups the flags by kind, with leaks and calls with no gas first.
func (v *view) addFlags() {
	for _, flag := range v.Flags {
		at := slices.IndexFunc(v.FlagGroups, func(g flagGroup) bool { return g.Kind == flag.Kind })
		if at < 0 {
			if at = len(v.FlagGroups); flag.Kind == plan.FlagLeak || flag.Kind == plan.FlagNoGas {
				at = 0
			}
			v.FlagGroups = slices.Insert(v.FlagGroups, at, flagGroup{Kind: flag.Kind})
		}
		s := v.site(flag.CustomerID)
		if !slices.Contains(s.Flags, flag.Kind) {
			s.Flags = append(s.Flags, flag.Kind)
		}
		v.FlagGroups[at].Flags = append(v.FlagGroups[at].Flags, flagged{flag, s})
	}
}

// totals is the work of some trips.
type totals struct {
	Trips, Stops, Cylinders int
	Km, WorkMin, LoadKg     float64
}

func (t *totals) add(trip plan.Trip) {
	t.Trips++
	t.Stops += len(trip.Stops)
	t.Km += trip.Km
	t.WorkMin += trip.WorkMin
	t.LoadKg += trip.LoadKg
	for _, stop := range trip.Stops {
		t.Cylinders += stop.Cylinders
	}
}

// Totals returns the work of the whole plan.
func (v *view) Totals() (sum totals) {
	for _, trip := range v.Trips {
		sum.add(trip)
	}
	return sum
}

// Files returns the names of the files that stand beside the page.
func (v *view) Files() []string { return []string{WorkbookName, CSVName, GeoJSONName} }
