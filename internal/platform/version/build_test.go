package version

import (
	"os"
	"path/filepath"
	"runtime/debug"
	"testing"
)

func TestOnlyTheSameCodeSharesABuild(t *testing.T) {
	program := func(content string) string {
		name := filepath.Join(t.TempDir(), "program")
		if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		return name
	}
	atCommit := func(modified string) *debug.BuildInfo {
		return &debug.BuildInfo{Settings: []debug.BuildSetting{{Key: "vcs.revision", Value: "abc"}, {Key: "vcs.modified", Value: modified}}}
	}
	for name, c := range map[string]struct {
		info *debug.BuildInfo
		a, b string
		same bool
	}{
		"go run twice":                   {nil, program("one"), program("one"), true},
		"go run after an edit":           {nil, program("one"), program("two"), false},
		"two edits of one commit":        {atCommit("true"), program("one"), program("two"), false},
		"starter and worker of a commit": {atCommit("false"), program("one"), program("two"), true},
		"a program that cannot be read":  {nil, "", "", false},
	} {
		if same := buildOf(c.info, c.a) == buildOf(c.info, c.b); same != c.same {
			t.Errorf("%s: the builds are the same: %v", name, same)
		}
	}
	if digest, err := digestOf(ownFile()); err != nil || digest != Build() {
		t.Errorf("this test's build is %s, and its file's digest %s (%v)", Build(), digest, err)
	}
}
