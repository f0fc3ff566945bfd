package cell

import (
	"math"
	"strconv"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/lpgplan/lpgplan/internal/model/civil"
)

var tokyo = Calendar{Zone: time.FixedZone("", 9*3600)}

func TestDatesWithOneMeaning(t *testing.T) {
	want := civil.NewDate(2024, time.November, 5)
	values := []Value{{Kind: Day, Int: 20032}, {Kind: Instant, Int: 1730732400}, {Kind: Float, Float: 45601.75},
		{Kind: Float, Float: 45600.9999999}, {Kind: Integer, Int: 20241105}}
	for _, text := range []string{"2024-11-05", "2024/11/5", "2024.11.5", "20241105", "２０２４／１１／０５", "2024年11月5日", "2024年11月5日(火)",
		"2024年11月5日 火曜日", "令和6年11月5日", "令和 6年11月 5日", "R6.11.5", "㋿6年11月5日", "45601", "45601.5", "20241105093000", "1730732400",
		"2024-11-05 23:59:59", "2024-11-05T00:00:00.000", "2024/11/5 9:00 PM", "2024年11月5日 9時30分", "2024年11月5日9時", "2024-11-04T15:00:00Z",
		"2024-11-05 00:00:00+09:00", "2024-11-04 10:00:00-0500", "5 Nov 2024", "05-Nov-24", "November 5th, 2024", "Tue, 5 Nov 2024", "24/11/5"} {
		values = append(values, Of(text))
	}
	for _, v := range values {
		if got, ok := v.Dates(tokyo).In(AnyOrder); !ok || got != want {
			t.Errorf("%s is read as %q", v, got)
		}
	}
	if got, _ := Of("44139").Dates(Calendar{From1904: true}).In(AnyOrder); got != want {
		t.Errorf("a serial from 1904 is read as %s", got)
	}
	if got, _ := Of("令和元年5月1日").Dates(tokyo).In(AnyOrder); got.String() != "2019-05-01" {
		t.Errorf("an era's first year is read as %s", got)
	}
}

func TestDatesWithSeveralMeanings(t *testing.T) {
	dates := Of("03/04/2024").Dates(tokyo)
	_, sure := dates.In(AnyOrder)
	dmy, _ := dates.In(DMY)
	mdy, _ := dates.In(MDY)
	if sure || dmy.String() != "2024-04-03" || mdy.String() != "2024-03-04" {
		t.Errorf("sure %v, dmy %s, mdy %s", sure, dmy, mdy)
	}
	if got := Of("13/04/2024").Dates(tokyo).Orders(); got != DMY {
		t.Errorf("13/04/2024 allows the orders %03b", got)
	}
}

func TestNoDates(t *testing.T) {
	for _, text := range []string{"2024-02-30", "2023-02-29", "2024-13-01", "2024-11", "11/5", "2024", "7", "241105", "20241305", "6年11月5日",
		"2024-11-05 25:00", "0000-00-00", "9:00", "soon", "1e300", "R0.1.1"} {
		if dates := Of(text).Dates(tokyo); dates.Orders() != 0 {
			t.Errorf("%s is read as %v", text, dates)
		}
	}
}

func TestTimesThatComeWithDates(t *testing.T) {
	values := []Value{{Kind: Instant, Int: 1730766600}, {Kind: WallTime, Int: 1730799000}, {Kind: Float, Float: 45601.395833333}}
	for _, text := range []string{"2024-11-05 09:30", "2024-11-05T00:30:00Z", "2024-11-04 19:30 -0500", "2024年11月5日 9時30分", "202411050930", "20241105093059"} {
		values = append(values, Of(text))
	}
	for _, v := range values {
		dates := v.Dates(tokyo)
		if date, _ := dates.In(AnyOrder); date.String()+" "+dates.Clock.String() != "2024-11-05 09:30" {
			t.Errorf("%s is read as %s %s", v, date, dates.Clock)
		}
	}
}

func TestErasAndMonths(t *testing.T) {
	for text, want := range map[string]string{"S60.4.1": "1985-04-01", "Sep 5 2024": "2024-09-05"} {
		if got, _ := Of(text).Dates(tokyo).In(AnyOrder); got.String() != want {
			t.Errorf("%s is read as %s", text, got)
		}
	}
	const october = "2024-10-01"
	for text, want := range map[string]string{"2024-10": october, "202410": october, "2024年10月分": october, "令和6年10月": october, "Oct 2024": october,
		"10/2024": october, "10/28": "", "10月28日": "", "2024-13": "", "M1-2": "", "2024": ""} {
		if got, _ := Of(text).Month(); got.String() != want {
			t.Errorf("the month %s is read as %s", text, got)
		}
	}
}

func TestAngles(t *testing.T) {
	const want = 35 + 42.0/60 + 44.3/3600
	for text, sign := range map[string]float64{"35度42分44.3秒": 1, `35°42'44.3"N`: 1, "北緯35度42分44.3秒": 1, "35° 42′ 44,3″ S": -1, "-35:42:44.3": -1, "W 35.712305555": -1} {
		if got, ok := Of(text).Angle(); !ok || math.Abs(got-sign*want) > 1e-8 {
			t.Errorf("%s is read as %v", text, got)
		}
	}
	for _, text := range []string{"35度72分", "35.5度30分", "north", "N35S", "354244.3N"} {
		if got, ok := Of(text).Angle(); ok {
			t.Errorf("%s is read as %v", text, got)
		}
	}
}

func TestTotals(t *testing.T) {
	for text, want := range map[string]bool{"計": true, "合　計": true, "Total:": true, "計 4件": true, "(4 rows)": true, "千葉営業所計": true, "North total": true,
		"山田会計": false, "Totally Thai": false, "C1": false, "Sumida": false} {
		if IsTotal(text) != want {
			t.Errorf("%s: want %v", text, want)
		}
	}
}

func TestNumbers(t *testing.T) {
	for text, want := range map[string]float64{"1234.5": 1234.5, "1234,5": 1234.5, "1,234.5": 1234.5, "1.234,5": 1234.5, "1 234,5": 1234.5,
		"1'234.5": 1234.5, "１，２３４．５": 1234.5, "1,234,567": 1234567, "0,123": 0.123, "1234.567": 1234.567, "−1.5": -1.5, "▲2": -2, "(2)": -2,
		"1.5E+03": 1500, ".5": 0.5, "00123": 123, "12.5 ㎥": 12.5, "12m3": 12} {
		if got, sure := Of(text).Number("m3").Sure(); !sure || got != want {
			t.Errorf("%s is read as %v, sure %v", text, got, sure)
		}
	}
	n := Of("1,234").Number()
	if _, sure := n.Sure(); sure || n.In(Point) != 1234 || n.In(Comma) != 1.234 || n.Small() != 1.234 {
		t.Errorf("1,234 is read as %+v", n)
	}
	for _, text := range []string{"1,23,4", "1.2.3", "12 5", "inf", "NaN", "1e999", "0x10", "1_000", "12 kg", "-", ",", "1-2", "#DIV/0!"} {
		if n := Of(text).Number("m3"); n.Marks != 0 {
			t.Errorf("%s is read as %+v", text, n)
		}
	}
}

func TestTheFastPathReadsNumbersAsTheOtherDoes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringMatching(`[0-9]{1,10}(\.[0-9]{0,9})?`).Draw(t, "text")
		if fast, ok := plainNumber(text); ok && fast != parseNumber(text) {
			t.Fatalf("%+v, and not %+v", fast, parseNumber(text))
		}
	})
}

func TestClocks(t *testing.T) {
	for text, want := range map[string]string{"9:00": "09:00", "09:30:00": "09:30", "９：３０": "09:30", "9時": "09:00", "9時半": "09:30", "9時5分": "09:05",
		"午後1時30分": "13:30", "午前12時": "12:00", "1:30 PM": "13:30", "12:15 a.m.": "00:15", "930": "09:30", "9": "09:00", "0.375": "09:00", "24:00": "24:00",
		"1899-12-30 09:00:00": "09:00", "24:01": "", "9:60": "", "9.5": "", "25": "", "9:00-12:00": "", "13:00 am": ""} {
		if got, ok := Of(text).Clock(); ok != (want != "") || ok && got.String() != want {
			t.Errorf("%s is read as %s, ok %v", text, got, ok)
		}
	}
}

func TestWeekdays(t *testing.T) {
	weekend := civil.NewWeekdays(time.Saturday, time.Sunday)
	for text, want := range map[string]civil.Weekdays{"sat;sun": weekend, "Saturday, Sundays": weekend, "土日": weekend, "土曜日・日曜日": weekend,
		"SAT-SUN": weekend, "['sat', 'sun']": weekend, "月～金": civil.MondayToFriday, "mon to fri": civil.MondayToFriday, "月曜日": 1 << time.Monday, "なし": 0,
		"土日祝": weekend, "日・祝日": 1 << time.Sunday, "Sat, Sun and public holidays": weekend, "水曜定休": 1 << time.Wednesday} {
		if got, ok := Of(text).Weekdays(); !ok || got != want {
			t.Errorf("%s is read as %07b", text, got)
		}
	}
	for _, text := range []string{"第2水曜", "s", "mon-", "6", "1日", "funday"} {
		if got, ok := Of(text).Weekdays(); ok {
			t.Errorf("%s is read as %07b", text, got)
		}
	}
}

func TestIDs(t *testing.T) {
	for text, want := range map[string]string{"007": "007", "'007": "007", `="007"`: "007", "Ｃ－００７": "C-007", "'=1+1": "=1+1", "''a": "'a", "'t": "'t", "\u3000a\u200b": "a",
		"髙橋①": "髙橋①", "ﾔﾏﾀﾞ１": "ﾔﾏﾀﾞ1"} {
		if got := Of(text).ID(); got != want {
			t.Errorf("%s is read as %s", text, got)
		}
	}
}

// FuzzValue checks that nothing panics, and that a value that is read means the same in its standard form.
func FuzzValue(f *testing.F) {
	for _, seed := range []string{"2024-11-05T09:00:00+09:00", "令和6年11月5日(火)", "3/4/24", "5th Nov 2024", "1.234,5", "午後1時半", "mon-fri;土", `="007"`, "45601.5"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		v := Of(text)
		v.Weekdays()
		v.YesNo()
		for _, order := range []Orders{YMD, DMY, MDY} {
			if date, ok := v.Dates(tokyo).In(order); ok {
				if again, _ := Of(date.String()).Dates(tokyo).In(AnyOrder); again != date {
					t.Errorf("the date %s comes back as %s", date, again)
				}
			}
		}
		if n, ok := v.Number().Sure(); ok {
			if again := Of(strconv.FormatFloat(n, 'f', -1, 64)).Number().In(Point); again != n || math.IsInf(n, 0) {
				t.Errorf("the number %v comes back as %v", n, again)
			}
		}
		if clock, ok := v.Clock(); ok {
			if again, err := civil.ParseClock(clock.String()); err != nil || again != clock {
				t.Errorf("the time %d comes back as %d", clock, again)
			}
		}
	})
}

func TestTheWordsOnThePhoneAndAtTheDeskAreMarks(t *testing.T) {
	for mark, want := range map[string]bool{"完了": true, "実施済": true, "未実施": false} {
		if yes, ok := Of(mark).YesNo(); !ok || yes != want {
			t.Errorf("%s is read as %v, %v", mark, yes, ok)
		}
	}
}
