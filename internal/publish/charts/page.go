// Package charts draws tables and SVG charts on one offline HTML page, and
// writes the tables as plain text and CSV.
package charts

import (
	"cmp"
	"embed"
	"html/template"
	"regexp"
	"strings"

	"github.com/lpgplan/lpgplan/internal/publish/offline"
	"github.com/lpgplan/lpgplan/internal/publish/words"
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
	Language words.Language // English if empty
	Title    string
	// Verdict is the sentences that a reader with no time should take away, and Figures the counts under them.
	Verdict  []string
	Figures  []Figure
	Notes    []string
	Sections []Section
	// Other is the same page in the other language, to which the reader can switch, or nil.
	Other *Page
}

// Bilingual returns a page in one language, which holds the other too.
func Bilingual(page func(words.Language) Page, l words.Language) Page {
	p := page(l)
	p.Other = new(page(l.Other()))
	return p
}

// Figure is a headline number.
type Figure struct {
	Label, Value string
	Bad          bool // it calls for attention
}

// Section is a table, some charts, or both.
type Section struct {
	Title  string
	Note   string
	Table  *Table
	Charts []Chart
	// Folded keeps the table closed until the reader opens it.
	Folded bool
}

// Drawings returns the section's charts, ready for the template.
func (s Section) Drawings() (drawings []*Drawing) {
	width := halfWidth
	if len(s.Charts) == 1 {
		width = fullWidth
	}
	for _, chart := range s.Charts {
		drawings = append(drawings, chart.draw(width))
	}
	return drawings
}

// Document returns the page's parts, for a server that puts them under its own heading.
func (p Page) Document() (offline.Document, error) {
	p.Language = cmp.Or(p.Language, words.English)
	body, err := offline.Fragment(templates, "study", p)
	return offline.Document{Language: string(p.Language), Title: p.Title, Style: template.CSS(style), Body: body}, err
}

// HTML returns the page as one file that needs no network and no script.
func (p Page) HTML() ([]byte, error) {
	document, err := p.Document()
	if err != nil {
		return nil, err
	}
	return document.Bytes()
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
	var figures []string
	for _, f := range p.Figures {
		figures = append(figures, f.Label+": "+f.Value)
	}
	writeLines(strings.Join(figures, " · "))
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
