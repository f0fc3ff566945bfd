// Package index writes the pages at fixed addresses that lead to the plans in
// force: one for each date, and one that lists the dates.
package index

import (
	_ "embed" // for the templates, styles and script
	"html/template"
	"slices"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/publish/offline"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

var (
	//go:embed index.html
	templates string
	//go:embed index.css
	style string
	//go:embed index.js
	script string
)

// Day is a date's plan in force. Its addresses are relative to the page that shows it.
type Day struct {
	Date        civil.Date
	AsOf        civil.Date
	Revision    string
	PublishedAt time.Time
	Totals      *plan.Totals // nil if they are not known
	Page        string       // the date's own fixed page
	Report      string
	Depots      []Depot
}

// Depot is one depot's share of a day. With no plan it has no addresses.
type Depot struct {
	ID                    string
	Report, Workbook, CSV string
	Failure               string
}

// Doubtful returns the depots that have no plan, or whose last run failed.
func (d Day) Doubtful() []Depot {
	return slices.DeleteFunc(slices.Clone(d.Depots), func(depot Depot) bool { return depot.Report != "" && depot.Failure == "" })
}

// DatePage returns the page of one date. home is the address of the list of dates.
func DatePage(day Day, home string, l words.Language) ([]byte, error) {
	return page(l, l.Say("title")+" "+day.Date.String(), "date", struct {
		Day
		Home string
	}{day, home})
}

// HomePage returns the list of dates, the latest first. Of the earlier days it uses only Date and Page.
func HomePage(recent, earlier []Day, l words.Language) ([]byte, error) {
	type month struct {
		Name string
		Days []Day
	}
	var months []month
	for _, day := range earlier {
		if name := day.Date.Time().Format("2006-01"); len(months) == 0 || months[len(months)-1].Name != name {
			months = append(months, month{Name: name})
		}
		last := &months[len(months)-1]
		last.Days = append(last.Days, day)
	}
	return page(l, l.Say("home.title"), "home", struct {
		Recent []Day
		Months []month
	}{recent, months})
}

// page holds both languages, of which the script shows one.
func page[T any](l words.Language, title, name string, data T) ([]byte, error) {
	var body template.HTML
	for _, each := range []words.Language{l, l.Other()} {
		set, err := template.New("").Funcs(each.Funcs()).Funcs(template.FuncMap{"hidden": func() bool { return each != l }}).Parse(templates)
		if err != nil {
			return nil, err
		}
		part, err := offline.Fragment(set, name, data)
		if err != nil {
			return nil, err
		}
		body += part
	}
	return offline.Document{Language: string(l), Title: title, Style: template.CSS(style), Body: body, Script: script}.Bytes()
}
