package input

import (
	"context"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

var exportedColumns = []schema.Column{schema.Time, schema.From, schema.Until, schema.Days, schema.UnitName, schema.MaxTempC, schema.MinTempC}

// Init writes commented settings and empty tables. It leaves alone those that
// are there already, in any format, and refuses if that is all of them.
func Init(ctx context.Context, s store.Store) error {
	present, err := s.List(ctx, "")
	if err != nil {
		return err
	}
	written := 0
	write := func(name, text string, exists func(store.Entry) bool) {
		if err == nil && !slices.ContainsFunc(present, exists) {
			written, err = written+1, store.PutBytes(ctx, s, name, []byte(text))
		}
	}
	write(settings.FileName, settings.Template, isSettings)
	for _, t := range schema.Tables {
		if t == schema.Visits || t == schema.Truth {
			continue
		}
		columns := t.Columns()
		if t == schema.Replacements { // those are for a driver's sheet that is put among the replacements
			columns = slices.DeleteFunc(columns, func(c schema.Column) bool { return c == schema.MeterID || c == schema.IndexM3 || c == schema.TruckID })
		}
		if t == schema.Readings || t == schema.Weather { // the rest are for what other programs export
			columns = slices.DeleteFunc(columns, func(c schema.Column) bool { return slices.Contains(exportedColumns, c) })
		}
		if t == schema.Places {
			columns = []schema.Column{schema.Address, schema.Lat, schema.Lon}
		}
		// The mark makes Excel keep the file in UTF-8 once names are typed into it.
		header := "\ufeff" + strings.Join(schema.Names(columns), ",") + "\r\n"
		write(t.Name+".csv", header, func(e store.Entry) bool { return schema.TableNamed(tableStem(e)) == t })
	}
	if err == nil && written == 0 {
		return fault.Newf("%s holds settings and every table already, and nothing was changed; check them with: lpgplan validate --data %[1]s", s.URL(""))
	}
	return err
}
