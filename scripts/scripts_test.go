// Package scripts_test checks the files that ship lpgplan, as far as that can
// be done with no container engine.
package scripts_test

import (
	"errors"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/lpgplan/lpgplan/internal/platform/tools"
	"github.com/lpgplan/lpgplan/internal/test/testkit"
)

type service struct {
	Image, Build, Restart   string
	Command, Ports, Volumes []string
	Environment             map[string]string
	Healthcheck             struct{ Test []string }
	DependsOn               map[string]struct{ Condition string } `yaml:"depends_on"`
	StopGracePeriod         time.Duration                         `yaml:"stop_grace_period"`
}

type composeFile struct {
	Services map[string]service
	Volumes  map[string]struct{}
}

// read returns a file of the repository.
func read(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("..", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func compose(t *testing.T) (file composeFile) {
	t.Helper()
	if err := yaml.Unmarshal([]byte(read(t, "docker-compose.temporal.yml")), &file); err != nil {
		t.Fatal(err)
	}
	return file
}

func TestComposeIsPinnedPrivateAndDurable(t *testing.T) {
	file := compose(t)
	for name, s := range file.Services {
		if s.Build == "" && !regexp.MustCompile(`:v?\d[\d.]*$`).MatchString(s.Image) {
			t.Errorf("%s: the image %q has no version", name, s.Image)
		}
		for _, port := range s.Ports {
			if !strings.HasPrefix(port, "127.0.0.1:") {
				t.Errorf("%s: %s is open to the network", name, port)
			}
		}
		for _, mount := range s.Volumes {
			source, _, _ := strings.Cut(mount, ":")
			_, named := file.Volumes[source]
			if _, err := os.Stat(filepath.Join("..", source)); !named && (err != nil || !strings.HasSuffix(mount, ":ro")) {
				t.Errorf("%s: %s is neither a named volume nor a read-only part of the repository", name, mount)
			}
		}
	}
	for _, name := range []string{"postgres", "s3", "desk"} {
		if len(file.Services[name].Volumes) == 0 {
			t.Errorf("%s would lose its data", name)
		}
	}
}

func TestComposeStartsInAnOrderThatCanBeMet(t *testing.T) {
	services := compose(t).Services
	var needs func(name string, depth int) []string
	needs = func(name string, depth int) (all []string) {
		if depth > len(services) {
			t.Fatalf("%s waits for itself", name)
		}
		for other, wait := range services[name].DependsOn {
			s, exists := services[other]
			healthy := wait.Condition == "service_healthy" && len(s.Healthcheck.Test) > 0
			completed := wait.Condition == "service_completed_successfully" && s.Restart == ""
			if !exists || !healthy && !completed {
				t.Errorf("%s waits for %s to be %s, which it never is", name, other, wait.Condition)
			}
			all = append(append(all, other), needs(other, depth+1)...)
		}
		return all
	}
	for name, want := range map[string][]string{"worker": {"namespace", "temporal", "schema", "postgres", "s3"}, "ui": {"temporal"}} {
		got := needs(name, 0)
		if slices.ContainsFunc(want, func(other string) bool { return !slices.Contains(got, other) }) {
			t.Errorf("%s waits for %v, want %v", name, got, want)
		}
	}
}

func TestComposeServicesAgree(t *testing.T) {
	s := compose(t).Services
	for _, pair := range [][2]string{
		{s["postgres"].Environment["POSTGRES_PASSWORD"], s["temporal"].Environment["POSTGRES_PWD"]},
		{s["postgres"].Environment["POSTGRES_PASSWORD"], s["schema"].Environment["SQL_PASSWORD"]},
		{s["s3"].Environment["ROOT_ACCESS_KEY"], s["worker"].Environment["AWS_ACCESS_KEY_ID"]},
		{s["s3"].Environment["ROOT_SECRET_KEY"], s["worker"].Environment["AWS_SECRET_ACCESS_KEY"]},
		{s["desk"].Environment["AWS_SECRET_ACCESS_KEY"], s["worker"].Environment["AWS_SECRET_ACCESS_KEY"]},
		{s["desk"].Environment["LPGPLAN_DESK_KEY"], s["worker"].Environment["LPGPLAN_DESK_KEY"]},
		{s["namespace"].Environment["TEMPORAL_NAMESPACE"], s["worker"].Environment["TEMPORAL_NAMESPACE"]},
		{strings.TrimPrefix(s["temporal"].Image, "temporalio/server"), strings.TrimPrefix(s["schema"].Image, "temporalio/admin-tools")},
	} {
		if pair[0] == "" || pair[0] != pair[1] {
			t.Errorf("%q and %q should be the same", pair[0], pair[1])
		}
	}
	worker := s["worker"]
	drain, err := time.ParseDuration(worker.Command[slices.Index(worker.Command, "--drain")+1])
	if err != nil || drain >= worker.StopGracePeriod {
		t.Errorf("the worker is killed after %s, but drains for %s; %v", worker.StopGracePeriod, drain, err)
	}
}

func TestTheNamespaceScriptCanBeRunTwice(t *testing.T) {
	temporal, address := testkit.Tool(t, tools.Temporal), testkit.Address(t)
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		t.Fatal(err)
	}
	server := tools.Command(t.Context(), temporal, "server", "start-dev", "--headless", "--ip", host, "--port", port)
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = server.Wait() }) // it is killed as the test ends
	home := t.TempDir()
	run := func(program string, args ...string) string {
		cmd := tools.Command(t.Context(), program, args...)
		cmd.Env = []string{"PATH=" + filepath.Dir(temporal) + ":" + os.Getenv("PATH"), "HOME=" + home, "TEMPORAL_ADDRESS=" + address, "TEMPORAL_NAMESPACE=gas"}
		out, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
		return string(out)
	}
	run("sh", "compose/namespace.sh")
	run("sh", "compose/namespace.sh")
	const thirtyDays = `"2592000s"`
	if out := run(temporal, "operator", "namespace", "describe", "--namespace", "gas", "--output", "json"); !strings.Contains(out, thirtyDays) {
		t.Errorf("history is not kept for 30 days:\n%s", out)
	}
}

func TestReleaseRefusesWrongUsage(t *testing.T) {
	for _, args := range [][]string{{}, {"1.0"}, {"v1/../x"}, {"v1 -X a=b"}, {"v1.0.0", "linux/amd64", "windows/amd64"}} {
		dist := filepath.Join(t.TempDir(), "dist")
		cmd := tools.Command(t.Context(), "./release.sh", args...)
		cmd.Env = append(cmd.Env, "DIST="+dist)
		out, err := cmd.CombinedOutput()
		exit, _ := errors.AsType[*exec.ExitError](err)
		if _, statErr := os.Stat(dist); exit == nil || exit.ExitCode() != 2 || statErr == nil {
			t.Errorf("%q: %v\n%s", args, err, out)
		}
	}
}
