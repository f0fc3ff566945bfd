// Package words has the pages' phrases, dates and numbers in English and Japanese.
package words

import (
	"embed"
	"encoding/json"
	"fmt"
	"html/template"
	"io/fs"
	"math"
	"strconv"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
)

// Language is a language of the report, named by its ISO 639 code.
type Language string

// The languages.
const (
	English  Language = "en"
	Japanese Language = "ja"
)

// Each of phraseFiles maps a key to its English and its Japanese. {0}, {1} and so
// on stand for arguments. English may give "singular|plural", chosen by {0}.
//
//go:embed phrases/*.json
var phraseFiles embed.FS

var phrases = func() (all map[string][2]string) {
	names, _ := fs.Glob(phraseFiles, "phrases/*.json")
	for _, name := range names {
		data, _ := phraseFiles.ReadFile(name)
		if err := json.Unmarshal(data, &all); err != nil {
			panic(err) // the files are part of the program
		}
	}
	return all
}()

// Parse returns the language of a code. No code is English.
func Parse(code string) (Language, error) {
	switch l := Language(code); l {
	case "":
		return English, nil
	case English, Japanese:
		return l, nil
	}
	return "", fmt.Errorf("the report has no language %q: use en or ja", code)
}

// Other returns the language that l is not.
func (l Language) Other() Language {
	if l == Japanese {
		return English
	}
	return Japanese
}

// Has reports whether key names a phrase.
func Has(key string) bool {
	_, found := phrases[key]
	return found
}

// Say returns the phrase named key with its arguments put in, or the key if
// there is no such phrase.
func (l Language) Say(key string, args ...string) string {
	if !Has(key) {
		return key
	}
	phrase := l.pattern(key)
	if one, many, varies := strings.Cut(phrase, "|"); varies {
		phrase = many
		if len(args) > 0 && args[0] == "1" {
			phrase = one
		}
	}
	var pairs []string
	for i, arg := range args {
		pairs = append(pairs, "{"+strconv.Itoa(i)+"}", arg)
	}
	return strings.NewReplacer(pairs...).Replace(phrase)
}

// Tell returns a notice as a sentence.
func (l Language) Tell(n notice.Notice) string { return n.In(string(l)) }

// Patterns returns the phrases whose keys start with one of prefixes, for a script to fill in.
func (l Language) Patterns(prefixes ...string) map[string]string {
	found := map[string]string{}
	for key := range phrases {
		for _, prefix := range prefixes {
			if strings.HasPrefix(key, prefix) {
				found[key] = l.pattern(key)
			}
		}
	}
	return found
}

func (l Language) pattern(key string) string {
	if l == Japanese {
		return phrases[key][1]
	}
	return phrases[key][0]
}

// Day returns a date without its year: Tue 5 Nov, or 11/5(火).
func (l Language) Day(d civil.Date) string {
	if l == Japanese {
		return d.Time().Format("1/2") + "(" + l.Weekday(d) + ")"
	}
	return d.Time().Format("Mon 2 Jan")
}

// Date returns a date in full: Tuesday 5 November 2024, or 2024年11月5日(火).
func (l Language) Date(d civil.Date) string {
	if l == Japanese {
		return d.Time().Format("2006年1月2日") + "(" + l.Weekday(d) + ")"
	}
	return d.Time().Format("Monday 2 January 2006")
}

// Weekday returns a date's day of the week: Tue, or 火.
func (l Language) Weekday(d civil.Date) string {
	if l == Japanese {
		return string([]rune("日月火水木金土")[d.Weekday()])
	}
	return d.Time().Format("Mon")
}

// Duration returns a length of time in hours and minutes.
func (l Language) Duration(minutes float64) string {
	whole := int(math.Round(minutes))
	if whole < 60 {
		return l.Say("unit.minutes", strconv.Itoa(whole))
	}
	return l.Say("unit.hours", strconv.Itoa(whole/60), fmt.Sprintf("%02d", whole%60))
}

// Number returns a figure as both languages write it: 1,234.5.
func Number(value float64, decimals int) string {
	if math.Abs(value) <= 0.5*math.Pow10(-decimals) {
		value = 0 // never -0
	}
	return message.NewPrinter(language.English).Sprintf("%.*f", decimals, value)
}

// Exact returns a figure with the decimals that it needs, and no separators.
func Exact(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }

// Count returns a whole number as both languages write it.
func Count(n int) string { return Number(float64(n), 0) }

// List joins some words: "a, b and c", or "a、b、c".
func (l Language) List(parts []string) string {
	if l == Japanese || len(parts) < 2 {
		return strings.Join(parts, "、")
	}
	last := len(parts) - 1
	return strings.Join(parts[:last], ", ") + " and " + parts[last]
}

// Funcs returns the functions that every page's templates have.
func (l Language) Funcs() template.FuncMap {
	return template.FuncMap{
		"language": func() Language { return l },
		"say":      l.Say,
		"day":      l.Day,
		"weekday":  l.Weekday,
		"date":     l.Date,
		"duration": l.Duration,
		"number":   Number,
		"count":    Count,
		"exact":    Exact,
	}
}
