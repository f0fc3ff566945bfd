package report

import (
	"embed"
	"html/template"
	"sync"

	"github.com/lpgplan/lpgplan/internal/publish/offline"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

//go:embed assets
var assets embed.FS

var (
	// Style is the page's styles, which the desk's other pages have too.
	Style = template.CSS(offline.Join(assets, "layout.css", "attention.css", "map.css", "trucks.css", "customers.css", "sheets.css"))
	// Helpers is the part of the page's script that needs only an element "data" with the phrases.
	Helpers = offline.Join(assets, "data.js")

	// The script declares all that it has, and then starts. The desk's script goes between the two.
	declarations = Helpers + offline.Join(assets, "describe.js", "viewport.js", "draw.js", "map.js", "customers.js")
	start        = offline.Join(assets, "main.js")

	templates = map[words.Language]func() *template.Template{words.English: parseOnce(words.English), words.Japanese: parseOnce(words.Japanese)}
)

// page returns report.html. All but the map and the customer list is written
// here, so it shows where scripts do not run, as in a phone's mail preview.
// The other language waits in a template element.
func page(v *view, l words.Language) ([]byte, error) {
	shown, err := render(l, "day", v)
	if err != nil {
		return nil, err
	}
	other, err := render(l.Other(), "day", v)
	if err != nil {
		return nil, err
	}
	body, err := render(l, "bilingual", bilingual{shown, other, newPageData(v)})
	if err != nil {
		return nil, err
	}
	return document(v, l, body, declarations+start).Bytes()
}

// bilingual is the page's body: what is shown, the same in the other language, and what the script reads.
type bilingual struct {
	Shown, Other template.HTML
	Data         pageData
}

func document(v *view, l words.Language, body template.HTML, script string) offline.Document {
	return offline.Document{Language: string(l), Title: l.Say("title") + " " + v.Date.String(), Style: Style, Body: body, Script: script}
}

// parseOnce returns a function that gives the templates of a language, and parses them when first asked.
func parseOnce(l words.Language) func() *template.Template {
	return sync.OnceValue(func() *template.Template {
		return template.Must(template.New("").Funcs(l.Funcs()).Funcs(template.FuncMap{
			"chance":      chance,
			"fold":        fold[*site],
			"foldText":    fold[string],
			"foldRow":     fold[badRow],
			"foldAssumed": fold[assumedStop],
			"foldFlag":    fold[flagged],
		}).ParseFS(assets, "assets/*.html"))
	})
}

func render[T any](l words.Language, name string, data T) (template.HTML, error) {
	return offline.Fragment(templates[l](), name, data)
}

// chance returns a probability in whole percent, never claiming certainty.
func chance(p float64) string {
	switch {
	case p < 0.01:
		return "<1%"
	case p > 0.99:
		return ">99%"
	}
	return words.Number(100*p, 0) + "%"
}

// folded is a list split into what is in sight and what opens on request.
type folded[T any] struct{ First, Rest []T }

func fold[T any](inSight int, all []T) folded[T] {
	n := min(inSight, len(all))
	return folded[T]{all[:n], all[n:]}
}
