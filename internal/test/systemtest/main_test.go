package systemtest

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/lpgplan/lpgplan/internal/platform/tools"
)

// patience bounds every wait. It is no speed target: it only ends a test that hangs.
const patience = 4 * time.Minute

// lazyCollection is the GOGC of the servers and programs that the tests start. It trades memory for their time.
const lazyCollection = "400"

var binDir, highs, temporalCLI string

func TestMain(m *testing.M) {
	flag.Parse()
	if err := prepare(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	code := m.Run()
	_ = os.RemoveAll(binDir)
	os.Exit(code)
}

func prepare() (err error) {
	given := false
	flag.Visit(func(f *flag.Flag) { given = given || f.Name == "test.parallel" })
	if !given { // these tests mostly wait for timers
		if err := flag.Set("test.parallel", "5"); err != nil {
			return err
		}
	}
	if err := os.Setenv("GOGC", lazyCollection); err != nil {
		return err
	}
	if highs, err = tools.HiGHS.Ensure(context.Background()); err != nil {
		return err
	}
	if temporalCLI, err = tools.Temporal.Ensure(context.Background()); err != nil {
		return err
	}
	if binDir, err = os.MkdirTemp("", "lpgplan-bin-"); err != nil {
		return err
	}
	if out, err := exec.Command("go", "build", "-o", binDir, "../../../starter", "../../../worker").CombinedOutput(); err != nil {
		return fmt.Errorf("%w\n%s", err, out)
	}
	return nil
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for end := time.Now().Add(patience); !holds(); time.Sleep(100 * time.Millisecond) {
		if time.Now().After(end) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

func contains(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("%q is missing from:\n%s", want, text)
		}
	}
}

// output is a process's stream, which may be read while it is written.
type output struct {
	sync.Mutex
	text bytes.Buffer
}

func (o *output) Write(p []byte) (int, error) { o.Lock(); defer o.Unlock(); return o.text.Write(p) }
func (o *output) String() string              { o.Lock(); defer o.Unlock(); return o.text.String() }

type process struct {
	t              *testing.T
	cmd            *exec.Cmd
	stdout, stderr output
	done           chan struct{}
}

// spawn starts a built program with none of the tester's own cluster or cloud settings.
func spawn(t *testing.T, env map[string]string, program string, args ...string) *process {
	t.Helper()
	p := &process{t: t, cmd: tools.Command(t.Context(), filepath.Join(binDir, program), args...), done: make(chan struct{})}
	p.cmd.Env = []string{"PATH=" + os.Getenv("PATH"), "HOME=" + binDir, "GOGC=" + lazyCollection, "AWS_EC2_METADATA_DISABLED=true", "LPGPLAN_HIGHS=" + highs, "LPGPLAN_TEMPORAL=" + temporalCLI}
	for name, value := range env {
		p.cmd.Env = append(p.cmd.Env, name+"="+value)
	}
	p.cmd.Stdout, p.cmd.Stderr = &p.stdout, &p.stderr
	must(t, p.cmd.Start())
	go func() { _ = p.cmd.Wait(); close(p.done) }()
	t.Cleanup(func() { <-p.done })
	return p
}

func (p *process) signal(s syscall.Signal) { must(p.t, p.cmd.Process.Signal(s)) }

func (p *process) kill() { p.signal(syscall.SIGKILL); <-p.done }

// exits waits for the process, and fails the test unless it ends with code.
func (p *process) exits(code int) *process {
	p.t.Helper()
	select {
	case <-p.done:
	case <-time.After(patience):
		p.t.Fatalf("%v did not end:\n%s", p.cmd.Args[1:], &p.stderr)
	}
	if got := p.cmd.ProcessState.ExitCode(); got != code {
		p.t.Fatalf("%v: exit %d, want %d\n%s\n%s", p.cmd.Args[1:], got, code, &p.stdout, &p.stderr)
	}
	return p
}

// children returns the processes that p has started.
func (p *process) children() (pids []int) {
	table, err := exec.Command("ps", "-A", "-o", "pid=,ppid=").Output()
	must(p.t, err)
	for line := range strings.Lines(string(table)) {
		var pid, parent int
		if _, err := fmt.Sscan(line, &pid, &parent); err == nil && parent == p.cmd.Process.Pid {
			pids = append(pids, pid)
		}
	}
	return pids
}

func gone(t *testing.T, pids ...int) {
	t.Helper()
	for _, pid := range pids {
		eventually(t, fmt.Sprint("the end of process ", pid), func() bool {
			state, _ := exec.Command("ps", "-o", "stat=", "-p", fmt.Sprint(pid)).Output()
			return len(state) == 0 || bytes.Contains(state, []byte("Z"))
		})
	}
}
