package report

import (
	"embed"
	"html/template"
	"strconv"
	"strings"

	"github.com/lpgplan/lpgplan/internal/publish/offline"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

//go:embed assets
var assets embed.FS

// The page's styles and scripts, each joined in this order.
var (
	styleFiles  = []string{"layout.css", "attention.css", "map.css", "trucks.css", "customers.css", "sheets.css"}
	scriptFiles = []string{"data.js", "describe.js", "viewport.js", "draw.js", "map.js", "customers.js", "main.js"}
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
	return document(v, l, body, scriptFiles)
}

// bilingual is the page's body: what is shown, the same in the other language, and what the script reads.
type bilingual struct {
	Shown, Other template.HTML
	Data         pageData
}

func document(v *view, l words.Language, body template.HTML, scripts []string) ([]byte, error) {
	page, err := frame(v, l, body, scripts)
	if err != nil {
		return nil, err
	}
	return page.Bytes()
}

func frame(v *view, l words.Language, body template.HTML, scripts []string) (offline.Document, error) {
	style, err := Style()
	if err != nil {
		return offline.Document{}, err
	}
	script, err := join(scripts)
	return offline.Document{
		Language: string(l), Title: l.Say("title") + " " + v.Date.String(),
		Style: style, Body: body, Script: script,
	}, err
}

func join(names []string) (string, error) {
	var all strings.Builder
	for _, name := range names {
		text, err := assets.ReadFile("assets/" + name)
		if err != nil {
			return "", err
		}
		all.Write(text)
	}
	// A browser hashes the script after dropping carriage returns, which a checkout may add.
	return strings.ReplaceAll(all.String(), "\r", ""), nil
}

// render runs one of the templates in a language.
func render[T any](l words.Language, name string, data T) (template.HTML, error) {
	templates, err := template.New("").Funcs(template.FuncMap{
		"language":    func() words.Language { return l },
		"say":         l.Say,
		"day":         l.Day,
		"weekday":     l.Weekday,
		"date":        l.Date,
		"duration":    l.Duration,
		"number":      words.Number,
		"count":       func(n int) string { return words.Number(float64(n), 0) },
		"exact":       exact,
		"chance":      chance,
		"fold":        fold[*site],
		"foldText":    fold[string],
		"foldRow":     fold[badRow],
		"foldAssumed": fold[assumedStop],
		"foldFlag":    fold[flagged],
	}).ParseFS(assets, "assets/*.html")
	if err != nil {
		return "", err
	}
	return offline.Fragment(templates, name, data)
}

// exact returns a figure with the decimals that it needs.
func exact(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }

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
