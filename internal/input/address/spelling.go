package address

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// usualForms lists characters that are written for one another, the usual one first.
const usualForms = "ケヶヵガゖ ノ之乃 ツッ ヤャ ユュ ヨョ 崎﨑嵜碕 高髙 沢澤 辺邊邉 竜龍 桧檜 富冨 島嶋嶌 曽曾 恵惠 国國 浜濱濵 " +
	"条條 桜櫻 渕淵 舘館 槙槇 籠篭 藪薮 鶯鴬 諫諌 糀麹麴 斉齊 斎齋 滝瀧 広廣 瀬瀨 徳德 蔵藏 万萬 栄榮 芦蘆 峰峯 -‐‑‒–—―−─━"

var usualForm = func() map[rune]rune {
	forms := map[rune]rune{'、': ' ', ',': ' ', '(': ' ', ')': ' '}
	for group := range strings.FieldsSeq(usualForms) {
		for _, r := range group {
			forms[r] = []rune(group)[0]
		}
	}
	return forms
}()

// respell writes hiragana as katakana and each variant in its usual form.
func respell(text string) string {
	return strings.Map(func(r rune) rune {
		if 'ぁ' <= r && r <= 'ゖ' {
			r += 'ァ' - 'ぁ'
		}
		if usual, varies := usualForm[r]; varies {
			return usual
		}
		if unicode.Is(unicode.Variation_Selector, r) {
			return -1
		}
		return r
	}, text)
}

const kanjiDigits = "〇一二三四五六七八九"

// kanjiNumber finds numerals that count something. Others are part of a name, as in 八千代 and 四街道.
// A chome's number is well formed, so that a name may end in a numeral, as in 十余二一丁目.
var kanjiNumber = regexp.MustCompile(`([二三四五六七八九]?十[一二三四五六七八九]?|[一二三四五六七八九])(丁|条|線|地割)` +
	`|([〇一二三四五六七八九十百千]+)(番|号|-)`)

// arabic writes the numbers of an address in digits.
func arabic(text string) string {
	if !strings.ContainsAny(text, kanjiDigits+"十百千") {
		return text
	}
	return kanjiNumber.ReplaceAllStringFunc(text, func(found string) string {
		counted := strings.TrimLeft(found, kanjiDigits+"十百千")
		return strconv.Itoa(kanjiValue(strings.TrimSuffix(found, counted))) + counted
	})
}

// kanjiValue reads both 二百五十四 and 二五四.
func kanjiValue(numerals string) int {
	var sum, digits int
	for _, r := range numerals {
		if at := strings.IndexRune(kanjiDigits, r); at >= 0 {
			digits = digits*10 + at/len("一")
			continue
		}
		sum, digits = sum+max(digits, 1)*powersOfTen[r], 0
	}
	return sum + digits
}

var powersOfTen = map[rune]int{'十': 10, '百': 100, '千': 1000}
