// Package charts draws tables and SVG charts on one offline HTML page, and
// writes the tables as plain text and CSV.
package charts

import (
	"embed"
	"html/template"
	"regexp"
	"strings"

	"github.com/lpgplan/lpgplan/internal/publish/offline"
)

var (
	//go:embed *.html
	templateFiles embed.FS
	//go:embed study.css
	style string

	templates = template.Must(template.New("").Funcs(template.FuncMap{
		// A header such as default:dry_day_price_min=5 may break after a colon or comma.
		"breakable": func(text string) []string { return regexp.MustCompile(`[^:,]*[:,]|.+`).FindAllString(text, -1) },
	}).ParseFS(templateFiles, "*.html"))
)

// Page is a study's results. All its strings are plain text.
type Page struct {
	Title string
	// Verdict is the sentences that a reader with no time should take away.
	Verdict  []string
	Notes    []string
	Sections []Section
}

// Section is a table, some charts, or both.
type Section struct {
	Title  string
	Note   string
	Table  *Table
	Charts []Chart
}

// HTML returns the page as one file that needs no network and no script.
func (p Page) HTML() ([]byte, error) {
	type drawnSection struct {
		Section
		Drawings []*drawing
	}
	sections := make([]drawnSection, len(p.Sections))
	for i, s := range p.Sections {
		sections[i].Section = s
		for _, chart := range s.Charts {
			width := halfWidth
			if len(s.Charts) == 1 {
				width = fullWidth
			}
			sections[i].Drawings = append(sections[i].Drawings, chart.draw(width))
		}
	}
	body, err := offline.Fragment(templates, "study", struct {
		Page
		Drawn []drawnSection
	}{p, sections})
	if err != nil {
		return nil, err
	}
	return offline.Document{Language: "en", Title: p.Title, Style: template.CSS(style), Body: body}.Bytes()
}

// Text returns the title, the verdict, the notes and every section that has a table, for a terminal.
func (p Page) Text() string {
	var out strings.Builder
	writeLines := func(lines ...string) {
		for _, line := range lines {
			if line != "" {
				out.WriteString(printable(line) + "\n")
			}
		}
	}
	writeLines(p.Title)
	if len(p.Verdict) > 0 {
		out.WriteString("\n")
		writeLines(p.Verdict...)
		out.WriteString("\n")
	}
	writeLines(p.Notes...)
	for _, s := range p.Sections {
		if s.Table != nil {
			out.WriteString("\n")
			writeLines(s.Title)
			out.WriteString(s.Table.Text())
			writeLines(s.Note)
		}
	}
	return out.String()
}
