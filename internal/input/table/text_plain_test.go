package table

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func TestAPlainLineIsSplitAsAnyOther(t *testing.T) {
	pieces := []string{"a", "12", " ", ",", ",", ",", `"`, `"b,c"`, `""`, "\n", "\n", "\r\n", "\r", "山"}
	lines := func(s *splitter) (all []line) {
		for l, err := s.next(); err == nil; l, err = s.next() {
			l.cells = slices.Clone(l.cells)
			all = append(all, l)
		}
		return all
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		var text strings.Builder
		for range rng.IntN(20) {
			text.WriteString(pieces[rng.IntN(len(pieces))])
		}
		// A file that is suspected of another encoding is split byte by byte.
		want := lines(newSplitter(strings.NewReader(text.String()), ',', longCellFlaw()))
		if got := lines(newSplitter(strings.NewReader(text.String()), ',', nil)); !reflect.DeepEqual(got, want) {
			t.Fatalf("%q gives %v, want %v", text.String(), got, want)
		}
	}
}
