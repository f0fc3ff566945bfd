package address

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

var depot = geo.Point{Lat: 35.7, Lon: 140.2}

// known puts addresses 100 m apart, but for those marked "far", and takes "ID=address" for a customer.
func known(addresses ...string) (all []Known) {
	for i, text := range addresses {
		k := Known{At: geo.Point{Lat: depot.Lat + 0.001*float64(i), Lon: depot.Lon}}
		text, far := strings.CutPrefix(text, "far ")
		if far {
			k.At.Lat++
		}
		if k.CustomerID, k.Address, _ = strings.Cut(text, "="); k.Address == "" {
			k.CustomerID, k.Address = "", text
		}
		all = append(all, k)
	}
	return all
}

func (r Result) String() string {
	switch {
	case len(r.Rivals) > 0:
		return fmt.Sprintf("%d rivals", len(r.Rivals))
	case !r.Found():
		return "nothing"
	case r.CutsName:
		return "start of " + r.Match
	}
	return fmt.Sprintf("%s %s", r.Exactness, r.Match)
}

func wantMatches(t *testing.T, all []Known, cases map[string][]string) {
	t.Helper()
	for range 2 { // the order of the table does not matter
		g := NewGazetteer(all, []geo.Point{depot})
		for want, addresses := range cases {
			for _, text := range addresses {
				if got := g.Find(text).String(); got != want {
					t.Errorf("%q: got %q, want %q", text, got, want)
				}
			}
		}
		slices.Reverse(all)
	}
}

func TestJapaneseAddresses(t *testing.T) {
	wantMatches(t, known(
		"千葉県佐倉市西志津一丁目", "千葉県佐倉市西志津六丁目", "千葉県佐倉市西志津十二丁目", "佐倉市臼井", "佐倉市臼井台", "佐倉市本町",
		"我孫子市久寺家", "我孫子市久寺家二丁目", "鎌ケ谷市 東鎌ケ谷一丁目", "長生郡白子町 五井", "長生郡白子町 五井 新屋敷", "柏市十余二", "柏市本町",
		"千葉市中央区弁天一丁目", "千葉市緑区おゆみ野三丁目", "札幌市中央区北一条西二十丁目", "四日市市大字羽津", "八千代市八千代台東三丁目", "市川市市川一丁目",
		"東京都府中市宮町一丁目", "far 広島県府中市府川町", "far 水戸市弁天", "大和郡山市北郡山町", "船橋市山の手",
		"A=印西市草深1200-3", "B=印西市草深2480番地1", "C=佐倉市西志津6-14-2 メゾン志津101",
	), map[string][]string{
		"neighbourhood 千葉県佐倉市西志津六丁目": {"佐倉市西志津六丁目", "佐倉市西志津6丁目1番2号", "〒285-0845 千葉県佐倉市西志津６－１－２", "2850845佐倉市　西志津６ー１ー２",
			"千葉県 佐倉市 西志津 6の1の2", "佐倉市西志津6‐1 コーポ3号棟", "西志津6-1-2", "佐倉市西志津六-一-二", "佐倉市西志津7丁目", "日本、〒285-0845 千葉県佐倉市西志津６丁目"},
		"neighbourhood 千葉県佐倉市西志津十二丁目":  {"佐倉市西志津12-1"},
		"neighbourhood 千葉県佐倉市西志津一丁目":   {"佐倉市西志津1-2-3"},
		"neighbourhood 佐倉市臼井":          {"佐倉市臼井55", "千葉県佐倉市大字臼井字南55"},
		"neighbourhood 佐倉市臼井台":         {"佐倉市臼井台55"},
		"start of 佐倉市臼井":               {"佐倉市臼井田55"},
		"neighbourhood 我孫子市久寺家":        {"我孫子市久寺家2番地", "我孫子市久寺家451", "我孫子市久寺家四百五十一番地"},
		"neighbourhood 我孫子市久寺家二丁目":     {"我孫子市久寺家2-5-1"},
		"neighbourhood 鎌ケ谷市 東鎌ケ谷一丁目":   {"鎌ヶ谷市東鎌ヶ谷1-1", "鎌ｹ谷市東鎌が谷1丁目"},
		"neighbourhood 長生郡白子町 五井":      {"白子町五井9", "千葉県長生郡白子町大字五井9"},
		"neighbourhood 長生郡白子町 五井 新屋敷":  {"白子町五井字新屋敷9", "白子町五井新屋敷"},
		"neighbourhood 柏市十余二":          {"柏市十余二254-1"},
		"neighbourhood 千葉市中央区弁天一丁目":    {"千葉市弁天1-1", "中央区弁天1-1", "千葉県千葉市中央区弁天1", "弁天1-1", "弁天"},
		"neighbourhood 千葉市緑区おゆみ野三丁目":   {"千葉市緑区オユミ野3-1"},
		"neighbourhood 札幌市中央区北一条西二十丁目": {"北海道札幌市中央区北1条西20丁目1"},
		"neighbourhood 四日市市大字羽津":       {"三重県四日市市羽津1"},
		"neighbourhood 八千代市八千代台東三丁目":   {"八千代市八千代台東3-4"},
		"neighbourhood 市川市市川一丁目":       {"市川市市川1-1"},
		"neighbourhood 大和郡山市北郡山町":      {"奈良県大和郡山市北郡山町248"},
		"neighbourhood 船橋市山の手":         {"船橋市山ノ手1", "船橋市山之手"},
		"neighbourhood 印西市草深2480番地1":   {"印西市草深2471"},
		"street 印西市草深1200-3":           {"印西市草深1200番地8"},
		"address 印西市草深1200-3":          {"印西市草深１２００番地の３"},
		"street 佐倉市西志津6-14-2 メゾン志津101": {"佐倉市西志津六丁目14番9号"},
		"town 東京都府中市宮町一丁目":             {"府中市どこか1"},
		"town 広島県府中市府川町":               {"広島県府中市宮町1-1"},
		"town 千葉市緑区おゆみ野三丁目":            {"千葉市どこか", "千葉市緑区どこか"},
		"2 rivals": {"本町1-1"},
		"nothing":  {"", "千葉県", "大阪府大阪市北区梅田1-1", "どこにもない町1", "臼井田", "〒285-0845", "西志津山市"},
	})
}

func TestWesternAddresses(t *testing.T) {
	wantMatches(t, known(
		"High Street, Exmouth", "High Street, Honiton", "Exmouth", "St John's Road, Exmouth", "Hauptstraße, Potsdam", "Mill Lane",
		"A=12 N Main St, Springfield, IL 62701", "B=480 North Main Street, Springfield, IL", "C=Kerkstraat 5, 9000 Gent", "D=7 rue de l'Église, 75015 Paris",
		"E=1600 5th Ave, Seattle, WA 98101", "F=Plot 12, Village 7", "G=Plot 9000, Village 8",
	), map[string][]string{
		"street High Street, Exmouth":                   {"12 High St, Exmouth EX8 1NN", "Flat 2, 12a HIGH STREET, EXMOUTH", "12 High St. Exmouth", "Rose Cottage, High Street, Littleham, Exmouth, UK"},
		"street St John's Road, Exmouth":                {"3 Saint Johns Rd, Exmouth", "3 St. John’s Road"},
		"town Exmouth":                                  {"4 Other Road, Exmouth, Devon", "Exmouth"},
		"street Hauptstraße, Potsdam":                   {"Hauptstr. 5, 14467 Potsdam", "Hauptstrasse 5 14467 Potsdam"},
		"neighbourhood Plot 12, Village 7":              {"Plot 9999, Village 7", "Plot 13, Village 7"},
		"street Mill Lane":                              {"9 Mill Ln, Honiton"},
		"address 12 N Main St, Springfield, IL 62701":   {"12 North Main Street Apt 4, Springfield IL 62701"},
		"street 480 North Main Street, Springfield, IL": {"455 N. Main St, Springfield"},
		"street Kerkstraat 5, 9000 Gent":                {"Kerkstraat 17 bus 2, Gent", "Kerkstraat, Gent"},
		"street 7 rue de l'Église, 75015 Paris":         {"9, Rue de l'Eglise, Paris"},
		"street 1600 5th Ave, Seattle, WA 98101":        {"1720 5th Avenue, Seattle"},
		"town 1600 5th Ave, Seattle, WA 98101":          {"1600 6th Ave, Seattle"},
		"2 rivals":                                      {"12 High Street"},
		"nothing":                                       {"12 N Main St, Chicago, IL", "12", "unknown", "Plot 12, Village 9", ","},
	})
}

func TestAnAddressFindsItselfWhateverItHolds(t *testing.T) {
	pieces := strings.Fields("市 区 町 郡 県 字 大字 丁目 番地 の - ー 1 23 4567890123456 十 千千 二 条 〒 , st rd flat # é \xff 佐倉 Main 　")
	random := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		text := "佐倉市"
		if random.IntN(2) == 0 {
			text = "Elm Road, "
		}
		for range random.IntN(8) {
			text += pieces[random.IntN(len(pieces))] + strings.Repeat(" ", random.IntN(2))
		}
		found := NewGazetteer([]Known{{Address: text, At: depot}}, []geo.Point{depot}).Find(text)
		if strings.HasPrefix(text, "佐倉市") && (found.Exactness == retailer.Given || found.At != depot) {
			t.Fatalf("%q: %v", text, found)
		}
	}
}
