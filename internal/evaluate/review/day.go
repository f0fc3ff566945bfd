package review

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

// plannedDay is what a date's revisions come to.
type plannedDay struct {
	revisions, replans int
	trips              []plan.Trip // of the plan in force
	// stops has each customer that was to be visited, by ID.
	stops map[string]plannedStop
	// dropped has the truck of each stop that a replan gave up for good.
	dropped map[string]string
	// beforehand is the last revision that knew nothing of the date itself, or nil.
	beforehand *foresight
}

type plannedStop struct {
	plan.Stop // only its customer is known of one that left the trips as not made
	truck     string
	triedBy   string // the truck that came in vain, before a replan
	added     bool   // by a replan
}

// foresight is what a plan said before its day began.
type foresight struct {
	date             civil.Date
	revision, folder string
	stops            map[string]bool
	leftOut          map[string]plan.Unplanned
	// stock has the forecasts of those customers whom the review asks after.
	stock map[string][]stock.Row
}

// revision is a stored plan.
type revision struct {
	*plan.Plan
	folder string
}

func (r revision) replanned() bool {
	return slices.ContainsFunc(r.Revised, func(d plan.Revised) bool { return d.Replanned })
}

// stops returns a revision's stops with those tried in vain, which a replan takes out of the trips.
func (r revision) stops() map[string]plannedStop {
	stops := map[string]plannedStop{}
	for _, depot := range r.Revised {
		for _, tried := range depot.NotMade {
			stops[tried.CustomerID] = plannedStop{Stop: plan.Stop{CustomerID: tried.CustomerID}, truck: tried.Truck, triedBy: tried.Truck}
		}
	}
	for _, trip := range r.Trips {
		for _, stop := range trip.Stops {
			stops[stop.CustomerID] = plannedStop{Stop: stop, truck: trip.Truck, triedBy: stops[stop.CustomerID].triedBy}
		}
	}
	return stops
}

// newPlannedDay takes a date's revisions, of which the last is in force.
func newPlannedDay(revisions []revision) *plannedDay {
	inForce := revisions[len(revisions)-1]
	d := &plannedDay{revisions: len(revisions), trips: inForce.Trips, stops: inForce.stops(), dropped: map[string]string{}}
	// Each revision of a company repeats the last replan of every depot.
	type replan struct{ depot, from string }
	replans := map[replan]bool{}
	// A customer was in the morning's plan if the first change to touch it is not its being added.
	firstChange := map[string]plan.ChangeKind{}
	for _, r := range revisions {
		if r.AsOf < r.Date && !r.replanned() {
			d.beforehand = newForesight(r)
		}
		known := len(replans)
		for _, depot := range r.Revised {
			if depot.Replanned && !replans[replan{depot.Depot, depot.From}] {
				replans[replan{depot.Depot, depot.From}] = true
				d.noteChanges(depot.Changes, firstChange)
			}
		}
		if len(replans) > known {
			d.replans++
		}
	}
	for id, stop := range d.stops {
		stop.added = firstChange[id] == plan.Added
		d.stops[id] = stop
	}
	if len(revisions) > 1 && !revisions[0].replanned() {
		d.leaveOutHindsight(revisions)
	}
	return d
}

func (d *plannedDay) noteChanges(changes []plan.Change, first map[string]plan.ChangeKind) {
	for _, change := range changes {
		id := change.CustomerID
		if first[id] == "" {
			first[id] = change.Kind
		}
		if _, stands := d.stops[id]; change.Kind == plan.Dropped && !stands {
			d.dropped[id] = change.Was.Truck
		}
	}
}

// leaveOutHindsight removes the stops that no revision held before they were done: a replan
// that shows a driver's own visit in its trips does not make that visit a planned one.
func (d *plannedDay) leaveOutHindsight(revisions []revision) {
	foreseen := map[string]bool{}
	for _, r := range revisions {
		for id, stop := range r.stops() {
			foreseen[id] = foreseen[id] || stop.State != plan.StateDone
		}
	}
	for id := range d.stops {
		if !foreseen[id] {
			delete(d.stops, id)
		}
	}
}

func newForesight(r revision) *foresight {
	f := &foresight{date: r.Date, revision: r.Revision, folder: r.folder, stops: map[string]bool{}, leftOut: map[string]plan.Unplanned{}}
	for id := range r.stops() {
		f.stops[id] = true
	}
	for _, u := range r.Unplanned {
		f.leftOut[u.CustomerID] = u
	}
	return f
}

// forecast returns what the plan expected a customer to have at the start of day.
func (f *foresight) forecast(customerID string, day civil.Date) (stock.Row, bool) {
	rows := f.stock[customerID]
	if i := slices.IndexFunc(rows, func(row stock.Row) bool { return row.Date == day }); i >= 0 {
		return rows[i], true
	}
	return stock.Row{}, false
}

// lookBackDays is how long a plan's forecast lasts after its own date.
const lookBackDays = stock.TableDays - 1

// lastForesight returns the latest plan whose forecast reaches day and knew nothing of it, or nil.
func (f *facts) lastForesight(day civil.Date) *foresight {
	for date := day; date >= day-lookBackDays; date-- {
		if d := f.days[date]; d != nil && d.beforehand != nil {
			return d.beforehand
		}
	}
	return nil
}
