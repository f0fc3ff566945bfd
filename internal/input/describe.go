package input

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/lpgplan/lpgplan/internal/input/lastgood"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// Describe reads the whole input and writes what it found, with the warnings
// and where to start mending. The errors themselves are returned, as a
// *fault.Error, for the caller to print.
func Describe(ctx context.Context, w io.Writer, data store.Store, config string) error {
	set, err := settingsToDescribe(ctx, w, data, config)
	if err != nil {
		return err
	}
	r, err := describe(ctx, w, data, set)
	switch {
	case err != nil:
		return err
	case r.log.holdsUpAPlan():
		return Advise(ctx, r.log.err(), data, set, Options{})
	}
	return r.log.err()
}

// Examine is Describe for a page. It also returns the warnings, which can be
// shown in any language, and gives no advice about the command line.
func Examine(ctx context.Context, w io.Writer, data store.Store, config string) (warnings []fault.Fault, err error) {
	set, err := settingsToDescribe(ctx, w, data, config)
	if err != nil {
		return nil, err
	}
	r, err := describe(ctx, w, data, set)
	if err != nil {
		return nil, err
	}
	return r.source.Warnings, r.log.err()
}

func settingsToDescribe(ctx context.Context, w io.Writer, data store.Store, config string) (settings.Settings, error) {
	set, err := ReadSettings(ctx, data, config)
	if err != nil {
		fmt.Fprintf(w, "Input: %s\nThe tables are not checked until the settings can be read.\n", data.URL(""))
	}
	return set, err
}

// describe returns the reader, whose log has the faults of the input.
func describe(ctx context.Context, w io.Writer, data store.Store, set settings.Settings) (*reader, error) {
	r := newReader(data, set, Options{Truth: true})
	defer func() { _ = r.source.Close() }()
	if err := r.readAll(ctx); err != nil {
		return nil, err
	}
	fmt.Fprintf(w, "Input: %s\nSettings: %s, %s, %s, %s travel\n\n", data.URL(""),
		count(len(set.Depots), "depot"), count(len(set.Trucks), "truck"), set.Timezone, set.Travel.Provider)
	out := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	r.describeTables(out)
	r.describeDepots(out)
	r.describePlaced(out)
	if err := out.Flush(); err != nil {
		return nil, err
	}
	r.describeColumns(w)
	r.describeFaults(w)
	return r, nil
}

// Accept takes the input's tables as meant, however much they have shrunk since
// the last good input in out, and writes what that changes.
func Accept(ctx context.Context, w io.Writer, data store.Store, config string, out store.Store) error {
	set, err := ReadSettings(ctx, data, config)
	if err != nil {
		return err
	}
	r, err := readRepairing(ctx, data, set, Options{SkipBadRows: true}, (*reader).readAll)
	if err != nil {
		return err
	}
	defer func() { _ = r.source.Close() }()
	rows := map[string]int{}
	for _, t := range r.tables {
		rows[t.Name] = t.rows
		if p := r.repairs[t.Table]; p != nil && len(p.lost) > 0 {
			return fault.New(p.lost[0].Fault) // its rows cannot be counted
		}
	}
	shrunk, err := lastgood.Accept(ctx, out, rows)
	if err != nil {
		return err
	}
	if len(shrunk) == 0 {
		fmt.Fprintf(w, "Nothing to accept: no table is smaller than a last good one in %s.\n", out.URL(""))
		return nil
	}
	fmt.Fprintf(w, "Accepted. Runs into %s now take these tables as they are:\n  %s\n", out.URL(""), strings.Join(shrunk, "\n  "))
	return nil
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

func (r *reader) describeTables(w io.Writer) {
	fmt.Fprintln(w, "Table\tRows\tDates\tRead from")
	for _, of := range schema.Tables {
		r.tables[of].describe(w, of.Name)
		if desk := r.tables[of].desk; desk != nil {
			desk.describe(w, "  from the desk")
		}
	}
}

func (t *tableFiles) describe(w io.Writer, name string) {
	var rows int
	var first, last civil.Date
	var formats []string
	for _, s := range t.sheets {
		rows, last = rows+s.rows, max(last, s.last)
		first = min(cmp.Or(first, s.first), cmp.Or(s.first, first))
		if !slices.Contains(formats, s.format) {
			formats = append(formats, s.format)
		}
	}
	dates := "-"
	if !first.IsZero() {
		dates = first.String() + " to " + last.String()
	}
	if len(formats) == 0 {
		fmt.Fprintf(w, "%s\t-\t-\t%s\n", name, t.fileNames())
	} else {
		fmt.Fprintf(w, "%s\t%d\t%s\t%s (%s)\n", name, rows, dates, t.fileNames(), strings.Join(formats, "; "))
	}
}

func (t *tableFiles) fileNames() string {
	switch n := len(t.files); n {
	case 0:
		return "no file"
	case 1:
		return t.files[0].Name
	default:
		return fmt.Sprintf("%d files, %s to %s", n, t.files[0].Name, t.files[n-1].Name)
	}
}

func (r *reader) describeDepots(w io.Writer) {
	fmt.Fprintln(w, "\nDepot\tTrucks\tCustomers\tMeters\tSmart\tNever read\tNever replaced")
	for i, d := range r.source.depots {
		var smart, unread, unreplaced int
		for j, m := range d.meters {
			if m.Smart {
				smart++
			}
			if r.source.readings.Count(i, j) == 0 {
				unread++
			}
		}
		for j := range d.customers {
			if len(d.customers[j].Replaced) == 0 {
				unreplaced++
			}
		}
		fmt.Fprintf(w, "%s\t%d\t%d\t%d\t%d\t%d\t%d\n", d.ID, len(d.Trucks), len(d.customers), len(d.meters), smart, unread, unreplaced)
	}
}

// describeColumns shows which headers were taken for another name, and which for nothing.
func (r *reader) describeColumns(w io.Writer) {
	heading := "\nHeaders\n"
	for _, of := range schema.Tables {
		var notes []string
		for _, s := range r.tables[of].sheets {
			for _, c := range of.Columns() {
				if place, found := s.place[c]; found && s.header[place] != c.String() {
					notes = append(notes, fmt.Sprintf("%.40q is %s", s.header[place], c))
				}
			}
			for _, header := range ignoredHeaders(s.header, s.place) {
				notes = append(notes, fmt.Sprintf("%.40q is ignored", header))
			}
		}
		if len(notes) > 0 {
			const mostNotes = 40
			slices.Sort(notes)
			fmt.Fprintf(w, "%s  %s: %s\n", heading, of.Name, strings.Join(firstFew(slices.Compact(notes), mostNotes), ", "))
			heading = ""
		}
	}
}

// describeHolidays lists the company's next closures, among which a customer's that has lost its ID would stand out.
func (r *reader) describeHolidays(w io.Writer, from civil.Date) {
	const days = 60
	var dates []string
	for _, day := range r.calendar().Holidays {
		if day >= from && day.Sub(from) <= days && r.set.Workdays.Has(day.Weekday()) {
			dates = append(dates, day.String())
		}
	}
	if len(dates) > 0 {
		fmt.Fprintf(w, "The whole company is closed on %s.\n", strings.Join(dates, ", "))
	}
}

func (r *reader) describeFaults(w io.Writer) {
	if len(r.source.Warnings) > 0 {
		fmt.Fprintln(w, "\nWarnings (a plan is made in spite of them)")
	}
	for _, f := range r.source.Warnings {
		fmt.Fprintln(w, " ", f)
	}
	warnings := count(r.log.warnings.count(), "warning")
	if list, _ := r.log.errors.list(); len(list) > 0 {
		verdict := "A plan can be made, but no evaluation"
		if r.log.holdsUpAPlan() {
			verdict = "No plan can be made yet"
		}
		fmt.Fprintf(w, "\n%s and %s. %s. Mend this first:\n  %s\n", count(r.log.errors.count(), "error"), warnings, verdict, list[0])
		return
	}
	fmt.Fprintf(w, "\nNo errors and %s. The input is ready to plan.\n", warnings)
	if last := r.source.LastReading; !last.IsZero() {
		r.describeHolidays(w, last)
		fmt.Fprintf(w, "The last reading is of %s, and the next working day is %s.\n", last, r.calendar().Next(last))
	}
}
