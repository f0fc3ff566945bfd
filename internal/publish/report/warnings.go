package report

import (
	"regexp"

	"github.com/lpgplan/lpgplan/internal/publish/words"
)

var (
	depotPrefix = regexp.MustCompile(`^Depot .+?: `)
	// failure matches what Index shows as a failed depot.
	failure = regexp.MustCompile(`^Depot .+ (has no|keeps its earlier) plan: `)
	// pointer matches the warnings that only lead to another section of the page.
	pointer = regexp.MustCompile(`^Urgent customers not in the plan|among the plan's flags\.$`)
)

// WarningsIn returns the plan's warnings, less those that the page shows in a section of their own.
func (v *view) WarningsIn(l words.Language) []string {
	flagged := map[string]bool{}
	for _, flag := range v.Flags {
		flagged[flag.Text] = true
	}
	var shown []string
	for _, warning := range v.Warnings {
		bare := depotPrefix.ReplaceAllString(warning, "")
		if !flagged[bare] && !pointer.MatchString(bare) && !failure.MatchString(warning) {
			shown = append(shown, l.Translate(warning))
		}
	}
	return shown
}
