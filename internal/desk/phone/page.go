package phone

import (
	"embed"
	"html/template"
	"net/http"
	"strings"
	"sync"

	"github.com/lpgplan/lpgplan/internal/publish/offline"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

//go:embed assets
var assets embed.FS

// scriptFiles are joined in this order, and share their top-level names.
var scriptFiles = []string{"words.js", "kept.js", "sync.js", "progress.js", "figures.js", "stop.js", "overview.js", "main.js"}

func asset(name string) string {
	text, _ := assets.ReadFile("assets/" + name) // the files are part of the program
	return strings.ReplaceAll(string(text), "\r", "")
}

// page is the same for every truck, and has both languages' phrases.
var page = sync.OnceValues(func() (offline.Document, error) {
	phrases := map[words.Language]map[string]string{}
	for _, l := range []words.Language{words.English, words.Japanese} {
		phrases[l] = l.Patterns("phone.", "language", "unit.load", "trip.", "sheet.", "head.", "span.rest", "read.smart")
	}
	body, err := offline.Fragment(template.Must(template.New("page").Parse(asset("page.html"))), "page", phrases)
	document := offline.Document{Language: string(words.English), Title: "lpgplan", Style: template.CSS(asset("phone.css")), Body: body, Served: true}
	for _, name := range scriptFiles {
		document.Script += asset(name)
	}
	return document, err
})

func servePage(w http.ResponseWriter, _ *http.Request) {
	document, err := page()
	var content []byte
	if err == nil {
		content, err = document.Bytes()
	}
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Security-Policy", document.Policy()+"; frame-ancestors 'none'")
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	_, _ = w.Write(content)
}

func serveOfflineWorker(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Security-Policy", "default-src 'none'; connect-src 'self'")
	w.Header().Set("Content-Type", "text/javascript; charset=utf-8")
	_, _ = w.Write([]byte(asset("offline.js")))
}
