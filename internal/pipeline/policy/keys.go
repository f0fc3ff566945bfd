package policy

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"reflect"
	"strconv"
	"strings"

	"github.com/lpgplan/lpgplan/internal/model/fault"
)

// Setting is one method setting and its value.
type Setting struct {
	Key, Value string
}

// Settings returns all of the policy's settings.
func (p *Policy) Settings() []Setting {
	var all []Setting
	for key, field := range p.fields() {
		all = append(all, Setting{key, fmt.Sprint(field.Interface())})
	}
	return all
}

// fields yields the fields of every method's settings, by their yaml keys.
func (p *Policy) fields() iter.Seq2[string, reflect.Value] {
	return func(yield func(string, reflect.Value) bool) {
		for _, group := range reflect.ValueOf(p).Elem().Fields() {
			if group.Kind() != reflect.Struct {
				continue
			}
			for field, value := range group.Fields() {
				if key := field.Tag.Get("yaml"); key != "" && key != "-" && !yield(key, value) {
					return
				}
			}
		}
	}
}

// change applies settings written as key=value,key=value.
func (p *Policy) change(changes string) error {
	var all error
	for change := range strings.SplitSeq(changes, ",") {
		if key, value, _ := strings.Cut(change, "="); change != "" {
			all = errors.Join(all, p.set(strings.TrimSpace(key), strings.TrimSpace(value)))
		}
	}
	return all
}

func (p *Policy) set(key, text string) error {
	var known []string
	for name, field := range p.fields() {
		if name == key {
			return assign(field, key, text)
		}
		known = append(known, name)
	}
	return fmt.Errorf("%q is not a method setting; the nearest is %q, and `lpgplan policies` lists them", key, fault.Nearest(key, known))
}

func assign(field reflect.Value, key, text string) error {
	switch field.Kind() {
	case reflect.Bool:
		on, err := strconv.ParseBool(text)
		if err != nil {
			return fmt.Errorf("%s is %q: write true or false", key, text)
		}
		field.SetBool(on)
	case reflect.Int:
		n, err := strconv.Atoi(text)
		if err != nil {
			return fmt.Errorf("%s is %q: write a whole number", key, text)
		}
		field.SetInt(int64(n))
	case reflect.Float64:
		x, err := strconv.ParseFloat(text, 64)
		if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
			return fmt.Errorf("%s is %q: write a number", key, text)
		}
		field.SetFloat(x)
	default:
		field.SetString(text)
	}
	return nil
}
