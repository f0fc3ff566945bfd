package tools_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lpgplan/lpgplan/internal/platform/tools"
	"github.com/lpgplan/lpgplan/internal/test/testkit"
)

func TestACopyThatWillNotDoIsPassedOver(t *testing.T) {
	for _, c := range []struct {
		tool         tools.Tool
		old, version string
	}{{tools.HiGHS, testkit.OldHiGHS(t), "1.10.0"}, {tools.Temporal, testkit.OldTemporal(t), "1.6.2"}} {
		t.Run(c.tool.Name, func(t *testing.T) {
			good, mute := testkit.Tool(t, c.tool), t.TempDir()
			if err := os.WriteFile(filepath.Join(mute, c.tool.Name), []byte("#!/bin/sh\nexit 1\n"), 0o755); err != nil {
				t.Fatal(err)
			}
			t.Setenv("HOME", t.TempDir()) // with nothing in its cache
			t.Setenv("XDG_CACHE_HOME", "")
			t.Setenv(c.tool.Setting, "")

			t.Setenv("PATH", filepath.Dir(c.old)+":"+mute)
			_, err := c.tool.Find()
			for _, text := range []string{c.version + " is too old", "does not tell its version", "lpgplan setup"} {
				if !errors.Is(err, tools.ErrMissing) || !strings.Contains(fmt.Sprint(err), text) {
					t.Errorf("with no good copy: %v", err)
				}
			}
			t.Setenv("PATH", os.Getenv("PATH")+":"+filepath.Dir(good))
			if path, err := c.tool.Find(); path != good {
				t.Errorf("with a good copy later on PATH: %s, %v", path, err)
			}
			t.Setenv(c.tool.Setting, c.old)
			if path, err := c.tool.Find(); path != c.old {
				t.Errorf("with the old copy named: %s, %v", path, err)
			}
		})
	}
}

func TestWhichVersionsWillDo(t *testing.T) {
	for version, fit := range map[string]bool{"1.9.0": false, "1.12.9": false, "1.13.0": true, "1.14.0": false, "1.14.1": true, "2.0.0": true} {
		if err := tools.HiGHS.Unfit(version); (err == nil) != fit {
			t.Errorf("%s: %v", version, err)
		}
	}
}
