package report

import (
	"html/template"

	"github.com/lpgplan/lpgplan/internal/publish/offline"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

// Additions are what the desk puts into the page. All of them are trusted.
type Additions struct {
	Above template.HTML // before the masthead
	First template.HTML // before the page's own sections
	Style template.CSS
	// Script shares the top-level names of the page's scripts, and runs before the page starts.
	Script string
}

// Live returns the day's page in one language, with the desk's additions.
func Live(day Day, l words.Language, desk Additions) (offline.Document, error) {
	v := newView(day)
	v.Desk = desk
	shown, err := render(l, "day", v)
	if err != nil {
		return offline.Document{}, err
	}
	body, err := render(l, "bilingual", bilingual{Shown: shown, Data: newPageData(v)})
	page := document(v, l, body, declarations+desk.Script+start)
	page.Style += desk.Style
	return page, err
}
