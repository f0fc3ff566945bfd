package publish

import (
	"path"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/test/testkit"
)

var pageLink = regexp.MustCompile(`<a [^>]*href="([^"#]+\.html)`)

// linked returns the keys of the pages that a page links to, each of which must be there.
func linked(t *testing.T, out store.Store, key string) (keys []string) {
	t.Helper()
	for _, match := range pageLink.FindAllSubmatch(must(store.Get(t.Context(), out, key)), -1) {
		target := path.Join(path.Dir(key), string(match[1]))
		if _, err := store.Get(t.Context(), out, target); err != nil {
			t.Errorf("%s links to %s: %v", key, match[1], err)
		}
		keys = append(keys, target)
	}
	return slices.Compact(slices.Sorted(slices.Values(keys)))
}

func (r *testRun) on(date civil.Date) *testRun {
	r.Date = date
	return r
}

func (r *testRun) publish(t *testing.T) {
	t.Helper()
	r.commit(t)
	must(0, WriteIndex(t.Context(), r.out, r.Date))
}

func TestTheFixedPagesLeadToThePlansInForce(t *testing.T) {
	testkit.StartS3(t).Use()
	for kind, url := range map[string]string{"folder": t.TempDir(), "s3": "s3://" + testkit.S3Bucket + "/out"} {
		t.Run(kind, func(t *testing.T) {
			out := must(store.Open(t.Context(), url))
			const hostile = `<img src=x>本社`
			first := runAt(out, "first", 0, "a", hostile, "c").plans("a", hostile).fails("c", "<b>no worker")
			first.publish(t)
			second := runAt(out, "second", 10, "a", hostile, "c").plans("a")
			second.Language = "ja"
			second.publish(t)
			runAt(out, "unfinished", 0, "a").on(planned + 1).plans("a")

			report := path.Join(RevisionFolder(planned, "second"), ReportFile)
			if got := linked(t, out, IndexFile); !slices.Equal(got, []string{IndexKey(planned), report}) {
				t.Errorf("the top page links to %v", got)
			}
			want := []string{IndexFile, path.Join(first.part(hostile).Folder, ReportFile), path.Join(second.part("a").Folder, ReportFile), report}
			if got := linked(t, out, IndexKey(planned)); !slices.Equal(got, want) {
				t.Errorf("the date's page links to %v", got)
			}
			for _, key := range []string{IndexFile, IndexKey(planned)} {
				page := string(must(store.Get(t.Context(), out, key)))
				for _, text := range []string{`<html lang="ja">`, "拠点 c: 計画なし", "Depot c: No plan"} {
					if !strings.Contains(page, text) {
						t.Errorf("%s lacks %s", key, text)
					}
				}
				if strings.Contains(page, "<img") || strings.Contains(page, "<b>no") {
					t.Errorf("%s has a user's text as markup", key)
				}
			}
		})
	}
}

func TestEveryEarlierDateIsReachedFromTheTop(t *testing.T) {
	out := stored(t) // with a plan that has no page yet
	for day := range civil.Date(recentDates + 1) {
		runAt(out, "run", 0, "main").on(planned + 1 + day).plans("main").commit(t)
	}
	must(0, WriteIndex(t.Context(), out, planned+1))
	top := linked(t, out, IndexFile)
	for day := range civil.Date(recentDates + 2) {
		if !slices.Contains(top, IndexKey(planned+day)) {
			t.Errorf("%s is not listed", planned+day)
		}
	}
	page := string(must(store.Get(t.Context(), out, IndexKey(planned))))
	if !strings.Contains(page, `href="20261221T070505Z-8b2f511e/report.html"`) {
		t.Error("the stored plan's page does not lead to it")
	}
}

func TestAnOvertakenPageIsWrittenAgain(t *testing.T) {
	for _, key := range []string{IndexFile, IndexKey(planned)} {
		out := emptyStore(t)
		fast := runAt(out, "fast", 1, "a").plans("a")
		runAt(overtaken{out, key, sync.OnceFunc(func() { fast.publish(t) })}, "slow", 0, "a").plans("a").publish(t)
		if got := linked(t, out, key); !slices.Contains(got, path.Join(fast.part("a").Folder, ReportFile)) {
			t.Errorf("%s links to %v", key, got)
		}
	}
}
