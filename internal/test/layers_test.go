package test

import (
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/lpgplan/lpgplan/"

// layers has the folders in the order of the data. A package may import from
// its own folder and from those before it.
var layers = []string{
	"internal/model", "internal/platform", "internal/storage", "internal/solver",
	"internal/input", "internal/forecast", "internal/list", "internal/route", "internal/pipeline",
	"internal/publish", "internal/evaluate",
	"activities", "workflows", "internal/temporal", "internal/desk", "worker", "starter", "internal/cmd", "internal/test", "scripts", "docs",
}

func layerOf(pkg string) int {
	return slices.IndexFunc(layers, func(folder string) bool { return strings.HasPrefix(pkg+"/", module+folder+"/") })
}

// listPackages maps each of the module's packages to the words that a `go list` template gives for it.
func listPackages(t *testing.T, template string) map[string][]string {
	t.Helper()
	out, err := exec.Command("go", "list", "-f", "{{.ImportPath}} "+template, module+"...").Output()
	if err != nil {
		t.Fatal(err)
	}
	packages := map[string][]string{}
	for line := range strings.Lines(string(out)) {
		fields := strings.Fields(line)
		packages[fields[0]] = fields[1:]
	}
	return packages
}

func TestNoImportRunsAgainstTheOrderOfTheData(t *testing.T) {
	for pkg, imports := range listPackages(t, `{{join .Imports " "}}`) {
		if layerOf(pkg) < 0 {
			t.Errorf("%s is in no layer", pkg)
		}
		for _, imported := range imports {
			if layerOf(imported) > layerOf(pkg) {
				t.Errorf("%s imports %s, which comes later", pkg, imported)
			}
		}
	}
}

func TestPackagesThatComputeKnowNoServiceOrFileFormat(t *testing.T) {
	computing := []string{"internal/model", "internal/solver", "internal/forecast", "internal/list", "internal/route", "internal/pipeline"}
	outside := []string{"go.temporal.io/", "github.com/aws/", "github.com/apache/arrow", "github.com/xuri/", "go.yaml.in/"}
	asksRoadServices := regexp.MustCompile(`/route/travel|/pipeline/(roads|runner)$`) // and keeps their answers in the store
	for pkg, dependencies := range listPackages(t, `{{join .Deps " "}}`) {
		if layer := layerOf(pkg); layer < 0 || !slices.Contains(computing, layers[layer]) || asksRoadServices.MatchString(pkg) {
			continue
		}
		for _, prefix := range outside {
			if slices.ContainsFunc(dependencies, func(d string) bool { return strings.HasPrefix(d, prefix) }) {
				t.Errorf("%s depends on %s", pkg, prefix)
			}
		}
	}
}

func TestEveryPackageSaysWhatLivesThere(t *testing.T) {
	for pkg, doc := range listPackages(t, "{{.Doc}}") {
		if len(doc) == 0 && pkg != module+"scripts" { // scripts has tests alone
			t.Errorf("%s has no doc comment", pkg)
		}
	}
}

func TestTheExampleImportsOnlyWhatAnotherModuleCan(t *testing.T) {
	imports := listPackages(t, `{{join .Imports " "}}`)[module+"docs/example"]
	if !slices.Contains(imports, module+"workflows") || slices.ContainsFunc(imports, func(pkg string) bool { return strings.HasPrefix(pkg, module+"internal/") }) {
		t.Errorf("it imports %v", imports)
	}
}
