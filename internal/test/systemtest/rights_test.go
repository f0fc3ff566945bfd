package systemtest

import (
	"path/filepath"
	"testing"

	"github.com/lpgplan/lpgplan/internal/test/testkit"
)

func TestTwoCommandsAtOnceWithTheLeastRights(t *testing.T) {
	t.Parallel()
	s3 := testkit.StartS3(t)
	tiny().in(t, filepath.Join(s3.Dir, "gas", "in"))
	out := filepath.Join(s3.Dir, "gas", "out")
	tables{"old.parquet": ""}.in(t, filepath.Join(out, "work", "20240101T000000Z-finished"))
	env := s3.Env()
	env["AWS_ACCESS_KEY_ID"] = testkit.S3LimitedKey
	plan := func(date string) *process {
		return spawn(t, env, "starter", "plan", "--data", "s3://gas/in", "--out", "s3://gas/out", "--date", date, "--policy", "paper")
	}
	onFiles := [][2]string{{"s3:GetObject", "gas/in/*"}, {"s3:GetObject", "gas/out/*"}, {"s3:PutObject", "gas/out/*"}, {"s3:DeleteObject", "gas/out/*"}}

	s3.Allow(onFiles...)
	contains(t, plan(tuesday).exits(2).stderr.String(), "AccessDenied", "s3:ListBucket")

	s3.Allow(append(onFiles, [2]string{"s3:ListBucket", "gas"})...)
	first, second := plan(tuesday), plan(tuesday) // each with a Temporal server of its own
	first.exits(0)
	second.exits(0)
	visits(t, published(t, out, tuesday), "007", "B")
	if left, _ := filepath.Glob(out + "/work/2024*/*"); len(left) > 0 || len(revisions(t, out, tuesday)) != 2 {
		t.Errorf("old work files: %v; revisions: %v", left, revisions(t, out, tuesday))
	}
}
