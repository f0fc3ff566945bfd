package settings

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
)

const (
	maxFaults = 100
	maxValues = 500_000 // with aliases expanded
	maxMerges = 16      // one inside another
)

// decoder fills settings from YAML. Unlike the library's, it goes on after a
// fault, knows each key's line, and reads values as the tables' cells are read.
type decoder struct {
	faults []fault.Fault
	places map[string]*yaml.Node // by key path, such as trucks[1].start
	failed map[string]bool       // paths that have a fault already
	values int
}

func (d *decoder) add(f fault.Fault) {
	if len(d.faults) < maxFaults {
		d.faults = append(d.faults, f)
	}
}

// fail reports a key's first fault, at its own line or that of the nearest key around it.
func (d *decoder) fail(path, problem, remedy string) {
	f := fault.Fault{Problem: strings.TrimSpace(path + " " + problem), Remedy: remedy}
	if node := d.places[path]; node != nil && node.Kind == yaml.ScalarNode && !strings.HasSuffix(path, "url") { // a URL may hold a password
		f.Value = node.Value
	}
	for at := path; ; at = at[:max(strings.LastIndexAny(at, ".["), 0)] {
		if d.failed[at] {
			return
		}
		if node := d.places[at]; node != nil && f.Row == 0 && at != "" {
			f.Row = node.Line
		}
		if at == "" {
			break
		}
	}
	d.failed[path] = true
	d.add(f)
}

// spend counts a value, and reports whether more may be read.
func (d *decoder) spend() bool {
	if d.values++; d.values == maxValues {
		d.fail("", "the settings hold too many values", "use fewer aliases")
	}
	return d.values < maxValues
}

func (d *decoder) into(set *Settings, root *yaml.Node) {
	d.value(reflect.ValueOf(set).Elem(), root, "")
}

func resolve(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

func isNull(node *yaml.Node) bool { return node.Kind == yaml.ScalarNode && node.ShortTag() == "!!null" }

// value fills v from node. A key with no value keeps its default.
func (d *decoder) value(v reflect.Value, node *yaml.Node, path string) {
	if node = resolve(node); isNull(node) || !d.spend() {
		return
	}
	d.places[path] = node
	switch target := v.Addr().Interface().(type) {
	case *civil.Weekdays:
		*target = d.weekdays(node, path)
		return
	case *Columns:
		*target = d.columns(node, path)
		return
	}
	switch v.Kind() {
	case reflect.Struct:
		d.fields(v, node, path)
	case reflect.Map:
		for _, p := range d.pairs(node, path) {
			item := reflect.New(v.Type().Elem()).Elem()
			d.value(item, p.value, path+"."+p.key.Value)
			if v.IsNil() {
				v.Set(reflect.MakeMap(v.Type()))
			}
			v.SetMapIndex(reflect.ValueOf(p.key.Value), item)
		}
	case reflect.Slice:
		d.list(v, node, path)
	default:
		d.scalar(v, node, path)
	}
}

func (d *decoder) list(v reflect.Value, node *yaml.Node, path string) {
	if node.Kind != yaml.SequenceNode {
		d.fail(path, "is not a list", "write [a, b], or one line starting with - for each entry")
		return
	}
	for i := 0; i < len(node.Content) && d.spend(); i++ {
		item, at := reflect.New(v.Type().Elem()).Elem(), fmt.Sprintf("%s[%d]", path, i)
		if d.value(item, node.Content[i], at); d.places[at] == nil {
			d.fail(at, "is empty", "fill it in or remove it")
		}
		v.Set(reflect.Append(v, item))
	}
}

func (d *decoder) fields(v reflect.Value, node *yaml.Node, path string) {
	keys := make([]string, v.NumField())
	for i := range keys {
		keys[i] = v.Type().Field(i).Tag.Get("yaml")
	}
	for _, p := range d.pairs(node, path) {
		at := strings.TrimPrefix(path+"."+p.key.Value, ".")
		if i := slices.Index(keys, p.key.Value); i >= 0 && keys[i] != "" {
			d.value(v.Field(i), p.value, at)
		} else {
			d.unknown(p.key, at, slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return key == "" }))
		}
	}
}

func (d *decoder) unknown(key *yaml.Node, path string, known []string) {
	if len(d.faults) < maxFaults {
		nearest := fault.Nearest(fmt.Sprintf("%.80s", key.Value), known)
		d.add(fault.Fault{Row: key.Line, Problem: fmt.Sprintf("unknown key %.120q", path), Remedy: "the nearest known key is " + nearest})
	}
}

type pair struct{ key, value *yaml.Node }

// pairs returns a mapping's entries, followed by those that it merges in with <<.
func (d *decoder) pairs(node *yaml.Node, path string) (pairs []pair) {
	taken := map[string]bool{}
	var collect func(node *yaml.Node, depth int)
	collect = func(node *yaml.Node, depth int) {
		if node = resolve(node); node.Kind != yaml.MappingNode || depth > maxMerges {
			d.fail(path, "must hold keys with values", "write key: value, with a space after the colon")
			return
		}
		var merged []*yaml.Node
		for i := 0; i+1 < len(node.Content) && d.spend(); i += 2 {
			switch key, value := resolve(node.Content[i]), resolve(node.Content[i+1]); {
			case key.Value == "<<" && value.Kind == yaml.SequenceNode:
				merged = append(merged, value.Content...)
			case key.Value == "<<":
				merged = append(merged, value)
			case !taken[key.Value]:
				taken[key.Value], pairs = true, append(pairs, pair{key, value})
			case depth == 0:
				d.add(fault.Fault{Row: key.Line, Problem: fmt.Sprintf("the key %.80q is given twice", key.Value), Remedy: "keep one"})
			}
		}
		for i := 0; i < len(merged) && d.spend(); i++ {
			collect(merged[i], depth+1)
		}
	}
	collect(node, 0)
	return pairs
}

func (d *decoder) scalar(v reflect.Value, node *yaml.Node, path string) {
	if node.Kind != yaml.ScalarNode {
		d.fail(path, "must be one value", "remove the brackets or the lines under it")
		return
	}
	var ok bool
	switch text := cell.Of(node.Value); target := v.Addr().Interface().(type) {
	case *string:
		*target = text.Text
	case *bool:
		if *target, ok = text.YesNo(); !ok {
			d.fail(path, "is neither true nor false", "write one of them")
		}
	case *civil.Clock:
		if *target, ok = text.Clock(); !ok {
			d.fail(path, "is not a time of day", `write it as "07:30"`)
		}
	case *float64:
		*target = d.number(text, path)
	case *int:
		n := d.number(text, path)
		if *target = int(n); n != math.Trunc(n) || math.Abs(n) > math.MaxInt32 {
			d.fail(path, "is not a whole number", "write one such as 3")
		}
	}
}

// number takes 2,900 and 1.300 as YAML's own notation suggests: with a decimal point.
func (d *decoder) number(text cell.Value, path string) float64 {
	n := text.Number()
	if n.Marks == 0 {
		d.fail(path, "is not a number", "write one such as 12.5, with no unit")
	}
	return n.In(n.Marks)
}

func (d *decoder) weekdays(node *yaml.Node, path string) (days civil.Weekdays) {
	items := []*yaml.Node{node}
	if node.Kind == yaml.SequenceNode {
		items = node.Content
	}
	for _, item := range items {
		item = resolve(item)
		more, ok := cell.Of(item.Value).Weekdays()
		if !ok || item.Kind != yaml.ScalarNode {
			d.places[path] = item
			d.fail(path, "has an unknown day", "write days as mon, tue, wed, thu, fri, sat, sun")
		}
		days |= more
	}
	return days
}
