// Package notice is what lpgplan has to tell a person, kept as data: a kind
// with fields. It becomes a sentence only where it is shown, in English or Japanese.
//
// A kind is a constant beside the code that raises it, and has its wording in
// one of the files under catalog:
//
//	const farFromRoad notice.Kind = "far_from_road"
//	n := farFromRoad.With(notice.Fields{"customer": id})
package notice

import (
	"encoding/json"
	"maps"
	"strconv"
)

// Kind names a message. Kinds are stored with plans, so a released one keeps its name and fields.
type Kind string

// Fields are the values that a kind's sentence quotes. They are never read as a template.
// The field "count" also chooses between English singular and plural.
type Fields map[string]string

// Notice is one thing to tell. The zero Notice says nothing.
type Notice struct {
	Kind   Kind   `json:"kind"`
	Fields Fields `json:"fields,omitempty"`
	// Parts are notices that the sentence quotes, in the same language.
	Parts map[string]Notice `json:"parts,omitempty"`
	// Grave says that it puts a whole plan in doubt, and not one customer.
	Grave bool `json:"grave,omitempty"`
}

// With returns a notice of kind k. A kind that quotes nothing takes nil.
func (k Kind) With(fields Fields) Notice { return Notice{Kind: k, Fields: fields} }

// Quoting returns n with a part, in place of any of that name.
func (n Notice) Quoting(name string, part Notice) Notice {
	parts := map[string]Notice{}
	maps.Copy(parts, n.Parts)
	parts[name] = part
	n.Parts = parts
	return n
}

// IsZero reports whether n says nothing.
func (n Notice) IsZero() bool { return n.Kind == "" }

const verbatim Kind = "verbatim"

// Verbatim wraps a sentence that has no kind, such as one from a plan of an
// earlier release. It reads the same in every language. No text gives the zero Notice.
func Verbatim(text string) Notice {
	if text == "" {
		return Notice{}
	}
	return verbatim.With(Fields{"text": text})
}

// OrVerbatim returns notices or, for what was stored with its sentences alone, those.
func OrVerbatim(notices []Notice, sentences ...string) []Notice {
	if len(notices) > 0 {
		return notices
	}
	for _, sentence := range sentences {
		if sentence != "" {
			notices = append(notices, Verbatim(sentence))
		}
	}
	return notices
}

// Sentences returns the notices in English.
func Sentences(notices []Notice) []string {
	var sentences []string
	for _, n := range notices {
		sentences = append(sentences, n.String())
	}
	return sentences
}

// Encode returns n as one text, for a table's cell.
func (n Notice) Encode() string {
	if n.IsZero() {
		return ""
	}
	data, _ := json.Marshal(n) // texts and maps of texts cannot fail
	return string(data)
}

// Decode is the inverse of Encode. Any other text is taken as a sentence.
func Decode(text string) Notice {
	var n Notice
	if json.Unmarshal([]byte(text), &n) != nil || n.IsZero() {
		return Verbatim(text)
	}
	return n
}

// Int writes a whole number as a field.
func Int(n int) string { return strconv.Itoa(n) }

// Decimal writes a number to so many places as a field.
func Decimal(x float64, places int) string { return strconv.FormatFloat(x, 'f', places, 64) }
