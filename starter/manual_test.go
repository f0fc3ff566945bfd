package main

import (
	"io/fs"
	"os"
	"path"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
)

var repository = os.DirFS("..")

func readText(t *testing.T, name string) string {
	t.Helper()
	text, err := fs.ReadFile(repository, name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func manualPages(t *testing.T) []string {
	t.Helper()
	pages, err := fs.Glob(repository, "docs/*.md")
	if err != nil || len(pages) == 0 {
		t.Fatalf("no pages under docs: %v", err)
	}
	return append(pages, "README.md", "README.ja.md")
}

func wholeManual(t *testing.T) string {
	t.Helper()
	var all strings.Builder
	for _, page := range manualPages(t) {
		all.WriteString(readText(t, page))
	}
	return all.String()
}

func hasWord(text, word string) bool {
	return regexp.MustCompile(`\b` + regexp.QuoteMeta(word) + `\b`).MatchString(text)
}

// settingsKeys returns the keys below a type as the manual writes them, such as trucks[].break.min.
func settingsKeys(prefix string, of reflect.Type) []string {
	if of.Kind() == reflect.Pointer {
		return settingsKeys(prefix, of.Elem())
	}
	if of.Kind() == reflect.Slice && of.Elem().Kind() == reflect.Struct {
		return settingsKeys(prefix+"[]", of.Elem())
	}
	if of.Kind() != reflect.Struct {
		return []string{prefix}
	}
	var keys []string
	for field := range of.Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("yaml"), ",")
		if name != "" && name != "-" {
			keys = append(keys, settingsKeys(strings.TrimPrefix(prefix+"."+name, "."), field.Type)...)
		}
	}
	if keys == nil {
		return []string{prefix}
	}
	return keys
}

func TestTheManualHasEverySettingAndPolicyKey(t *testing.T) {
	keys := settingsKeys("", reflect.TypeFor[settings.Settings]())
	defaults, err := policy.Resolve(policy.Default, plan.Tuning{})
	if err != nil {
		t.Fatal(err)
	}
	for _, setting := range defaults.Settings() {
		keys = append(keys, setting.Key)
	}
	page := readText(t, "docs/settings.md")
	for _, key := range keys {
		if !strings.Contains(page, "`"+key+"`") {
			t.Errorf("docs/settings.md lacks the key `%s`", key)
		}
	}
}

// aboutTable returns what a page says of one table: the section under its name, and the rows that start with its name.
func aboutTable(page, name string) string {
	_, section, _ := strings.Cut(page, "\n### "+name+"\n")
	section, _, _ = strings.Cut(section, "\n#")
	rows := regexp.MustCompile(`(?m)^\| `+name+`\b.*$`).FindAllString(page, -1)
	return section + strings.Join(rows, "\n")
}

func TestTheManualHasEveryColumnUnderItsTable(t *testing.T) {
	page := readText(t, "docs/input.md")
	for _, table := range schema.Tables {
		about := aboutTable(page, table.Name)
		for _, column := range slices.Concat(table.Required, table.OneOf, table.Optional) {
			if !hasWord(about, column.String()) {
				t.Errorf("docs/input.md lacks the column %s of %s", column, table.Name)
			}
		}
	}
}

func subcommands(of *cobra.Command) []*cobra.Command {
	var all []*cobra.Command
	for _, child := range of.Commands() {
		all = append(append(all, child), subcommands(child)...)
	}
	return all
}

func TestTheManualHasEveryCommand(t *testing.T) {
	root := rootCommand()
	overview, manual := readText(t, "docs/output.md"), wholeManual(t)
	for _, command := range subcommands(root) {
		quoted := "`" + command.Name() + "`"
		if command.Parent() == root {
			if !strings.Contains(overview, quoted) {
				t.Errorf("docs/output.md lacks the command %s", quoted)
			}
			continue
		}
		if !strings.Contains(manual, quoted) && !strings.Contains(manual, command.CommandPath()) {
			t.Errorf("the manual lacks `%s`", command.CommandPath())
		}
	}
}

func TestTheManualHasEveryEnvironmentVariable(t *testing.T) {
	manual := wholeManual(t)
	variable := regexp.MustCompile(`LPGPLAN_[A-Z0-9_]*[A-Z0-9]`)
	err := fs.WalkDir(repository, ".", func(name string, _ fs.DirEntry, err error) error {
		isProgram := strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go") && !strings.HasPrefix(name, "internal/test/")
		if err != nil || !isProgram && name != "docker-compose.temporal.yml" {
			return err
		}
		for _, found := range variable.FindAllString(readText(t, name), -1) {
			if !hasWord(manual, found) {
				t.Errorf("the manual lacks %s, which is in %s", found, name)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

// anchors returns the fragments that GitHub gives to a page's headings.
func anchors(page string) []string {
	punctuation := regexp.MustCompile(`[^\pL\pN _-]`)
	var all []string
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.+)$`).FindAllStringSubmatch(page, -1) {
		words := punctuation.ReplaceAllString(strings.ToLower(heading[1]), "")
		all = append(all, strings.ReplaceAll(words, " ", "-"))
	}
	return all
}

func TestEveryLinkInTheManualLeadsSomewhere(t *testing.T) {
	relativeLink := regexp.MustCompile(`\]\(([^):]+)\)`)
	for _, page := range manualPages(t) {
		for _, link := range relativeLink.FindAllStringSubmatch(readText(t, page), -1) {
			file, anchor, _ := strings.Cut(link[1], "#")
			target := page
			if file != "" {
				target = path.Join(path.Dir(page), file)
			}
			if _, err := fs.Stat(repository, target); err != nil {
				t.Errorf("%s links to %s: %v", page, link[1], err)
			} else if anchor != "" && !slices.Contains(anchors(readText(t, target)), anchor) {
				t.Errorf("%s links to %s, but no heading has that anchor", page, link[1])
			}
		}
	}
}
