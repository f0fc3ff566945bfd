package activities

import (
	"context"

	"github.com/lpgplan/lpgplan/internal/forecast"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/model/stock"
	"github.com/lpgplan/lpgplan/internal/pipeline"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
	"github.com/lpgplan/lpgplan/internal/publish/report"
	"github.com/lpgplan/lpgplan/internal/storage/work"
)

// Job is one depot's day on its way through the steps: the keys of what each has stored.
type Job struct {
	Out    string `json:"out"`
	Folder string `json:"folder"`
	Depot  string `json:"depot"`
	// Alone says that no other job of its run competes for the worker's cores.
	Alone bool `json:"alone,omitempty"`

	Brief      work.Key[Brief]             `json:"brief"`
	Estimates  work.Key[forecast.Estimate] `json:"estimates,omitempty"`
	Outlooks   work.Key[stock.Outlook]     `json:"outlooks,omitempty"`
	Ratings    work.Key[stock.Rating]      `json:"ratings,omitempty"`
	Notices    []work.Key[plan.Flag]       `json:"notices,omitempty"`
	ListRoads  work.Key[pipeline.Roads]    `json:"list_roads,omitempty"`
	List       work.Key[list.Result]       `json:"list,omitempty"`
	RouteRoads work.Key[pipeline.Roads]    `json:"route_roads,omitempty"`
	Route      work.Key[routing.Result]    `json:"route,omitempty"`
	Plan       work.Key[plan.Plan]         `json:"plan,omitempty"`
}

// Brief is a depot's snapshot: all that the later steps may know.
type Brief struct {
	Depot    retailer.Depot
	Date     civil.Date
	AsOf     civil.Date
	Policy   policy.Policy
	Travel   settings.Travel
	Language string
	// Stale and Warnings are Leading and OnInput in English, and Notices are the flags on meters and sites.
	Stale    string
	Warnings []string
	Notices  []plan.Flag
	// Leading put the whole plan in doubt. OnInput are about single rows and files.
	Leading  []notice.Notice
	OnInput  []notice.Notice
	SetAside []plan.SetAside
	Assumed  []plan.Assumed
	// Intended are the trips that the last plan intended for its coming days.
	Intended []plan.IntendedTrip
	// Foretold is what it told the filling plant of them.
	Foretold []plan.Foretold

	Customers work.Key[retailer.Customer]
	Use       work.Key[retailer.MeterUse]
	Meters    work.Key[report.Meter]
	Weather   work.Key[retailer.Weather]
}

// Findings returns what the brief has to tell the dispatcher.
func (b Brief) Findings() pipeline.Findings {
	return pipeline.Findings{
		Leading: notice.OrVerbatim(b.Leading, b.Stale), OnInput: notice.OrVerbatim(b.OnInput, b.Warnings...),
		Flags: b.Notices, SetAside: b.SetAside, Assumed: b.Assumed,
	}
}

// Step is what a step hands on.
type Step struct {
	Job Job `json:"job"`
	// Note is the step's counts, for a person to read.
	Note string `json:"note"`
}

func (j Job) open(ctx context.Context) (*work.Files, Brief) {
	files := work.Open(ctx, j.Out, j.Folder)
	return files, work.One(files, j.Brief)
}

// save stores a snapshot under the brief, and returns the brief's key.
func (b Brief) save(files *work.Files, snap *retailer.Snapshot) (key work.Key[Brief]) {
	meters := make([]report.Meter, len(snap.Meters))
	for i, m := range snap.Meters {
		meters[i] = report.Meter{ID: m.ID, CustomerID: m.CustomerID, Smart: m.Smart, Dial: m.Dial, PeakDailyM3: m.PeakDailyM3()}
	}
	b.Depot, b.AsOf = snap.Depot, snap.AsOf
	files.Together(func() {
		b.Customers = work.Save(files, "customers", snap.Customers...)
		b.Use = work.Save(files, "use", snap.Meters...)
		b.Meters = work.Save(files, "meters", meters...)
		b.Weather = work.Save(files, "weather", snap.Weather...)
		key = work.Save(files, "brief", b)
	})
	return key
}

func (b Brief) snapshot(files *work.Files) *retailer.Snapshot {
	return &retailer.Snapshot{
		Depot: b.Depot, AsOf: b.AsOf,
		Customers: work.Load(files, b.Customers), Meters: work.Load(files, b.Use), Weather: work.Load(files, b.Weather),
	}
}

// day loads the customers with the forecasts and risks that the job has so far.
func (j Job) day(ctx context.Context) (*work.Files, Brief, *pipeline.Day) {
	files, b := j.open(ctx)
	return files, b, &pipeline.Day{
		Policy: b.Policy, Depot: b.Depot, Date: b.Date, AsOf: b.AsOf, Intended: b.Intended, Foretold: b.Foretold,
		Customers: work.Load(files, b.Customers), Outlooks: work.Load(files, j.Outlooks), Ratings: work.Load(files, j.Ratings),
	}
}

func (j *Job) flag(files *work.Files, flags []plan.Flag) {
	if len(flags) > 0 {
		j.Notices = append(j.Notices, work.Save(files, "notices", flags...))
	}
}

// findings returns the brief's, with the flags that the job's steps have added.
func (j Job) findings(files *work.Files, brief Brief) pipeline.Findings {
	found := brief.Findings()
	for _, key := range j.Notices {
		found.Flags = append(found.Flags, work.Load(files, key)...)
	}
	return found
}
