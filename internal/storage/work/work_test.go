package work

import (
	"errors"
	"testing"
	"time"

	"github.com/lpgplan/lpgplan/internal/storage/store"
)

type row struct{ N int }

func TestALateAttemptCannotChangeAFile(t *testing.T) {
	files := Open(t.Context(), t.TempDir(), "run")
	first, again, late := Save(files, "list", row{1}), Save(files, "list", row{1}), Save(files, "list", row{2})
	if first != again || first == late || One(files, first) != (row{1}) || files.Err() != nil {
		t.Errorf("keys %s, %s and %s: %v", first, again, late, files.Err())
	}
	if Load(files, Key[row]("absent")); Save(files, "next", row{3}) != "" || !errors.Is(files.Err(), store.ErrNotFound) {
		t.Errorf("the first error was lost: %v", files.Err())
	}
}

func TestPruneRemovesOldRunsAlone(t *testing.T) {
	dir, now := t.TempDir(), time.Now()
	kept := map[string]bool{Stamp(now.Add(-Kept-time.Hour), "old"): false, Stamp(now.Add(-Kept+time.Hour), "recent"): true, "a-users-notes": true}
	for name := range kept {
		Save(Open(t.Context(), dir, RunFolder(name)), "file", row{})
	}
	s := Open(t.Context(), dir, "").Store
	if err := Prune(t.Context(), s, now); err != nil {
		t.Fatal(err)
	}
	for name, want := range kept {
		if files, _ := s.List(t.Context(), RunFolder(name)); (len(files) == 1) != want {
			t.Errorf("%s has %v", name, files)
		}
	}
}

func TestFilesSavedTogetherAreThereAfterwardsOrFail(t *testing.T) {
	files, keys := Open(t.Context(), t.TempDir(), "run"), make([]Key[row], 5)
	files.Together(func() {
		for i := range keys {
			keys[i] = Save(files, "part", row{i})
		}
	})
	for i, key := range keys {
		if One(files, key).N != i || files.Err() != nil {
			t.Errorf("%s: %v", key, files.Err())
		}
	}
	files.Folder = string(keys[0]) // a file, under which nothing can be stored
	if files.Together(func() { Save(files, "part", row{}) }); files.Err() == nil {
		t.Error("the failed write went unnoticed")
	}
}
