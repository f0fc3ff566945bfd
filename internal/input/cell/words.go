package cell

import (
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/lpgplan/lpgplan/internal/model/civil"
)

var (
	yesMarks = strings.Fields("yes y true t 1 1.0 ok done ✓ ✔ ☑ ✅ ○ ◯ 〇 ● ◎ レ 済 済み 完 完了 実施 実施済 実施済み はい 交換済 交換済み")
	noMarks  = strings.Fields("no n false f 0 0.0 ng missed × ✕ ✗ ✘ ☒ ❌ 未 未了 未完了 未実施 未交換 不在 中止 いいえ")
)

// YesNo reads a tick or a cross. A Latin x is neither: it is both, by country.
func (v Value) YesNo() (yes, ok bool) {
	const emojiSelector = "\ufe0f"
	mark := strings.TrimSuffix(strings.ToLower(Narrow(v.String())), emojiSelector)
	yes = slices.Contains(yesMarks, mark)
	return yes, yes || slices.Contains(noMarks, mark)
}

var (
	totalLabels = strings.Fields("total totals subtotal grandtotal sum average 計 合計 総計 小計 総合計 累計 中計 平均 件数 以上")
	// A group's own total, as 千葉営業所計 or "North total", ends in one of these.
	totalEndings = []string{"合計", "小計", "総計", "月計", "店計", "所計", "区計", " 計", " total", " subtotal"}
	rowCount     = regexp.MustCompile(`[(:]? ?[\d,]+ ?(件|名|戸|行|rows?(?: selected| affected)?|records?)[).]*$`)
)

// IsTotal reports whether the text labels a sum or a count of rows, as 合計, "Total:" and 計 12件 do.
func IsTotal(text string) bool {
	return text != "" && !isDigit(text[len(text)-1]) && isTotalLabel(text)
}

func isTotalLabel(text string) bool {
	text = Narrow(Trim(text))
	hasDigit := strings.ContainsAny(text, "0123456789")
	if isCode := hasDigit && !strings.ContainsFunc(text, func(r rune) bool { return r == ' ' || r > unicode.MaxASCII }); isCode {
		return false
	}
	text = strings.ToLower(text)
	label := text
	if hasDigit {
		label = Trim(rowCount.ReplaceAllString(text, ""))
	}
	if label != text && (label == "" || label == "全") {
		return true
	}
	return slices.Contains(totalLabels, Key(label)) ||
		slices.ContainsFunc(totalEndings, func(ending string) bool { return strings.HasSuffix(label, ending) })
}

// japaneseDays are the days' names from Sunday.
var japaneseDays = []string{"日", "月", "火", "水", "木", "金", "土"}

var (
	dayGroups = strings.NewReplacer("weekdays", "mon-fri", "weekends", "sat,sun", "weekend", "sat,sun", "平日", "月-金", "週末", "土日",
		"定休日", "", "定休", "", "休み", "", "曜日", "", "曜", "", "毎週", "", " and ", ",", " to ", "-", "から", "-", "~", "-", "〜", "-")
	holidayWord = regexp.MustCompile(`祝祭日|祝日|祭日|祝|(?:public |bank |national )?holidays?`)
	dayToken    = regexp.MustCompile(`[a-z]+|[^\s;,/|+&.、・'"\[\]]`)
)

// NamesHolidays reports whether a list of days has the public holidays in it, as 土日祝 has. Weekdays passes over them.
func (v Value) NamesHolidays() bool {
	return v.Kind == Text && holidayWord.MatchString(strings.ToLower(v.Text))
}

// Weekdays reads a list of days such as sat;sun, Mon-Fri, 土日 or 水曜日・日曜日.
func (v Value) Weekdays() (days civil.Weekdays, ok bool) {
	if v.Missing() || v.Text == "無休" || v.Text == "年中無休" {
		return 0, true
	}
	last, through := time.Weekday(-1), false
	for _, token := range dayToken.FindAllString(dayGroups.Replace(holidayWord.ReplaceAllString(strings.ToLower(Narrow(v.String())), ",")), -1) {
		if token == "-" && last >= 0 && !through {
			through = true
			continue
		}
		day := weekday(token)
		if day < 0 {
			return 0, false
		}
		for ; through && last != day; last = (last + 1) % 7 {
			days |= civil.NewWeekdays(last)
		}
		days, last, through = days|civil.NewWeekdays(day), day, false
	}
	return days, !through
}

// weekday returns -1 for a word that names no day.
func weekday(word string) time.Weekday {
	for day := time.Sunday; day <= time.Saturday; day++ {
		if word == japaneseDays[day] || len(word) >= 2 && strings.HasPrefix(strings.ToLower(day.String())+"s", word) {
			return day
		}
	}
	return -1
}
