package schema

import (
	"regexp"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/cell"
)

// otherNames has, by table, what else its file, folder or worksheet may be called.
var otherNames = map[string]string{
	"customers":    "customer 顧客 得意先 需要家 消費者 お客様",
	"meters":       "meter メーター メータ 計器",
	"readings":     "reading meter_readings 検針 検針値 指針 使用量",
	"replacements": "replacement 交換 容器交換 配送",
	"visits":       "配送実績 配送表 訪問",
	"sightings":    "sighting 現地確認 通報",
	"weather":      "temperature temperatures 気温 天気 気象",
	"closures":     "closure holidays 休業日 休業 休日 祝日",
	"overrides":    "override 指示 配送指示 個別指示",
	"places":       "gazetteer 地名 住所",
}

// nameEndings add nothing to a name: 顧客マスタ and 検針データ are customers and readings.
var nameEndings = strings.Fields("マスター マスタ 一覧 台帳 データ リスト 履歴 記録 実績 情報 表 list master data")

// TableNamed returns the table that a file, folder or worksheet is called after, or nil.
func TableNamed(name string) *Table {
	key := cell.Key(name)
	if t := tableByKey(key); t != nil {
		return t
	}
	for _, ending := range nameEndings {
		if stem, found := strings.CutSuffix(key, ending); found {
			return tableByKey(stem)
		}
	}
	return nil
}

var period = regexp.MustCompile(`\d+[年月]+[度分]?|\d{4,}`)

// TableTitled is TableNamed for a worksheet, of which a table of records may have one for each month, as 検針10月.
func TableTitled(title string) *Table {
	if t := TableNamed(title); t != nil {
		return t
	}
	t := TableNamed(period.ReplaceAllString(cell.Key(title), ""))
	if t == nil || !slices.Contains(t.Required, Date) {
		return nil
	}
	return t
}

func tableByKey(key string) *Table {
	for _, t := range Tables {
		for name := range strings.FieldsSeq(t.Name + " " + otherNames[t.Name]) {
			if cell.Key(name) == key {
				return t
			}
		}
	}
	return nil
}
