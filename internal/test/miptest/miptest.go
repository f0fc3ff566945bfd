// Package miptest gives tests a HiGHS that works, and ones that fail in each
// way that a real one can.
package miptest

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/platform/tools"
	"github.com/lpgplan/lpgplan/internal/test/testkit"
)

// Ample makes sure that HiGHS is installed, and returns a budget that no small
// problem exhausts, however loaded the machine is.
func Ample(t testing.TB) plan.Budget {
	t.Helper()
	testkit.Tool(t, tools.HiGHS)
	return plan.Budget{Time: 5 * time.Minute, Threads: 1}
}

// Script puts a shell script in the place of HiGHS for the length of the test.
// It runs in the solve's folder, where the answer belongs in answer.sol.
func Script(t testing.TB, body string) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "highs")
	if err := os.WriteFile(path, []byte("#!/bin/sh\n"+body+"\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv(tools.HiGHS.Setting, path)
}

// Missing leaves the test with no HiGHS.
func Missing(t testing.TB) {
	t.Helper()
	t.Setenv(tools.HiGHS.Setting, filepath.Join(t.TempDir(), "absent"))
}

// Scripts of solvers that fail.
const (
	Crash = `echo "out of memory"; exit 134`
	Hang  = `exec sleep 600`
	// TimeOut reaches its limit with no solution of its own.
	TimeOut = `printf 'Model status\nTime limit reached\n\n# Primal solution values\nNone\n' > answer.sol`
	// Lie calls a solution optimal in which every variable is -7.
	Lie = `n=$(grep -c ' cost ' model.mps)
{ printf 'Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 0\n# Columns %d\n' "$n"
  awk -v n="$n" 'BEGIN { for (j = 0; j < n; j++) print "x" j, -7 }'; } > answer.sol`
)
