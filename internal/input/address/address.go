// Package address finds the position of an address among known ones, by the
// longest match of their normalised forms. It asks no service.
//
// An address is turned into keys, from the whole of it down to its town. A known
// address is filed under its keys, and the first key of a search that has
// anything filed under it decides. japanese.go and western.go make the keys.
package address

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// MaxBytes of an address are read.
const MaxBytes = 400

// key is the start of an address, from its town inward.
type key struct {
	text      string
	exactness retailer.Exactness
	// whole says that the address has nothing more.
	whole bool
	// next is the number that follows in the address, or 0.
	next int
	// cutsName marks a search key that ends inside a name, as 臼井 does in 臼井台.
	cutsName bool
	// lacksTown marks a known address's key that leaves its town out.
	lacksTown bool
}

// region tells apart places that have the same key. What is empty was not stated.
type region struct {
	prefecture, county, town string
	// firstNumber is what the address calls its first number, as 久寺家2丁目 is not 久寺家2番地.
	firstNumber numberKind
}

// agrees reports whether two addresses may lie in one prefecture and county.
func (r region) agrees(other region) bool {
	return eitherEmptyOrEqual(r.prefecture, other.prefecture) && eitherEmptyOrEqual(r.county, other.county)
}

// sameTown reports whether two addresses may lie in one town. A city's name starts that of each of its wards.
func (r region) sameTown(other region) bool {
	return r.agrees(other) && (strings.HasPrefix(r.town, other.town) || strings.HasPrefix(other.town, r.town))
}

func eitherEmptyOrEqual(a, b string) bool { return a == "" || b == "" || a == b }

// parsed is an address in one of the two forms.
type parsed interface {
	region() region
	// filedUnder returns the keys of a known address, and soughtBy those of a search, the longest first.
	filedUnder() []key
	soughtBy() []key
}

func parse(text string) parsed {
	text = norm.NFKC.String(strings.ToValidUTF8(text[:min(len(text), MaxBytes)], ""))
	if isJapanese(text) {
		return parseJapanese(text)
	}
	return parseWestern(text)
}

func isJapanese(text string) bool {
	return strings.ContainsFunc(text, func(r rune) bool {
		return r > unicode.MaxLatin1 && unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana)
	})
}

// Join writes an address that is given in parts, the widest first, in the order of its language.
func Join(parts ...string) string {
	var japanese, western string
	for _, part := range parts {
		if part != "" && part != noOaza {
			japanese, western = japanese+" "+part, ", "+part+western
		}
	}
	if isJapanese(japanese) {
		return japanese[1:]
	}
	return strings.TrimPrefix(western, ", ")
}

// noOaza stands in Geolonia's file where a municipality has no named parts.
const noOaza = "（大字なし）"
