package address

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// numberKind is what an address calls a number.
type numberKind uint8

const (
	unnamed numberKind = iota // 6-1-2
	chome                     // 6丁目
	lot                       // 6番地
)

// mostChome is the highest unnamed first number that is taken for a chome.
const mostChome = 20

// The patterns see text that has been respelt.
var (
	postcode   = regexp.MustCompile(`^\s*(?:日本国?\s+)?(?:〒\s*)?(?:\d{3}[-ー ]?\d{4})?\s*`)
	prefecture = regexp.MustCompile(`^(?:東京都|北海道|京都府|大阪府|(?:神奈川|和歌山|鹿児島|\p{Han}{2})県)`)
	county     = regexp.MustCompile(`^(?:余市|高市|[^市区町\s\d]{1,4})郡`)
	// A municipality ends at the first 市, 区, 町 or 村 after its first character, but for those that are listed.
	municipality = regexp.MustCompile(`^(?:四日市市|廿日市市|野々市市|大町[市町]|十日町市|[田羽大]村市|(?:東|武蔵)村山市|玉村町|[余上下]市町|[^\s\d]{1,7}?[市区町村])`)
	ward         = regexp.MustCompile(`^[^\s\d]{1,4}?区`)
	// A piece is a name, which may hold a number as 北1条西 does, or a number with what follows it.
	piece = regexp.MustCompile(`((?:[^\d\s-]|\d+(?:条|線|番町|番丁|地割))+)|(\d{1,9})\s*(丁目?|番地?|号)?[\s\-ーノ]*`)
	// aza marks where a name starts. The names in which 字 is no such mark come first.
	aza = strings.NewReplacer("十文字", "十文字", "文字", "文字", "大字", " ", "小字", " ", "字", " ")
)

var (
	citiesNamedLikeCounties = strings.Fields("大和郡山市 蒲郡市 小郡市")
	citiesWithWards         = strings.Fields(respell("札幌市 仙台市 さいたま市 千葉市 横浜市 川崎市 相模原市 新潟市 静岡市 浜松市 名古屋市 京都市 大阪市 堺市 神戸市 岡山市 広島市 北九州市 福岡市 熊本市"))
)

// japanese is an address such as 千葉県 千葉市 中央区 弁天 1-2-3.
type japanese struct {
	prefecture, county, city, ward string
	names                          []string
	numbers                        []int
	firstNumber                    numberKind
}

func parseJapanese(text string) (a japanese) {
	text = arabic(respell(text))
	cut := func(pattern *regexp.Regexp) string {
		found := pattern.FindString(text)
		text = strings.TrimSpace(text[len(found):])
		return found
	}
	cut(postcode)
	a.prefecture = cut(prefecture)
	if !slices.ContainsFunc(citiesNamedLikeCounties, func(city string) bool { return strings.HasPrefix(text, city) }) {
		a.county = cut(county)
	}
	if a.city = cut(municipality); slices.Contains(citiesWithWards, a.city) {
		a.ward = cut(ward)
	}
	for _, found := range piece.FindAllStringSubmatch(aza.Replace(text), -1) {
		name, digits, called := found[1], found[2], found[3]
		if name != "" && len(a.numbers) > 0 {
			break // a building's name
		}
		if name != "" {
			a.names = append(a.names, name)
			continue
		}
		if len(a.numbers) == 0 && called != "" {
			a.firstNumber = lot
			if strings.HasPrefix(called, "丁") {
				a.firstNumber = chome
			}
		}
		number, _ := strconv.Atoi(digits) // nine digits at most
		a.numbers = append(a.numbers, number)
	}
	return a
}

func (a japanese) region() region {
	return region{a.prefecture, a.county, a.city + a.ward, a.firstNumber}
}

// keysAfter returns a key for each name and number, written after some form of the municipality.
func (a japanese) keysAfter(text string) (keys []key) {
	add := func(more string, exactness retailer.Exactness) {
		text += more
		keys = append(keys, key{text: text, exactness: exactness})
	}
	add("", retailer.InTown)
	for _, name := range a.names {
		add(name, retailer.InNeighbourhood)
	}
	for i, number := range a.numbers {
		keys[len(keys)-1].next = number
		exactness := retailer.OnStreet
		if i == 0 && (a.firstNumber == chome || a.firstNumber == unnamed && number <= mostChome) {
			exactness = retailer.InNeighbourhood
		} else if i == len(a.numbers)-1 {
			exactness = retailer.AtAddress
		}
		add("-"+strconv.Itoa(number), exactness)
	}
	keys[len(keys)-1].whole = true
	return keys
}

// filedUnder allows for a search that leaves out the ward, the city or both.
func (a japanese) filedUnder() []key {
	keys := a.keysAfter(a.city + a.ward)
	if a.ward != "" {
		keys = slices.Concat(keys, a.keysAfter(a.city), a.keysAfter(a.ward))
	}
	if len(a.names) > 0 && a.city != "" {
		for _, k := range a.keysAfter("")[1:] {
			k.lacksTown = true
			keys = append(keys, k)
		}
	}
	return keys
}

// soughtBy also has the starts of each name, since nothing need mark where 五所 ends in 五所神明.
func (a japanese) soughtBy() (keys []key) {
	const fewestCharacters = 2
	for i, k := range a.keysAfter(a.city + a.ward) {
		if isName := i > 0 && i <= len(a.names); isName {
			name := a.names[i-1]
			for end := range name {
				if utf8.RuneCountInString(name[:end]) >= fewestCharacters {
					keys = append(keys, key{text: strings.TrimSuffix(k.text, name[end:]), exactness: k.exactness, cutsName: true})
				}
			}
		}
		keys = append(keys, k)
	}
	slices.Reverse(keys)
	return keys
}
