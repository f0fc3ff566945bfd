package phone

import (
	"embed"
	"html/template"
	"net/http"
	"sync"

	"github.com/lpgplan/lpgplan/internal/publish/offline"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

//go:embed assets
var assets embed.FS

// page is the same for every truck, and has both languages' phrases.
var page = sync.OnceValues(func() (offline.Document, error) {
	phrases := map[words.Language]map[string]string{}
	for _, l := range []words.Language{words.English, words.Japanese} {
		phrases[l] = l.Patterns("phone.", "language", "unit.load", "trip.", "sheet.", "head.", "span.rest", "read.smart")
	}
	body, err := offline.Fragment(template.Must(template.ParseFS(assets, "assets/page.html")), "page.html", phrases)
	// The scripts are joined into one module, so they share their top-level names.
	script := offline.Join(assets, "words.js", "kept.js", "sync.js", "progress.js", "figures.js", "stop.js", "overview.js", "main.js")
	return offline.Document{Language: string(words.English), Title: "lpgplan", Style: template.CSS(offline.Join(assets, "phone.css")), Body: body, Script: script}, err
})

func servePage(w http.ResponseWriter, _ *http.Request) {
	document, err := page()
	if err == nil {
		err = document.Serve(w, http.StatusOK)
	}
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
	}
}

func serveOfflineWorker(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Security-Policy", "default-src 'none'; connect-src 'self'")
	w.Header().Set("Content-Type", "text/javascript; charset=utf-8")
	_, _ = w.Write([]byte(offline.Join(assets, "offline.js")))
}
