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
	if err != nil {
		return offline.Document{}, err
	}
	last := len(scriptFiles) - 1
	page, err := frame(v, l, body, scriptFiles[:last])
	if err != nil {
		return page, err
	}
	start, err := join(scriptFiles[last:])
	page.Style += desk.Style
	page.Script += desk.Script + start
	return page, err
}

// Style returns the page's styles, for pages that must look like it.
func Style() (template.CSS, error) {
	style, err := join(styleFiles)
	return template.CSS(style), err
}

// Helpers returns the part of the page's script that needs only an element "data" with the phrases.
func Helpers() (string, error) { return join(scriptFiles[:1]) }
