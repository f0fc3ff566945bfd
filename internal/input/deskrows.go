package input

import (
	"context"
	"slices"

	"github.com/lpgplan/lpgplan/internal/input/deskfile"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// The desk's rows are read as any others, but their files are kept apart from a
// table's own. They are no export: they do not stand in for one that is missing,
// do not hide one under a Japanese name, do not count when a table is judged to
// have shrunk, and have no last good copy, which would bring back what was undone.

var deskTables = []*schema.Table{schema.Visits, schema.Readings, schema.Sightings, schema.Closures, schema.Overrides}

func isDeskFile(name string) bool {
	_, is := deskfile.Parse(name)
	return is
}

// findDeskFiles lists the desk's files, and takes out of the top the folders that hold nothing else.
func (r *reader) findDeskFiles(ctx context.Context) error {
	for _, of := range deskTables {
		at := slices.Index(r.top, store.Entry{Name: of.Name, Folder: true})
		if at < 0 {
			continue
		}
		files, err := deskfile.Newest(ctx, r.data, deskfile.Folder(of.Name))
		if len(files) == 0 || err != nil {
			if unreadable(err).IsZero() && err != nil {
				return err
			}
			continue // a folder that cannot be listed is named with the table's own files
		}
		desk := &tableFiles{Table: of, atDesk: true}
		for _, f := range files {
			desk.files = append(desk.files, &inputFile{Entry: f.Entry})
		}
		r.tables[of].desk = desk
		if others, err := r.holdsOtherFiles(ctx, of.Name, 0); err != nil {
			return err
		} else if !others {
			r.top = slices.Delete(r.top, at, at+1)
		}
	}
	return nil
}

func (r *reader) holdsOtherFiles(ctx context.Context, folder string, depth int) (bool, error) {
	entries, err := r.list(ctx, folder)
	isOther := func(e store.Entry) bool { return !e.Folder && !isClutter(e.Name) && !isDeskFile(folder+"/"+e.Name) }
	if err != nil || depth > maxFolderDepth || slices.ContainsFunc(entries, isOther) {
		return true, err
	}
	for _, e := range entries {
		if !e.Folder {
			continue
		}
		if others, err := r.holdsOtherFiles(ctx, folder+"/"+e.Name, depth+1); others || err != nil {
			return true, err
		}
	}
	return false, nil
}

// scanWithDesk scans a table's own files and the desk's. A sheet that the office
// has typed corrects the ticks. In the other tables the desk has the last word.
func (r *reader) scanWithDesk(ctx context.Context, t *tableFiles, visit func(*row) error) error {
	if t.desk == nil {
		return r.scanFiles(ctx, t, visit)
	}
	inOrder := []*tableFiles{t, t.desk}
	if t.Table == schema.Visits {
		slices.Reverse(inOrder)
	}
	for _, files := range inOrder {
		if err := r.scanFiles(ctx, files, visit); err != nil {
			return err
		}
	}
	for _, f := range t.desk.faults {
		r.listAside(asideRow{Fault: f.Fault, table: t.Table})
	}
	return nil
}

// openOwn opens a file of the input. One of the desk's may have given way to a newer since it was listed.
func (r *reader) openOwn(ctx context.Context, name string) (store.File, error) {
	if listed, is := deskfile.Parse(name); is {
		_, content, err := listed.Open(ctx, r.data)
		return content, err
	}
	return r.data.Open(ctx, name)
}
