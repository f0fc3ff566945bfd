package notice

import (
	"cmp"
	"embed"
	"encoding/json"
	"fmt"
	"io/fs"
	"strconv"
	"sync"

	"github.com/nicksnyder/go-i18n/v2/i18n"
	"github.com/nicksnyder/go-i18n/v2/i18n/template"
	"golang.org/x/text/language"
)

//go:embed catalog/*.json
var catalogFiles embed.FS

// wording is a kind's entry in the catalogue. Each text is a Go template over the fields and parts.
type wording struct {
	English string `json:"en"`
	// EnglishOne stands in when the field "count" is 1.
	EnglishOne string `json:"en_one"`
	Japanese   string `json:"ja"`
}

func readCatalog() (map[Kind]wording, error) {
	names, err := fs.Glob(catalogFiles, "catalog/*.json")
	all := map[Kind]wording{}
	for _, name := range names {
		var entries map[Kind]wording
		data, err := catalogFiles.ReadFile(name)
		if err == nil {
			err = json.Unmarshal(data, &entries)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		for kind, entry := range entries {
			if _, twice := all[kind]; twice {
				return nil, fmt.Errorf("%s: kind %s is in another file too", name, kind)
			}
			all[kind] = entry
		}
	}
	return all, err
}

var bundle = sync.OnceValue(func() *i18n.Bundle {
	catalog, err := readCatalog()
	if err != nil {
		panic(err) // the files are part of the program
	}
	b := i18n.NewBundle(language.English)
	for kind, w := range catalog {
		b.MustAddMessages(language.English, &i18n.Message{ID: string(kind), One: cmp.Or(w.EnglishOne, w.English), Other: w.English})
		b.MustAddMessages(language.Japanese, &i18n.Message{ID: string(kind), Other: w.Japanese})
	}
	return b
})

// String returns the notice in English.
func (n Notice) String() string { return n.In("en") }

// In returns the notice in the language with an ISO 639 code, or else in English.
// A kind that this release does not know comes out as its name and fields.
func (n Notice) In(code string) string {
	if n.IsZero() {
		return ""
	}
	values := make(map[string]string, len(n.Fields)+len(n.Parts))
	for name, value := range n.Fields {
		values[name] = value
	}
	for name, part := range n.Parts {
		values[name] = part.In(code)
	}
	request := &i18n.LocalizeConfig{MessageID: string(n.Kind), TemplateData: values, TemplateParser: &template.TextParser{Option: "missingkey=zero"}}
	if count, err := strconv.Atoi(n.Fields["count"]); err == nil {
		request.PluralCount = count
	}
	sentence, err := i18n.NewLocalizer(bundle(), code).Localize(request)
	if err != nil {
		return fmt.Sprint(n.Kind, " ", values)
	}
	return sentence
}
