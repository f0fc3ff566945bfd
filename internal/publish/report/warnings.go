package report

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

// ownSection has the kinds of notice that only lead to another section of the page.
var ownSection = []notice.Kind{plan.UrgentLeftOut, plan.MoreFlags, plan.DepotWithoutPlan, plan.DepotKeepsPlan}

// WarningsIn returns the plan's warnings, less those that the page shows in a section of their own.
func (v *view) WarningsIn(l words.Language) []string {
	flagged := map[string]bool{}
	for _, flag := range v.Flags {
		flagged[flag.Text] = true
	}
	var shown []string
	for _, n := range v.Said() {
		if bare := plan.WithoutDepot(n); !flagged[bare.String()] && !slices.Contains(ownSection, bare.Kind) {
			shown = append(shown, l.Tell(n))
		}
	}
	return shown
}
