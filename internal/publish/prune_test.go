package publish

import (
	"path"
	"slices"
	"testing"
	"time"

	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/storage/work"
	"github.com/lpgplan/lpgplan/internal/test/testkit"
)

func TestPruningLeavesWhatThePlanInForceNeeds(t *testing.T) {
	testkit.StartS3(t).Use()
	for kind, url := range map[string]string{"folder": t.TempDir(), "s3": "s3://" + testkit.S3Bucket} {
		t.Run(kind, func(t *testing.T) {
			ctx, now := t.Context(), time.Now()
			out := must(store.Open(ctx, url))
			stamped := func(name string, minute int, at time.Time, depots ...string) *testRun {
				r := runAt(out, name, minute, depots...)
				r.ID = work.Stamp(at, name)
				return r
			}
			// The first revision is also the folder of its lone depot, whose plan stays in force.
			lone := stamped("lone", 0, now, "a").plans("a")
			replaced := stamped("replaced", 10, now, "a", "b").plans("b")
			last := stamped("last", 20, now, "a", "b").plans("b")
			shelved := stamped("shelved", 30, now, "a", "b").keepsExisting().plans("a", "b")
			for _, r := range []*testRun{lone, replaced, last, shelved} {
				r.commit(t)
			}
			atWork := stamped("at-work", 40, now.AddDate(0, 0, 31), "a", "b").plans("a")
			notes := path.Join(dateFolder(planned), "notes")
			must(0, store.PutBytes(ctx, out, path.Join(notes, "mine.txt"), nil))

			stay := []string{lone.part("a").Folder, last.part("b").Folder, RevisionFolder(planned, last.ID), atWork.part("a").Folder, notes}
			old := append(folders(shelved.Parts), replaced.part("b").Folder, RevisionFolder(planned, replaced.ID), RevisionFolder(planned, shelved.ID))
			expectLeft := func(keepDays, daysLater int, want []string) {
				t.Helper()
				must(0, Prune(ctx, out, keepDays, now.AddDate(0, 0, daysLater)))
				for _, folder := range slices.Concat(stay, old) {
					if there := len(must(out.List(ctx, folder))) > 0; there != slices.Contains(want, folder) {
						t.Errorf("keeping %d days, %d days later: %s is there: %t", keepDays, daysLater, folder, there)
					}
				}
			}
			expectLeft(0, 1000, slices.Concat(stay, old))
			expectLeft(30, 29, slices.Concat(stay, old))
			expectLeft(30, 31, stay)

			expectInForce(t, out, "a=lone b=last")
			runAt(out, "after", 50, "a", "b").plans("b").commit(t)
			expectInForce(t, out, "a=lone b=after")
		})
	}
}
