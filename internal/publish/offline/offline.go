// Package offline wraps a page's body in one HTML file that loads nothing else,
// to be stored or served.
package offline

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"net/http"
	"strings"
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
	// ImageOrigin is the one other origin that images may come from, if any.
	ImageOrigin string

	served bool // it may send forms and requests to its server
}

// Policy returns the page's content security policy. It lets the browser run
// Script and no other, and forbids every request that the fields do not allow.
func (d Document) Policy() string {
	policy := strings.TrimSpace("default-src 'none'; style-src 'unsafe-inline'; img-src data: "+d.ImageOrigin) + "; base-uri 'none'"
	if d.served {
		policy += "; form-action 'self'; connect-src 'self'; worker-src 'self'"
	} else {
		policy += "; form-action 'none'"
	}
	if d.Script != "" {
		digest := sha256.Sum256([]byte(strings.ReplaceAll(d.Script, "\r", ""))) // a checkout may add them, and a browser drops them
		policy += "; script-src 'sha256-" + base64.StdEncoding.EncodeToString(digest[:]) + "'"
	}
	return policy
}

// Bytes returns the file, which states its Policy.
func (d Document) Bytes() ([]byte, error) {
	var script template.HTML
	if d.Script != "" {
		script = template.HTML(`<script type="module">` + d.Script + "</script>")
	}
	var out bytes.Buffer
	err := frame.Execute(&out, struct {
		Document
		BaseStyle template.CSS
		ScriptTag template.HTML
	}{d, template.CSS(baseCSS), script})
	if err != nil {
		return nil, fmt.Errorf("writing the page %q: %w", d.Title, err)
	}
	return out.Bytes(), nil
}

// Serve answers a request with the page. If it returns an error, it has sent nothing.
func (d Document) Serve(w http.ResponseWriter, status int) error {
	d.served = true
	page, err := d.Bytes()
	if err != nil {
		return err
	}
	w.Header().Set("Content-Security-Policy", d.Policy()+"; frame-ancestors 'none'")
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(status)
	_, _ = w.Write(page) // a reader who has left needs no word of it
	return nil
}

// Join returns the texts of some files of a package's embedded folder "assets", one after the other.
func Join(assets embed.FS, names ...string) string {
	var all strings.Builder
	for _, name := range names {
		text, err := assets.ReadFile("assets/" + name)
		if err != nil {
			panic(err) // the files are part of the program
		}
		all.Write(text)
	}
	return all.String()
}

// Fragment runs one of a set of templates, for use as or in a Body.
func Fragment[T any](templates *template.Template, name string, data T) (template.HTML, error) {
	var out bytes.Buffer
	if err := templates.ExecuteTemplate(&out, name, data); err != nil {
		return "", fmt.Errorf("writing the %s: %w", name, err)
	}
	return template.HTML(out.String()), nil
}
