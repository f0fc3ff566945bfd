package words

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestTranslate(t *testing.T) {
	const sentence = "Depot d1: Customer 007 lies far from any road; check its lat and lon."
	if got, want := Japanese.Translate(sentence), "拠点 d1: 顧客 007 の位置が道路から離れています。緯度・経度を確認してください。"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if got := English.Translate(sentence); got != sentence {
		t.Errorf("English became %q", got)
	}
}

// A warning that is reworded where it is raised would silently lose its translation.
func TestEveryTranslatedWarningIsStillRaised(t *testing.T) {
	names, _ := filepath.Glob("../../*/*.go")
	inner, _ := filepath.Glob("../../*/*/*.go")
	names = append(names, inner...)
	outer, _ := filepath.Glob("../../../activities/*.go")
	var source strings.Builder
	for _, name := range append(names, outer...) {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		if !strings.HasSuffix(name, "_test.go") {
			source.Write(text)
		}
	}
	for key, phrase := range English.Patterns("warning.") {
		for _, part := range regexp.MustCompile(`\{\d\}|[;:] `).Split(phrase, -1) {
			if !strings.Contains(source.String(), strings.TrimSpace(part)) {
				t.Errorf("no warning says %q: reword %s in phrases.json to match", part, key)
			}
		}
	}
}
