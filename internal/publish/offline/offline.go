// Package offline wraps a page's body in one HTML file that loads nothing else.
package offline

import (
	"bytes"
	"crypto/sha256"
	_ "embed" // for the frame and the shared styles
	"encoding/base64"
	"fmt"
	"html/template"
)

var (
	//go:embed frame.html
	frameHTML string
	//go:embed base.css
	baseCSS string

	frame = template.Must(template.New("frame").Parse(frameHTML))
)

// Document is a page. Body, Style and Script are trusted: users' text must
// have been escaped on its way into Body.
type Document struct {
	Language string
	Title    string
	Style    template.CSS // follows the styles that all pages share
	Body     template.HTML
	Script   string
}

// Bytes returns the file. Its content security policy lets the browser run
// Script and no other, and forbids every request.
func (d Document) Bytes() ([]byte, error) {
	policy := "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'"
	var script template.HTML
	if d.Script != "" {
		digest := sha256.Sum256([]byte(d.Script))
		policy += "; script-src 'sha256-" + base64.StdEncoding.EncodeToString(digest[:]) + "'"
		script = template.HTML(`<script type="module">` + d.Script + "</script>")
	}
	var out bytes.Buffer
	err := frame.Execute(&out, struct {
		Document
		Policy    string
		BaseStyle template.CSS
		ScriptTag template.HTML
	}{d, policy, template.CSS(baseCSS), script})
	if err != nil {
		return nil, fmt.Errorf("writing the page %q: %w", d.Title, err)
	}
	return out.Bytes(), nil
}

// Fragment runs one of a set of templates, for use as or in a Body.
func Fragment[T any](templates *template.Template, name string, data T) (template.HTML, error) {
	var out bytes.Buffer
	if err := templates.ExecuteTemplate(&out, name, data); err != nil {
		return "", fmt.Errorf("writing the %s: %w", name, err)
	}
	return template.HTML(out.String()), nil
}
