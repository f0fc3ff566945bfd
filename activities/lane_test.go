package activities_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/storage/work"
)

// The folder holds a week that the first release evaluated, for a generated
// retailer of 60 customers. Its lane has plans and no states. The last day is
// taken away, as if the workers had been upgraded just before it.
func TestALaneOfTheFirstReleaseGoesOnAndScoresAsItDid(t *testing.T) {
	const folder = "evaluations/2024-11-18_2024-11-22"
	ctx, out, steps := t.Context(), t.TempDir(), activities.New(1, nil, nil)
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	check(os.CopyFS(filepath.Join(out, folder), os.DirFS("testdata/first-release-evaluation")))
	lane := activities.Lane{
		Out: out, Policy: "default", Depot: "main",
		Folder: folder + "/lanes/ccea69de948d40f7", Course: folder + "/input/course-4a83b3365498af29.parquet",
	}
	last := activities.LaneDay{Lane: lane, Date: civil.NewDate(2024, 11, 22), Plan: work.Key[plan.Plan](folder + "/checked.parquet")}
	check(os.Rename(filepath.Join(out, lane.PlansFolder(), "2024-11-22.parquet"), filepath.Join(out, string(last.Plan))))

	left, err := steps.Resume(ctx, lane)
	if err != nil || len(left) != 1 || left[0] != last.Date {
		t.Fatalf("the days left are %v: %v", left, err)
	}
	_, err = steps.Recall(ctx, last)
	check(err)
	_, err = steps.CarryOut(ctx, last)
	check(err)
	got, err := steps.Score(ctx, activities.Study{Out: out, Folder: folder, Policies: []string{"default"}, Lanes: []activities.Lane{lane}})
	check(err)

	var then activities.Evaluation
	stored, err := os.ReadFile(filepath.Join(out, folder, "metrics.json"))
	check(err)
	check(json.Unmarshal(stored, &then))
	newer := cmp.FilterPath(func(p cmp.Path) bool {
		was, _ := p.Last().Values()
		return was.Kind() != reflect.Struct && was.IsZero()
	}, cmp.Ignore())
	// The first release left out of the gas put back what refilled a drawn reserve.
	corrected := cmpopts.IgnoreFields(then.Policies[0].Metrics, "Tonnes", "MinutesPerTonne", "KmPerTonne")
	if diff := cmp.Diff(then.Policies[0].Metrics, got.Policies[0].Metrics, newer, corrected, cmpopts.EquateApprox(1e-9, 0)); diff != "" || then.Policies[0].Visits == 0 {
		t.Errorf("-then +now: %s", diff)
	}
}
