package input

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/input/table"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

const (
	noTableOfName  notice.Kind = "input_no_table_of_name"
	tableElsewhere notice.Kind = "input_table_elsewhere"
	moveToFolder   notice.Kind = "input_move_to_folder"
	nameAfterTable notice.Kind = "input_name_after_table"
	sheetNotRead   notice.Kind = "input_sheet_not_read"
	nameSheet      notice.Kind = "input_name_sheet"
)

// driversOtherSheets are the worksheets of a plan's workbook that hold no records.
var driversOtherSheets = []string{"loads", "leftout", "filling", "積み込み", "未計画", "充てん予定"}

// noteSheet keeps track of which of a workbook's worksheets some table has looked at.
func (r *reader) noteSheet(file *inputFile, s *table.Sheet) {
	if file.copied || len(s.Titles) < 2 {
		return
	}
	if _, met := r.unreadSheets[file.Name]; !met {
		r.unreadSheets[file.Name] = slices.DeleteFunc(slices.Clone(s.Titles), func(title string) bool {
			return strings.HasPrefix(title, "_") || slices.Contains(driversOtherSheets, cell.Key(title)) || schema.TableNamed(title) == schema.Truth
		})
	}
	r.unreadSheets[file.Name] = slices.DeleteFunc(r.unreadSheets[file.Name], func(title string) bool { return title == s.Title })
}

// nameUnread warns of the files, folders and worksheets that look like tables and that no table has taken.
func (r *reader) nameUnread(ctx context.Context) error {
	for _, e := range r.top {
		if r.taken[e.Name] || isSettings(e) || isClutter(e.Name) || schema.TableNamed(tableStem(e)) == schema.Truth {
			continue
		}
		if tabular, err := r.looksTabular(ctx, e); err != nil {
			return err
		} else if tabular {
			problem, remedy := r.whyUnread(e)
			r.log.warnings.say("", allDepots, fault.Fault{File: e.Name}, problem, remedy)
		}
	}
	for _, file := range slices.Sorted(maps.Keys(r.unreadSheets)) {
		if titles := r.unreadSheets[file]; len(titles) > 0 {
			problem := sheetNotRead.With(notice.Fields{"count": notice.Int(len(titles)), "titles": fmt.Sprintf("%.200s", strings.Join(titles, ", "))})
			r.log.warnings.say("", allDepots, fault.Fault{File: file}, problem, nameSheet.With(nil))
		}
	}
	return nil
}

func (r *reader) looksTabular(ctx context.Context, e store.Entry) (bool, error) {
	isTable := func(e store.Entry) bool {
		ext := ending(e.Name)
		return !e.Folder && !isClutter(e.Name) && (slices.Contains(readable, ext) || slices.Contains(foreign, ext) && ext != ".json")
	}
	if !e.Folder {
		return isTable(e) || ending(e.Name) == ".json" && nearestTable(e.Name) != nil, nil
	}
	if nearestTable(e.Name) != nil {
		return true, nil
	}
	entries, err := r.data.List(ctx, e.Name)
	if !unreadable(err).IsZero() { // as lost+found is
		return false, nil
	}
	return slices.ContainsFunc(entries, isTable), err
}

// nearestTable returns the table whose name starts a file's, as in readings_2023.csv or 検針_11月.csv.
func nearestTable(name string) *schema.Table {
	for end := len(name); end > 0; end-- {
		if t := schema.TableNamed(name[:end]); t != nil {
			return t
		}
	}
	return nil
}

func (r *reader) whyUnread(e store.Entry) (problem, remedy notice.Notice) {
	if f, damaged := r.damaged[e.Name]; damaged {
		return f.Parts()
	}
	if i := slices.IndexFunc(schema.Tables, func(t *schema.Table) bool { return belongs(e, t) || r.holds(e, t) }); i >= 0 {
		fields := notice.Fields{"table": schema.Tables[i].Name}
		return tableElsewhere.With(fields), moveToFolder.With(fields)
	}
	if t := nearestTable(e.Name); t != nil && !notYetDone.MatchString(e.Name) {
		return noTableOfName.With(nil), moveToFolder.With(notice.Fields{"table": t.Name})
	}
	return noTableOfName.With(nil), nameAfterTable.With(nil)
}
