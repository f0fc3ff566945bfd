package input

import (
	"regexp"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	notWindows        notice.Kind = "input_not_windows"
	writeWindows      notice.Kind = "input_write_windows"
	windowsContradict notice.Kind = "input_windows_contradict"
	keepWindows       notice.Kind = "input_keep_windows"
	hoursBackwards    notice.Kind = "input_hours_backwards"
	headAsHours       notice.Kind = "input_head_as_hours"
	correctHours      notice.Kind = "input_correct_hours"
)

// mostListed bounds the windows, or the trucks, in one cell.
const mostListed = 2000

var (
	// listSeparator stands between the items of a cell, once that is narrowed.
	listSeparator = regexp.MustCompile(`[;,、､/|・･\n]`)
	// rangeSign stands between the start and the end of a window.
	rangeSign = regexp.MustCompile(`[-~〜‐‑–—―−ーｰ]|から| to `)
	noon      = civil.NewClock(12, 0)
	// namedHours are the windows that go by a word, under its cell.Key.
	namedHours = map[string]civil.Window{
		"午前": {End: noon}, "午前中": {End: noon}, "am": {End: noon},
		"午後": {Start: noon, End: civil.EndOfDay}, "pm": {Start: noon, End: civil.EndOfDay},
		"終日": civil.AllDay, "指定なし": civil.AllDay, "なし": civil.AllDay, "allday": civil.AllDay, "any": civil.AllDay,
	}
)

// listed returns the items of a cell such as t2;t3.
func listed(text string) (items []string) {
	for _, item := range listSeparator.Split(cell.Narrow(text), mostListed) {
		if item = cell.Trim(item); item != "" {
			items = append(items, item)
		}
	}
	return items
}

// untilMidnight mends an end of 00:00, which is 24:00 as a program that has no such time writes it.
func untilMidnight(w civil.Window) civil.Window {
	if w.End == 0 && w.Start > 0 {
		w.End = civil.EndOfDay
	}
	return w
}

// hours reads the part of a day between two columns, of which either may be empty.
func (w *row) hours(from, to schema.Column, backwards, remedy notice.Kind) civil.Window {
	hours := untilMidnight(civil.Window{Start: w.clock(from, 0), End: w.clock(to, civil.EndOfDay)})
	if hours.End <= hours.Start {
		if to == schema.ToTime && hours.End == 0 { // exports give a whole day as midnight to midnight
			return civil.AllDay
		}
		w.reject(to, backwards.With(nil), remedy.With(nil))
	}
	return hours
}

// windows reads when a customer takes a visit, from its windows or else from its one window.
func (w *row) windows() civil.Windows {
	one := w.hours(schema.WindowStart, schema.WindowEnd, windowBackwards, correctWindow)
	if w.cell(schema.Windows).Missing() {
		return civil.Windows{one}
	}
	several, ok := parseWindows(w.cell(schema.Windows).String())
	if !ok {
		w.reject(schema.Windows, notWindows.With(nil), writeWindows.With(nil))
		return civil.Windows{one}
	}
	if one != civil.AllDay && one != several.Span() {
		w.doubt(allDepots, schema.Windows, windowsContradict.With(nil), keepWindows.With(nil))
	}
	return several
}

// parseWindows reads 09:00-12:00;14:00-17:00. Windows that touch or overlap become one.
func parseWindows(text string) (civil.Windows, bool) {
	var parts []civil.Window
	for _, item := range listed(text) {
		spaced := strings.Fields(item) // as in 9:00-12:00 14:00-17:00
		if _, whole := parseWindow(item); whole {
			spaced = []string{item}
		}
		for _, one := range spaced {
			part, ok := parseWindow(one)
			if !ok {
				return nil, false
			}
			parts = append(parts, part)
		}
	}
	return civil.Union(parts...), len(parts) > 0
}

// parseWindow reads 09:00-12:00, 9時〜12時, 14:00- or 午前.
func parseWindow(text string) (civil.Window, bool) {
	ends := rangeSign.Split(strings.TrimSuffix(text, "まで"), 3)
	if len(ends) != 2 {
		hours, named := namedHours[cell.Key(text)]
		return hours, named
	}
	clocks := [2]civil.Clock{0, civil.EndOfDay}
	for i, end := range ends {
		if end = cell.Trim(end); end != "" {
			var ok bool
			if clocks[i], ok = cell.Of(end).Clock(); !ok {
				return civil.Window{}, false
			}
		}
	}
	hours := untilMidnight(civil.Window{Start: clocks[0], End: clocks[1]})
	return hours, hours.Start < hours.End && cell.Trim(ends[0]+ends[1]) != ""
}

// closure is the same hours on each of some days.
type closure struct {
	days  []civil.Date
	hours civil.Window
}

// addTo adds the closure to somebody's whole days or to their parts of days.
func (c closure) addTo(whole *[]civil.Date, parts *[]retailer.PartClosure) {
	if c.hours == civil.AllDay {
		*whole = append(*whole, c.days...)
		return
	}
	for _, day := range c.days {
		*parts = append(*parts, retailer.PartClosure{Date: day, Hours: c.hours})
	}
}
