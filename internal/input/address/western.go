package address

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// streetWords end the name of a street, and shortWords stand anywhere. Each has its full form first.
const (
	streetWords = "street,st road,rd avenue,ave,av lane,ln drive,dr court,ct place,pl boulevard,blvd highway,hwy " +
		"terrace,ter crescent,cres close,cl square,sq parkway,pkwy circle,cir trail,trl way"
	shortWords = "north,n south,s east,e west,w mount,mt fort,ft saint strasse,str"
)

func fullForms(lists string) map[string]string {
	full := map[string]string{}
	for group := range strings.FieldsSeq(lists) {
		forms := strings.Split(group, ",")
		for _, form := range forms {
			full[form] = forms[0]
		}
	}
	return full
}

var (
	streetWord, shortWord = fullForms(streetWords), fullForms(shortWords)

	// unit is a flat or suite, whose number is not the house's.
	unit        = regexp.MustCompile(`(?:\b(?:flat|apt|apartment|unit|suite|ste|room|floor|bus)\b\s*#?|#)\s*(?:\w*\d\w*|\w\b)`)
	houseNumber = regexp.MustCompile(`^(\d{1,6})[a-z]?$`)
	ordinal     = regexp.MustCompile(`^\d+(?:st|nd|rd|th)$`)
	// continentalStreet knows a street that has no house number by its word in some other languages.
	continentalStreet = regexp.MustCompile(`^(?:rue|chemin|allee|via|viale|calle|avenida|rua) |(?:str|strasse|straat|weg|laan|gasse|allee|platz|plein|vej|gatan)$`)
	// usState is a state's letters before a ZIP code.
	usState = regexp.MustCompile(`\b[a-z]{2}\s+\d{5}(?:-\d{4})?\s*(,|$)`)
)

// shortestPostcode is the fewest digits of one.
const shortestPostcode = 4

// western is an address such as "12 High St, Exmouth EX8 1NN" or "Hauptstr. 5, 14467 Potsdam".
type western struct {
	house  string
	street string
	towns  []string // the narrowest first
}

func parseWestern(text string) (a western) {
	text = usState.ReplaceAllString(unit.ReplaceAllString(plainLetters(text), ""), ",")
	parts := strings.Split(text, ",")
	for i, part := range parts {
		words := strings.FieldsFunc(part, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
		if a.street == "" && len(a.towns) <= 1 { // one name may be that of a house
			words = a.takeStreet(words, i == 0 && len(parts) > 1)
		}
		if town := townOf(words); town != "" {
			a.towns = append(a.towns, town)
		} else if a.house == "" && len(a.towns) == 0 && len(words) == 1 && houseNumber.MatchString(words[0]) {
			a.house = words[0] // "Via Roma, 5" or "5, rue Haute"
		}
	}
	if a.street == "" && a.house != "" && len(a.towns) > 0 {
		a.street, a.towns = a.towns[0], a.towns[1:]
	}
	return a
}

// takeStreet takes the street and house from the start of a part that has them, and returns the words that are left.
func (a *western) takeStreet(words []string, firstOfSeveral bool) (rest []string) {
	house := slices.IndexFunc(words, houseNumber.MatchString)
	mayBePostcode := house >= 0 && len(words[house]) >= shortestPostcode && (!firstOfSeveral || house == 0)
	end := 0
	for i, word := range words {
		if streetWord[word] != "" && nameOf(words[:i]) != "" {
			end = i + 1
			break
		}
	}
	switch {
	case end > 0:
		for end < len(words) && (streetWord[words[end]] != "" && words[end] != "st" || end == house && !mayBePostcode) {
			end++ // "Court Close Road", "Park Lane 5"
		}
	case (house < 0 || mayBePostcode) && !continentalStreet.MatchString(strings.Join(words, " ")), nameOf(words) == "":
		return words
	case house <= 0:
		end = len(words)
	default:
		end = house + 1
	}
	if house >= 0 && house < end {
		a.house = words[house]
	}
	a.street, a.towns = nameOf(words[:end]), nil
	return words[end:]
}

// townOf is nameOf with the number of a district, as in Dublin 8.
func townOf(words []string) string {
	name := nameOf(words)
	if last := len(words) - 1; name != "" && len(words[last]) < shortestPostcode && strings.Trim(words[last], "0123456789") == "" {
		name += words[last]
	}
	return name
}

// nameOf spells words in full, and leaves out numbers and postcodes.
func nameOf(words []string) string {
	var name []string
	for _, word := range words {
		switch {
		case strings.ContainsFunc(word, unicode.IsDigit) && !ordinal.MatchString(word):
			continue
		case word == "st" && len(name) == 0:
			word = "saint"
		case streetWord[word] != "":
			word = streetWord[word]
		case shortWord[word] != "":
			word = shortWord[word]
		case strings.HasSuffix(word, "str"):
			word += "asse"
		}
		name = append(name, word)
	}
	return strings.Join(name, "")
}

// plainLetters returns text in lower case, without accents, full stops and apostrophes.
func plainLetters(text string) string {
	text = strings.NewReplacer("ß", "ss", ".", " ", "'", "", "’", "", "\n", ",", ";", ",").Replace(strings.ToLower(text))
	return strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFD.String(text))
}

func (a western) region() region {
	if len(a.towns) == 0 {
		return region{}
	}
	return region{town: a.towns[0] + ","}
}

// What stands for the town in the keys of a street.
const (
	anyTown = "*" // every known street is filed under it, for a search that names no town
	noTown  = "?" // that of a known street which names none
)

// keysIn returns the keys of the house and the street in one town.
func (a western) keysIn(town string) (keys []key) {
	if a.street == "" {
		return nil
	}
	street := key{text: town + "," + a.street, exactness: retailer.OnStreet, whole: a.house == ""}
	if a.street == "plot" || a.street == "lot" { // these are numbered through a whole village
		street.exactness = retailer.InNeighbourhood
	}
	if a.house != "" {
		street.next, _ = strconv.Atoi(houseNumber.FindStringSubmatch(a.house)[1])
		keys = append(keys, key{text: street.text + "," + a.house, exactness: retailer.AtAddress, whole: true})
	}
	return append(keys, street)
}

// filedUnder uses the narrowest town alone: a wider name may be a county, which has many High Streets.
func (a western) filedUnder() []key {
	if len(a.towns) == 0 {
		return append(a.keysIn(noTown), a.keysIn(anyTown)...)
	}
	town := key{text: a.towns[0], exactness: retailer.InTown, whole: a.street == ""}
	return append(slices.Concat(a.keysIn(a.towns[0]), a.keysIn(anyTown)), town)
}

func (a western) soughtBy() (keys []key) {
	if len(a.towns) == 0 {
		return a.keysIn(anyTown)
	}
	for _, town := range append(slices.Clone(a.towns), noTown) {
		keys = append(keys, a.keysIn(town)...)
	}
	for _, town := range a.towns {
		keys = append(keys, key{text: town, exactness: retailer.InTown})
	}
	return keys
}
