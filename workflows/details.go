package workflows

import (
	"fmt"
	"strings"

	"github.com/lpgplan/lpgplan/internal/model/plan"
)

// details returns the Markdown that the Temporal UI shows for a run.
func (s Status) details() string {
	var page strings.Builder
	fmt.Fprintf(&page, "**%s**: plan for %s", s.State, s.Date)
	if s.Depot != "" {
		fmt.Fprintf(&page, ", depot %s", code(s.Depot))
	}
	if s.Refused != "" {
		fmt.Fprintf(&page, "\n\n**The last signal was refused:** %s", code(s.Refused))
	}
	if s.State != StateWaiting {
		if s.Failure != "" {
			fmt.Fprintf(&page, "\n\n%s", code(s.Failure))
		}
		return page.String()
	}
	fmt.Fprintf(&page, "\n\nThe **%s** solve failed: %s\n\n", s.Stage, code(s.Failure))
	fmt.Fprintf(&page, "With no answer by **%s**, the heuristic's plan is published. ", s.Until.UTC().Format("2006-01-02 15:04 UTC"))
	fmt.Fprintf(&page, "To answer, open *More Actions*, choose *Send an Update* or *Send a Signal*, name `%s`, and send one of:\n\n", RetryName)
	page.WriteString("- Try again: `{\"action\": \"retry\"}`\n")
	page.WriteString("- Allow more time: `{\"action\": \"retry\", \"time_limit\": \"5m\"}`\n")
	if s.Stage == plan.StageList {
		page.WriteString("- Set the lower bound: `{\"action\": \"retry\", \"lower_bound\": 0}`\n")
	}
	page.WriteString("- Accept the heuristic, for the rest of this run: `{\"action\": \"heuristic\"}`\n")
	return page.String()
}

// code keeps a user's or a solver's text from being read as Markdown.
func code(text string) string {
	return "`" + strings.Join(strings.Fields(strings.ReplaceAll(text, "`", "'")), " ") + "`"
}
