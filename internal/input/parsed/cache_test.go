package parsed

import (
	"testing"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/table"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

func partOf(digest func() string) table.Part {
	return table.Part{
		Digest: func() (string, error) { return digest(), nil },
		Rows: func(visit table.Visitor) (table.Margins, error) {
			return table.Margins{Lines: 1}, visit(&table.Row{Number: 1, Cells: []cell.Value{cell.Of("M1"), cell.Of("1.5")}})
		},
	}
}

func TestWhichRunsReuseABlock(t *testing.T) {
	out, err := store.Open(t.Context(), t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	steady, content := partOf(func() string { return "a" }), ""
	changing := partOf(func() string { content += "a"; return content })
	for _, run := range []struct {
		what, build    string
		part           table.Part
		writes         bool
		reused, stored int
	}{
		{"one that may not write", "1", steady, false, 0, 0},
		{"one whose file changes as it is read", "1", changing, true, 0, 0},
		{"the first", "1", steady, true, 0, 1},
		{"another build that may not write", "2", steady, false, 0, 1},
		{"the second", "1", steady, false, 1, 1},
		{"another build", "2", steady, true, 0, 1},
		{"that build again", "2", steady, true, 1, 1},
	} {
		c := Open(t.Context(), out, run.writes, Limits{MostBytes: 1000})
		c.build = func() string { return run.build }
		block, err := c.Block(t.Context(), run.part, Layout{Cells: 2, Usage: 1})
		c.Prune(t.Context())
		stored, _ := out.List(t.Context(), Folder)
		if err != nil || block.Rows[0].Figure != 1.5 || c.Counts().Reused != run.reused || len(stored) != run.stored {
			t.Errorf("%s: %v, %+v, %+v, and %d blocks are stored", run.what, err, block, c.Counts(), len(stored))
		}
	}
}
