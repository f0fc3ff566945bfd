package columnar

import (
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
)

// codec moves values of one Go type in and out of Arrow arrays.
type codec struct {
	arrowType arrow.DataType
	put       func(array.Builder, reflect.Value)
	getter    func(arrow.Array) getter
}

// getter stores an array's element i in a value.
type getter func(i int, into reflect.Value)

func codecOf(t reflect.Type) (codec, error) {
	if t == reflect.TypeFor[civil.Date]() {
		return dateCodec, nil
	}
	if t == reflect.TypeFor[notice.Notice]() {
		return noticeCodec, nil
	}
	switch t.Kind() {
	case reflect.String:
		// Arrow's strings point into its buffers, which are released.
		return scalar(arrow.BinaryTypes.String, reflect.Value.String, func(v reflect.Value, s string) { v.SetString(strings.Clone(s)) }), nil
	case reflect.Bool:
		return scalar(arrow.FixedWidthTypes.Boolean, reflect.Value.Bool, reflect.Value.SetBool), nil
	case reflect.Float64:
		return scalar(arrow.PrimitiveTypes.Float64, reflect.Value.Float, reflect.Value.SetFloat), nil
	case reflect.Int, reflect.Int64:
		return scalar(arrow.PrimitiveTypes.Int64, reflect.Value.Int, reflect.Value.SetInt), nil
	case reflect.Int16, reflect.Int32:
		return scalar(arrow.PrimitiveTypes.Int32, func(v reflect.Value) int32 { return int32(v.Int()) }, func(v reflect.Value, n int32) { v.SetInt(int64(n)) }), nil
	case reflect.Uint8:
		return scalar(arrow.PrimitiveTypes.Int32, func(v reflect.Value) int32 { return int32(v.Uint()) }, func(v reflect.Value, n int32) { v.SetUint(uint64(n)) }), nil
	case reflect.Pointer:
		return optionalCodec(t)
	case reflect.Slice:
		list, err := listCodec(t)
		return seriesCodec(t, list), err
	case reflect.Map:
		return mapCodec(t)
	case reflect.Struct:
		return structCodec(t)
	}
	return codec{}, fmt.Errorf("%s cannot be stored in a column", t)
}

func scalar[V any](t arrow.DataType, from func(reflect.Value) V, set func(reflect.Value, V)) codec {
	return codec{t,
		func(b array.Builder, v reflect.Value) { b.(interface{ Append(V) }).Append(from(v)) },
		func(a arrow.Array) getter {
			values := a.(interface{ Value(int) V })
			return func(i int, into reflect.Value) { set(into, values.Value(i)) }
		}}
}

// noticeCodec keeps a notice as text, so that a column which held sentences can come to hold notices.
var noticeCodec = scalar(arrow.BinaryTypes.String,
	func(v reflect.Value) string { return v.Interface().(notice.Notice).Encode() },
	func(v reflect.Value, text string) { v.Set(reflect.ValueOf(notice.Decode(strings.Clone(text)))) })

var dateCodec = codec{arrow.FixedWidthTypes.Date32,
	func(b array.Builder, v reflect.Value) {
		if date := civil.Date(v.Int()); date.IsZero() {
			b.AppendNull()
		} else {
			b.(*array.Date32Builder).Append(arrow.Date32(date.UnixDays()))
		}
	},
	func(a arrow.Array) getter {
		dates := a.(*array.Date32)
		return func(i int, into reflect.Value) {
			if dates.IsValid(i) {
				into.SetInt(int64(civil.FromUnixDays(int32(dates.Value(i)))))
			}
		}
	}}

func optionalCodec(t reflect.Type) (codec, error) {
	value, err := codecOf(t.Elem())
	put := func(b array.Builder, v reflect.Value) {
		if v.IsNil() {
			b.AppendNull()
		} else {
			value.put(b, v.Elem())
		}
	}
	return codec{value.arrowType, put, func(a arrow.Array) getter {
		get := value.getter(a)
		return func(i int, into reflect.Value) {
			if a.IsValid(i) {
				into.Set(reflect.New(t.Elem()))
				get(i, into.Elem())
			}
		}
	}}, err
}

func listCodec(t reflect.Type) (codec, error) {
	element, err := codecOf(t.Elem())
	if err != nil {
		return codec{}, err
	}
	put := func(b array.Builder, v reflect.Value) {
		list := b.(*array.ListBuilder)
		list.Append(true)
		values := list.ValueBuilder()
		for i := range v.Len() {
			element.put(values, v.Index(i))
		}
	}
	return codec{arrow.ListOf(element.arrowType), put, func(a arrow.Array) getter {
		list := a.(*array.List)
		get := element.getter(list.ListValues())
		return func(i int, into reflect.Value) {
			start, end := list.ValueOffsets(i)
			if n := int(end - start); n > 0 {
				into.Set(reflect.MakeSlice(t, n, n))
				for j := range n {
					get(int(start)+j, into.Index(j))
				}
			}
		}
	}}, nil
}

// mapCodec keeps a map with text keys as a list of entries, sorted so that equal maps give equal bytes.
func mapCodec(t reflect.Type) (codec, error) {
	if t.Key().Kind() != reflect.String {
		return codec{}, fmt.Errorf("%s cannot be stored in a column: its keys are not text", t)
	}
	entriesType := reflect.SliceOf(reflect.StructOf([]reflect.StructField{{Name: "Key", Type: t.Key()}, {Name: "Value", Type: t.Elem()}}))
	list, err := listCodec(entriesType)
	put := func(b array.Builder, v reflect.Value) {
		keys := v.MapKeys()
		slices.SortFunc(keys, func(a, b reflect.Value) int { return strings.Compare(a.String(), b.String()) })
		entries := reflect.MakeSlice(entriesType, len(keys), len(keys))
		for i, key := range keys {
			entries.Index(i).Field(0).Set(key)
			entries.Index(i).Field(1).Set(v.MapIndex(key))
		}
		list.put(b, entries)
	}
	return codec{list.arrowType, put, func(a arrow.Array) getter {
		get := list.getter(a)
		return func(i int, into reflect.Value) {
			entries := reflect.New(entriesType).Elem()
			get(i, entries)
			if entries.Len() > 0 {
				into.Set(reflect.MakeMap(t))
			}
			for _, entry := range entries.Seq2() {
				into.SetMapIndex(entry.Field(0), entry.Field(1))
			}
		}
	}}, err
}

func structCodec(t reflect.Type) (codec, error) {
	var (
		fields  []arrow.Field
		codecs  []codec
		indexes []int
	)
	for i := range t.NumField() {
		name := columnName(t.Field(i))
		if name == "-" {
			continue
		}
		c, err := codecOf(t.Field(i).Type)
		if err != nil {
			return codec{}, fmt.Errorf("field %s: %w", t.Field(i).Name, err)
		}
		fields, codecs, indexes = append(fields, arrow.Field{Name: name, Type: c.arrowType, Nullable: true}), append(codecs, c), append(indexes, i)
	}
	put := func(b array.Builder, v reflect.Value) {
		structs := b.(*array.StructBuilder)
		structs.Append(true)
		for k, c := range codecs {
			c.put(structs.FieldBuilder(k), v.Field(indexes[k]))
		}
	}
	return codec{arrow.StructOf(fields...), put, func(a arrow.Array) getter {
		structs := a.(*array.Struct)
		getters := make([]getter, len(codecs))
		for k, c := range codecs {
			if stored, found := structs.DataType().(*arrow.StructType).FieldIdx(fields[k].Name); found {
				getters[k] = c.getter(structs.Field(stored))
			}
		}
		return func(i int, into reflect.Value) {
			for k, get := range getters {
				if get != nil {
					get(i, into.Field(indexes[k]))
				}
			}
		}
	}}, nil
}

var wordStart = regexp.MustCompile(`([a-z0-9])([A-Z])`)

func columnName(f reflect.StructField) string {
	if !f.IsExported() {
		return "-"
	}
	if tag := f.Tag.Get("parquet"); tag != "" {
		return tag
	}
	return strings.ToLower(wordStart.ReplaceAllString(f.Name, "${1}_$2"))
}
