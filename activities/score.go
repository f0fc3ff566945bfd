package activities

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"path"
	"slices"

	"github.com/lpgplan/lpgplan/internal/evaluate/scorecard"
	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
	"github.com/lpgplan/lpgplan/internal/storage/columnar"
	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/storage/work"
)

// Evaluation is the result of the Evaluate workflow, and its metrics.json.
type Evaluation struct {
	FormatVersion int             `json:"format_version"`
	From          civil.Date      `json:"from"`
	To            civil.Date      `json:"to"`
	Policies      []PolicyMetrics `json:"policies"`
	// InterpolatedMeters counts those of the Meters whose true use is partly an estimate.
	InterpolatedMeters int `json:"interpolated_meters"`
	Meters             int `json:"meters"`
	// Folder is the results' key in the store, and Report the URL of their page.
	Folder string `json:"folder"`
	Report string `json:"report"`
}

// PolicyMetrics is how one policy did.
type PolicyMetrics struct {
	Policy string `json:"policy"`
	sim.Metrics
	// Tables is the key of the folder with its visits.parquet and days.parquet.
	Tables string `json:"tables"`
}

// SummaryFile is the evaluation's table as text, in its folder.
const SummaryFile = "summary.txt"

// Score burns the true gas against every lane's plans, and writes the tables and the page.
func (a *Activities) Score(ctx context.Context, study Study) (Evaluation, error) {
	out, err := store.Open(ctx, study.Out)
	if err != nil {
		return Evaluation{}, err
	}
	var lanes []string
	for _, lane := range study.Lanes {
		lanes = append(lanes, lane.Folder)
	}
	folder := path.Join(study.Folder, "results", work.Digest(lanes...))
	result := Evaluation{plan.FormatVersion, study.From, study.To, nil, study.Interpolated, study.Meters, folder, out.URL(path.Join(folder, "report.html"))}
	var runs []scorecard.Policy
	for _, name := range study.Policies {
		run, err := scorePolicy(ctx, study, name)
		if err != nil {
			return result, err
		}
		tables := path.Join(folder, store.Name(name))
		err = errors.Join(columnar.Put(ctx, out, path.Join(tables, "visits.parquet"), run.Visits), columnar.Put(ctx, out, path.Join(tables, "days.parquet"), run.Days))
		if err != nil {
			return result, err
		}
		runs, result.Policies = append(runs, run), append(result.Policies, PolicyMetrics{name, run.Metrics, tables})
	}

	notes := []string{fmt.Sprintf("The true use of %d of the %d meters is interpolated from readings on some day.", study.Interpolated, study.Meters)}
	if slices.Contains(study.Policies, "exp-a") || slices.Contains(study.Policies, "exp-b") {
		notes = append(notes, policy.StandIn)
	}
	page := scorecard.Page(runs, notes...)
	html, unrendered := page.HTML()
	metrics, err := json.MarshalIndent(result, "", "  ")
	if err := errors.Join(unrendered, err); err != nil {
		return result, err
	}
	return result, errors.Join(
		store.PutBytes(ctx, out, path.Join(folder, "report.html"), html),
		store.PutBytes(ctx, out, path.Join(folder, SummaryFile), []byte(page.Text())),
		store.PutBytes(ctx, out, path.Join(folder, "metrics.json"), metrics),
	)
}

func scorePolicy(ctx context.Context, study Study, name string) (scorecard.Policy, error) {
	run := scorecard.Policy{Name: name}
	for _, lane := range study.Lanes {
		if lane.Policy != name {
			continue
		}
		files, course := lane.open(ctx)
		records, truths := &retailer.Records{Depot: course.Depot, Customers: work.Load(files, course.Customers)}, work.Load(files, course.Truth)
		if files.Err() != nil {
			return run, files.Err()
		}
		plans, err := lane.plans(ctx, files.Store, course.days())
		if err != nil {
			return run, err
		}
		visits, days, err := sim.Score(records, truths, plans)
		if err != nil {
			return run, err
		}
		run.Visits, run.Days = append(run.Visits, visits...), append(run.Days, days...)
	}
	run.Metrics = sim.Summarise(run.Visits, run.Days)
	return run, nil
}
