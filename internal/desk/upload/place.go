package upload

import (
	"cmp"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/publish/report"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// Place is somewhere in the input that a file can go. The zero Place leaves it out.
type Place struct {
	// Table is the table that the file adds its rows to or, with Whole, that it becomes.
	// With Whole and no table, the file replaces the workbook of its own name.
	Table string
	Whole bool
}

// Code names the place in a form.
func (p Place) Code() string {
	if p.Whole {
		return "whole:" + p.Table
	}
	return p.Table
}

// dated tells a table of records, which grows each night, from a list that is exported whole.
func dated(t *schema.Table) bool { return slices.Contains(t.Required, schema.Date) }

func stem(name string) string { return strings.TrimSuffix(name, path.Ext(name)) }

// filesOf returns the files at the input's top that are named after a table.
func filesOf(t *schema.Table, top []store.Entry) []store.Entry {
	return slices.DeleteFunc(slices.Clone(top), func(e store.Entry) bool {
		hidden := strings.IndexAny(e.Name, "._~") == 0
		return hidden || schema.TableNamed(stem(e.Name)) != t || e.Folder || !slices.Contains(endings, ending(e.Name))
	})
}

// Places returns where a file may go, given the input's top, and the likeliest of them.
// Records are added unless the user says otherwise, so that a night's rows cannot replace the years before.
func (f File) Places(top []store.Entry) (all []Place, likely Place) {
	named := f.tableNamed()
	isOwnName := func(e store.Entry) bool { return !e.Folder && e.Name == f.Name }
	if schema.TableNamed(stem(f.Name)) == nil && strings.HasPrefix(ending(f.Name), ".xls") && slices.ContainsFunc(top, isOwnName) {
		all, likely, named = append(all, Place{Whole: true}), Place{Whole: true}, nil
	}
	for _, t := range schema.Tables {
		if t == schema.Truth {
			continue
		}
		usual := Place{t.Name, !dated(t)}
		if all = append(all, usual); t == named {
			likely = usual
			if dated(t) && len(filesOf(t, top)) > 0 {
				all = append(all, Place{t.Name, true})
			}
		}
	}
	return all, likely
}

// tableNamed returns the table that the file is called after, whatever date is in its name, or nil.
func (f File) tableNamed() *schema.Table {
	if strings.HasSuffix(f.Name, report.WorkbookName) || strings.HasSuffix(f.Name, report.CSVName) {
		return schema.Visits // a driver's sheet, filled in
	}
	return schema.TableNamed(figures.ReplaceAllString(stem(f.Name), ""))
}

// figures matches a date or a copy's number in a file's name.
var figures = regexp.MustCompile(`[-_ .(]*\p{Nd}+[年月日分度)]*`)

// keys returns where a batch's file goes, and the files that it displaces.
// It keeps to the name that the retailer gives the table, since files under the English one would hide those under another.
func (t *Trial) keys(f File, p Place, position int) (key string, displaced []store.Entry) {
	if p.Table == "" {
		return f.Name, slices.DeleteFunc(slices.Clone(t.top), func(e store.Entry) bool { return e.Name != f.Name })
	}
	table, present := schema.TableNamed(p.Table), stem(t.readFrom[p.Table])
	name := p.Table
	if schema.TableNamed(present) == table {
		name = present
	} else if present != "" && !p.Whole {
		name += "_data" // another of its names, which is read beside the workbook that holds it
	}
	if p.Whole {
		return name + ending(f.Name), filesOf(table, t.top)
	}
	return fmt.Sprintf("%s/%s-%s-%d%s", name, cmp.Or(plain(stem(f.Name)), p.Table), t.stamp, position+1, ending(f.Name)), nil
}

// plain keeps of a name what is safe in a key, and does not make the input pass over the file.
func plain(name string) string {
	const longest = 40
	kept := []rune(strings.Trim(strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' {
			return r
		}
		return '-'
	}, name), "-_"))
	return string(kept[:min(len(kept), longest)])
}
