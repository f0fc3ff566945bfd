package settings

import (
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/schema"
)

// columns reads "column: header" for all tables, and "table: {column: header}"
// for one, which comes first.
func (d *decoder) columns(node *yaml.Node, path string) (own Columns) {
	var names []string
	for _, t := range schema.Tables {
		names = append(names, t.Name)
	}
	pairs := d.pairs(node, path)
	for _, p := range pairs {
		if p.value.Kind != yaml.MappingNode && !slices.Contains(names, p.key.Value) {
			d.header(&own, schema.Tables, p, path)
		}
	}
	for _, p := range pairs {
		at := path + "." + p.key.Value
		switch i := slices.Index(names, p.key.Value); {
		case i >= 0 && !isNull(p.value):
			d.places[at] = p.value
			for _, inner := range d.pairs(p.value, at) {
				d.header(&own, schema.Tables[i:i+1], inner, at)
			}
		case p.value.Kind == yaml.MappingNode:
			d.unknown(p.key, at, names)
		}
	}
	return own
}

// header records one pair for those tables that have the column. The pair may stand either way round.
func (d *decoder) header(own *Columns, tables []*schema.Table, p pair, path string) {
	var known []string
	for _, t := range tables {
		known = append(known, schema.Names(t.Columns())...)
	}
	column, header, at := p.key.Value, p.value.Value, path+"."+p.key.Value
	if !slices.Contains(known, column) {
		column, header = header, column
	}
	if !slices.Contains(known, column) {
		d.unknown(p.key, at, known)
		return
	}
	if d.places[at] = p.value; cell.Trim(header) == "" {
		d.fail(at, "names no header", "write the one header that your file has for this column")
	}
	if *own == nil {
		*own = Columns{}
	}
	for _, t := range tables {
		if !slices.Contains(schema.Names(t.Columns()), column) {
			continue
		}
		if (*own)[t.Name] == nil {
			(*own)[t.Name] = map[string]string{}
		}
		(*own)[t.Name][column] = header
	}
}
