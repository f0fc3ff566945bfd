package activities

import (
	"context"
	"encoding/json"
	"path"
	"slices"

	"github.com/lpgplan/lpgplan/internal/evaluate/scorecard"
	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/publish/words"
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

	// Verdict is the English sentences with which the page opens.
	Verdict   []string           `json:"verdict"`
	Frictions settings.Frictions `json:"frictions,omitzero"`
}

// PolicyMetrics is how one policy did: the mean over its Runs, each scored on so many Draws.
type PolicyMetrics struct {
	Policy string `json:"policy"`
	sim.Metrics
	// Tables is the key of the folder with the visits.parquet and days.parquet of its first run and draw.
	Tables string `json:"tables"`

	Runs  int `json:"runs"`
	Draws int `json:"draws"`
	// Least and Most are each metric's range. They are left out with one run and one draw.
	Least sim.Metrics `json:"least,omitzero"`
	Most  sim.Metrics `json:"most,omitzero"`
}

// SummaryFile is the evaluation's table as text, in its folder.
const SummaryFile = scorecard.SummaryFile

// Score burns the true gas against every lane's plans, and writes the tables and the page.
func (a *Activities) Score(ctx context.Context, study Study) (Evaluation, error) {
	out, err := store.Open(ctx, study.Out)
	if err != nil {
		return Evaluation{}, err
	}
	card := scorecard.Card{Frictions: study.Frictions, Costs: study.Costs, Language: words.Language(study.Language), Interpolated: study.Interpolated, Meters: study.Meters}
	for _, name := range study.Policies {
		scored, err := study.score(ctx, name)
		if err != nil {
			return Evaluation{}, err
		}
		card.Policies = append(card.Policies, scored)
	}
	result := study.evaluation(out, card)
	metrics, err := json.MarshalIndent(result, "", "  ")
	if err != nil {
		return result, err
	}
	return result, card.Write(ctx, out, result.Folder, metrics)
}

// score loads a policy's runs, one at a time, and has them scored.
func (s Study) score(ctx context.Context, name string) (scorecard.Policy, error) {
	scored := scorecard.Policy{Name: name}
	for run := 0; ; run++ {
		var depots []scorecard.Played
		for _, lane := range s.Lanes {
			if lane.Policy != name || lane.Run != run {
				continue
			}
			played, err := lane.played(ctx)
			if err != nil {
				return scored, err
			}
			depots = append(depots, played)
		}
		if len(depots) == 0 {
			return scored, nil
		}
		if err := scored.AddRun(depots); err != nil {
			return scored, err
		}
	}
}

func (l Lane) played(ctx context.Context) (played scorecard.Played, err error) {
	files, course := l.open(ctx)
	played.World = l.world(files, course)
	played.Redraws = slices.Collect(slices.Chunk(work.Load(files, l.Redraws), max(len(played.World.Truths), 1)))
	if files.Err() != nil {
		return played, files.Err()
	}
	played.Plans, err = l.plans(ctx, files.Store, course.days())
	return played, err
}

func (s Study) evaluation(out store.Store, card scorecard.Card) Evaluation {
	var sources []string
	for _, lane := range s.Lanes {
		sources = append(sources, lane.Folder+string(lane.Redraws))
	}
	folder := path.Join(s.Folder, "results", work.Digest(sources...))
	result := Evaluation{
		FormatVersion: plan.FormatVersion, From: s.From, To: s.To, InterpolatedMeters: s.Interpolated, Meters: s.Meters,
		Folder: folder, Report: out.URL(path.Join(folder, scorecard.PageFile)), Verdict: card.Verdict(words.English), Frictions: s.Frictions,
	}
	for _, p := range card.Policies {
		metrics := PolicyMetrics{Policy: p.Name, Metrics: p.Mean, Tables: p.TablesFolder(folder), Runs: p.Runs, Draws: p.Draws}
		if p.HasRanges() {
			metrics.Least, metrics.Most = p.Least, p.Most
		}
		result.Policies = append(result.Policies, metrics)
	}
	return result
}
