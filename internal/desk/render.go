package desk

import (
	"embed"
	"html/template"
	"math"
	"net/http"

	"github.com/lpgplan/lpgplan/internal/publish/offline"
	"github.com/lpgplan/lpgplan/internal/publish/report"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

//go:embed assets
var assets embed.FS

var (
	style = template.CSS(offline.Join(assets, "bar.css", "live.css", "panel.css"))
	// commonScript is on every page of the office, and reportScript only where the report's own scripts are.
	commonScript = offline.Join(assets, "panel.js", "live.js", "export.js")
	reportScript = offline.Join(assets, "actions.js", "tiles.js")

	templates = map[words.Language]*template.Template{words.English: parse(words.English), words.Japanese: parse(words.Japanese)}
)

func parse(l words.Language) *template.Template {
	return template.Must(template.New("").Funcs(l.Funcs()).Funcs(template.FuncMap{
		"size":  size,
		"table": func(name string) string { return l.Say("desk.table." + name) },
	}).ParseFS(assets, "assets/*.html"))
}

func size(bytes int64) string {
	if bytes < 1e6 {
		return words.Number(math.Ceil(float64(bytes)/1e3), 0) + " kB"
	}
	return words.Number(float64(bytes)/1e6, 1) + " MB"
}

func render[T any](l words.Language, name string, data T) (template.HTML, error) {
	return offline.Fragment(templates[l], name, data)
}

// sendFragment answers with a piece of a page, for the script to put in place.
func sendFragment[T any](w http.ResponseWriter, r *request, name string, data T) error {
	fragment, err := render(r.language, name, data)
	if err == nil {
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		_, _ = w.Write([]byte(fragment)) // a reader who has left needs no word of it
	}
	return err
}

// bar is the desk's top bar, with what its script reads.
type bar struct {
	*request
	// Search is set where the page has customers to look through.
	Search bool
	Script scriptData
}

// scriptData is described again in assets/panel.js.
type scriptData struct {
	Phrases map[string]string `json:"phrases"`
	Live    *liveState        `json:"live,omitempty"`
	Tiles   *tiles            `json:"tiles,omitempty"`
}

func newBar(r *request) bar {
	return bar{request: r, Script: scriptData{Phrases: r.language.Patterns("desk.js.", "desk.state.")}}
}

// OtherLanguage returns the page's own address in the other language.
func (r *request) OtherLanguage() string {
	query := r.URL.Query()
	query.Set("lang", string(r.language.Other()))
	return "?" + query.Encode()
}

// plainPage returns a page with the report's look and the desk's bar, for a body that is not a report.
func plainPage(top bar, title string, body template.HTML) (page offline.Document, err error) {
	page = offline.Document{Language: string(top.language), Title: title, Style: report.Style + style, Script: report.Helpers + commonScript}
	page.Body, err = render(top.language, "plain", struct {
		Bar  bar
		Body template.HTML
	}{top, body})
	return page, err
}
