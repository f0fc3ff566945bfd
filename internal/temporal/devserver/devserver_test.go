package devserver

import (
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lpgplan/lpgplan/internal/platform/tools"
	"github.com/lpgplan/lpgplan/internal/test/testkit"
)

// trace is how the server dies when one of its own ports has been taken.
const trace = `cat >&2 <<'END'
time=2024-11-18T17:00:00.000 level=ERROR msg="Failed to start gRPC listener" error="listen tcp 127.0.0.1:40001: bind: address already in use" stacktrace="go.temporal.io/server/common/rpc.listen\n\trpc.go:170"
panic: runtime error: invalid memory address or nil pointer dereference
goroutine 1 [running]:
go.temporal.io/server/common/rpc.(*RPCFactory).createGRPCListener(0xc000)
	/build/rpc.go:170 +0x1a5
END
exit 2`

// wrap puts a script before the real server. It has the number of the start in $n.
func wrap(t *testing.T, script string) {
	program, dir := testkit.Tool(t, tools.Temporal), t.TempDir()
	text := fmt.Sprintf("#!/bin/sh\nif [ \"$1\" = server ]; then\necho >> '%[1]s/starts'; n=$(wc -l < '%[1]s/starts')\n%[2]s\nfi\nexec '%[3]s' \"$@\"\n", dir, script, program)
	if err := os.WriteFile(filepath.Join(dir, "temporal"), []byte(text), 0o755); err != nil {
		t.Fatal(err)
	}
	t.Setenv(tools.Temporal.Setting, filepath.Join(dir, "temporal"))
}

func TestATakenPortIsFollowedByAnotherTry(t *testing.T) {
	testkit.Tool(t, tools.Temporal)
	first, err := Start(t.Context(), Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer first.Stop()
	_, taken, _ := strings.Cut(first.Address, ":")
	// The real server is given a port that another holds, and the next one dies with a trace.
	wrap(t, fmt.Sprintf("if [ $n -eq 1 ]; then set -- \"$@\" --http-port %s; fi\nif [ $n -eq 2 ]; then %s\nfi", taken, trace))
	var log strings.Builder
	second, err := Start(t.Context(), Options{Logger: slog.New(slog.NewTextHandler(&log, nil))})
	if err != nil {
		t.Fatal(err)
	}
	second.Stop()
	if !strings.Contains(log.String(), taken+": bind: address already in use") || tools.Temporal.Unfit(second.Version) != nil {
		t.Errorf("version %q, and the errors passed on:\n%s", second.Version, &log)
	}
}

func expectOneLine(t *testing.T, o Options, texts ...string) {
	t.Helper()
	s, err := Start(t.Context(), o)
	if err == nil {
		s.Stop()
		t.Fatal("it started")
	}
	for _, text := range texts {
		if message := err.Error(); !strings.Contains(message, text) || strings.Contains(message, "\n") || strings.Contains(message, ".go:") {
			t.Errorf("want one line with %q and no trace, got: %s", text, message)
		}
	}
}

func TestAServerThatAlwaysDiesIsReportedInOneLine(t *testing.T) {
	wrap(t, trace)
	expectOneLine(t, Options{}, "address already in use", "run the command again")
}

func TestANamedServerThatIsTooOldSaysSo(t *testing.T) {
	t.Setenv(tools.Temporal.Setting, testkit.OldTemporal(t))
	var port int
	if _, err := fmt.Sscanf(testkit.Address(t), "127.0.0.1:%d", &port); err != nil {
		t.Fatal(err)
	}
	expectOneLine(t, Options{UIPort: port}, "1.6.2 is too old", tools.Temporal.Setting)
}

func TestADamagedDatabaseIsNamed(t *testing.T) {
	testkit.Tool(t, tools.Temporal)
	database := filepath.Join(t.TempDir(), "temporal.db")
	if err := os.WriteFile(database, []byte(strings.Repeat("not a database\n", 100)), 0o600); err != nil {
		t.Fatal(err)
	}
	expectOneLine(t, Options{Database: database}, database, "is damaged", "schedule migrate")
}
