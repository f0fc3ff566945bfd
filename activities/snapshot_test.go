package activities

import (
	"errors"
	"os"
	"path"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/lpgplan/lpgplan/internal/input/generate"
	"github.com/lpgplan/lpgplan/internal/input/parsed"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/test/testkit"
)

// A job's key is a digest of its brief, which holds the digests of all its files, its notices and the rows set aside.
func TestASnapshotThatReusesReadingsStoresWhatAFullReadDoes(t *testing.T) {
	testkit.StartS3(t).Use()
	for name, outURL := range map[string]string{"folder": t.TempDir(), "S3": "s3://" + testkit.S3Bucket + "/out"} {
		t.Run(name, func(t *testing.T) {
			ctx, folder := t.Context(), t.TempDir()
			check := func(errs ...error) {
				t.Helper()
				if err := errors.Join(errs...); err != nil {
					t.Fatal(err)
				}
			}
			data, err := store.Open(ctx, folder)
			out, err2 := store.Open(ctx, outURL)
			check(err, err2)
			check(generate.Write(ctx, data, generate.Options{Customers: 60, Depots: 2, Seed: 1}))
			req := PlanRequest{Input: Input{Data: folder}, Out: outURL, AsOf: civil.NewDate(2024, 12, 2), SkipBadRows: new(true)}
			take := func(out string) Snapshots {
				in := SnapshotInput{req, "work/run"}
				in.Request.Out, in.Request.Date = out, req.AsOf+1
				taken, err := New(1, nil, nil).Snapshot(ctx, in)
				check(err)
				for i := range taken.Jobs {
					taken.Jobs[i].Out = ""
				}
				return taken
			}
			var last Snapshots
			night := func(what string, reuses bool) {
				t.Helper()
				got, want := take(outURL), take(t.TempDir())
				if got.RowsReused > 0 != reuses {
					t.Errorf("%s: %d rows are reused", what, got.RowsReused)
				}
				if got.RowsReused = 0; !reflect.DeepEqual(got, want) || reflect.DeepEqual(got, last) {
					t.Errorf("%s: got %+v, want %+v, which the night before was not", what, got, want)
				}
				last = got
			}
			late := filepath.Join(folder, "readings", "late.csv")
			corrections := "meter_id,date,index_m3\n" + strings.Repeat("M01,2024-11-30,1000\n", 4000) + "M01,2024-12-01,ERR\n"

			check(os.WriteFile(late, []byte(corrections), 0o666))
			night("at first", false)
			req.AsOf++
			night("a day later", true)
			before, err := os.Stat(late)
			check(err, os.WriteFile(late, []byte(strings.Replace(corrections, "ERR", "999", 1)), 0o666))
			check(os.Chtimes(late, before.ModTime(), before.ModTime()))
			night("with a file of the same size and time", true)
			blocks, err := out.List(ctx, parsed.Folder)
			for _, block := range blocks {
				check(err, store.PutBytes(ctx, out, path.Join(parsed.Folder, block.Name, "block"), []byte("damaged beyond reading")))
			}
			req.AsOf++
			night("with a damaged cache", false)
			req.AsOf -= 10
			night("for an earlier day", true)
		})
	}
}
