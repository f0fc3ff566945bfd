package input

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// figures returns a meter's readings as "11-04=1234", with a usage as "11-04+1=1.2" for its number of days.
func figures(m retailer.Meter) string {
	var parts []string
	for _, r := range m.Readings {
		days := ""
		if r.Kind == retailer.Usage {
			days = fmt.Sprint("+", max(r.Days, 1))
		}
		parts = append(parts, fmt.Sprintf("%s%s=%.4g", r.Date.String()[5:], days, r.M3))
	}
	return strings.Join(parts, " ")
}

// series writes a line for each of count times, a step apart from 00:00 on 4 November in Tokyo.
func series(count int, step time.Duration, line func(i int, at time.Time) string) string {
	var text strings.Builder
	start := time.Date(2024, time.November, 4, 0, 0, 0, 0, time.FixedZone("", 9*3600))
	for i := range count {
		text.WriteString(line(i, start.Add(time.Duration(i)*step)))
	}
	return text.String()
}

type readingsCase struct {
	name    string
	changes files
	want    string
	warning string
}

func ofReadings(text string) files { return files{"readings.csv": text} }

// checkMeter reads each case, and compares the figures of M1, which is smart, or of M2, which is not.
func checkMeter(t *testing.T, meter int, cases []readingsCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			got := read(t, c.changes, Options{})
			wantSame(t, c.want, figures(got.North.Meters[meter]))
			if c.warning == "" {
				wantFaults(t, got.Warnings)
			} else {
				wantFaults(t, got.Warnings, c.warning)
			}
		})
	}
}

func TestTimesWithinADay(t *testing.T) {
	const usage, index, twoDays = "meter_id,date,usage_m3\n", "meter_id,date,index_m3\n", "11-04+1=1.2 11-05+1=1.2"
	hourly := func(count int, skip func(int) bool) string {
		return series(count, time.Hour, func(i int, at time.Time) string {
			if skip != nil && skip(i) {
				return ""
			}
			return "M1," + at.Format("2006/1/2 15:04") + ",0.05\n"
		})
	}
	utcDays := strings.SplitAfterN(series(48, time.Hour, func(_ int, at time.Time) string { return "M1," + at.UTC().Format(time.RFC3339) + ",0.05\n" }), "\n", 34)
	checkMeter(t, 0, []readingsCase{
		{"hourly usage", ofReadings(usage + hourly(48, nil)), twoDays, ""},
		{"sent twice", ofReadings(usage + hourly(48, nil) + hourly(30, nil)), twoDays, ""},
		{"a day cut between two files", files{"readings.csv": usage + strings.Join(utcDays[:33], ""), "readings/b.csv": usage + utcDays[33]}, twoDays, ""},
		{"two hours lost", ofReadings(usage + hourly(48, func(i int) bool { return i == 30 || i == 31 })), twoDays, ""},
		{"a day hardly begun", ofReadings(usage + hourly(48+5, nil)), twoDays, ""},
		{"hours dated by their end", ofReadings(usage + hourly(49, func(i int) bool { return i == 0 })), twoDays, ""},
		{"only the hours with use", ofReadings(usage + hourly(48, func(i int) bool { return i%24 < 18 })), "11-04+1=0.3 11-05+1=0.3", ""},
		{"a day corrected as a whole", files{"readings.csv": usage + hourly(48, nil), "readings/fix.csv": usage + "M1,2024-11-05,3\n"}, "11-04+1=1.2 11-05+1=3", ""},
		{"half hours in a column of their own", ofReadings("メーター番号,日付,時刻,使用量\n" + series(96, 30*time.Minute, func(_ int, at time.Time) string {
			return "M1," + at.Format("20060102,15:04") + ",0.025\n"
		})), twoDays, ""},
		{"hours from and to", ofReadings("meter_id,from,to,usage\n" + series(48, time.Hour, func(_ int, at time.Time) string {
			return "M1," + at.Format(time.DateTime) + "," + at.Add(time.Hour).Format(time.DateTime) + ",0.05\n"
		})), twoDays, ""},
		{"a spreadsheet's serials", ofReadings(usage + series(48, time.Hour, func(i int, _ time.Time) string { return fmt.Sprintf("M1,%.9f,0.05\n", 45600+float64(i)/24) })), twoDays, ""},
		{"twice a day", ofReadings(usage + series(4, 12*time.Hour, func(_ int, at time.Time) string { return "M1," + at.Format(time.DateTime) + ",0.6\n" })), twoDays, ""},
		{"a day's total sent again", ofReadings(usage + "M1,2024-11-04 02:00,1.2\nM1,2024-11-04 02:05,1.2\nM1,2024-11-05 02:00,1.2\n"), twoDays, ""},
		{"hourly indexes that roll over", ofReadings(index + series(48, time.Hour, func(i int, at time.Time) string {
			return fmt.Sprintf("M1,%s,%d\n", at.UTC().Format(time.RFC3339), (9990+i)%10000)
		})), "11-04=9990 11-05=14", ""},
		{"days of which only the night has come", ofReadings(usage + hourly(24*6, func(i int) bool { return i >= 48 && i%24 > i/96 })), twoDays, ""},
		{"hours by their numbers", ofReadings("meter_id,date,コマ,usage\n" + series(48, time.Hour, func(i int, at time.Time) string {
			return fmt.Sprintf("M1,%s,%d,0.05\n", at.Format(time.DateOnly), i%24+1)
		})), twoDays, "so they are summed"},
		{"day and night", ofReadings(usage + "M1,2024-11-04,0.9\nM1,2024-11-04,0.3\nM1,2024-11-05,0.7\nM1,2024-11-05,0.5\n"), twoDays, "so they are summed"},
		{"every row twice", ofReadings(usage + "M1,2024-11-04,1.2\nM1,2024-11-04,1.2\nM1,2024-11-05,1.2\nM1,2024-11-05,1.2\n"), twoDays, "taken for repeats"},
		{"an export added again", ofReadings(usage + strings.Repeat("M1,2024-11-04,1.2\nM1,2024-11-05,1.2\n", 7)), twoDays, ""},
		{"every third day", ofReadings(usage + "M1,2024-11-01,3\nM1,2024-11-04,3\nM1,2024-11-07,3\n"), "11-01+1=3 11-04+1=3 11-07+1=3", "never follow each other"},
		{"an index at 24:00", ofReadings(index + "M1,2024-11-04 24:00,7\n"), "11-05=7", ""},
	})
}

func TestUnits(t *testing.T) {
	var cases []readingsCase
	for header, figure := range map[string]string{"使用量(kg)": "2.4896", "使用量【ＫＧ】": "2.4896", "usage_kg": "2.4896", "Consumption [kWh]": "34.786",
		"usage (MJ/day)": "125.23", "usage (L gas)": "1200", "使用量(L 液体)": "4.8816", "usage ft³": "42.378", "使用量(0.1㎥)": "12", "usage_m3 (kg)": "2.4896"} {
		cases = append(cases, readingsCase{header, ofReadings("meter_id,date," + header + "\nM1,2024-11-04," + figure), "11-04+1=1.2", ""})
	}
	checkMeter(t, 0, append(cases, []readingsCase{
		{"litres", ofReadings("meter_id,date,指針(ℓ)\nM1,2024-11-04,80500"), "11-04=80.5", "litres are taken to be of gas"},
		{"in the cells", ofReadings("meter_id,date,usage (kg)\n,,kg\nM1,2024-11-04,2.4896 kg\nM1,2024-11-05,1.2㎥"), "11-04+1=1.2 11-05+1=1.2", ""},
		{"in a second row", ofReadings("meter_id,date,usage\n,,kg\nM1,2024-11-04,2.4896"), "11-04+1=1.2", ""},
		{"in a title", ofReadings("検針一覧（単位：kg）\n\nメーター番号,日付,使用量\nM1,2024-11-04,2.4896"), "11-04+1=1.2", ""},
		{"in a footnote", ofReadings("meter_id,date,usage\nM1,2024-11-04,2\n※使用量の単位はkgです"), "11-04+1=2", "a remark names a unit"},
		{"in a column", ofReadings("meter_id,date,usage,unit\nM1,2024-11-04,2.4896,kg\nM1,2024-11-05,1.2,m3"), "11-04+1=1.2 11-05+1=1.2", ""},
		{"beside cubic metres", ofReadings("meter_id,date,使用量(kg),使用量(m3)\nM1,2024-11-04,9,1.2"), "11-04+1=1.2", ""},
		{"under one's own header", files{"lpgplan.yaml": tinySettings + "columns: {usage_m3: Verbrauch (kg)}", "readings.csv": "meter_id,date,Verbrauch (kg)\nM1,2024-11-04,2.4896"}, "11-04+1=1.2", ""},
		{"pandas' row numbers are no index", ofReadings("index,meter_id,date,usage\n0,M1,2024-11-04,1.2"), "11-04+1=1.2", ""},
	}...))
	wantErrors(t, ofReadings("meter_id,date,usage (gal)\nM1,2024-11-04,1"), "column usage (gal): the unit or remark in brackets is not known; give the figures in one of m3, kg")
	wantErrors(t, ofReadings("meter_id,date,usage\n,,(gal)\nM1,2024-11-04,1"), "column usage (gal)")
	got := read(t, files{"customers/b.csv": "customer_id,lat,lon,cylinder_kg,cylinders,作業時間(時間)\nB,35.9,140,20,1,0.5\n"}, Options{})
	wantSame(t, 30, got.North.Customers[1].ServiceMin)
}

func TestUseOverAPeriod(t *testing.T) {
	const months = "09-01+30=15 10-01+31=20"
	checkMeter(t, 1, []readingsCase{
		{"from the last reading", ofReadings("メーター番号,前回検針日,検針日,使用量\nM2,2024/9/1,2024/10/1,15\nM2,2024/10/1,2024/11/1,20"), months, ""},
		{"first and last day", ofReadings("meter_id,period_start,period_end,usage\nM2,2024-09-01,2024-09-30,15\nM2,2024-10-01,2024-10-31,20"), months, ""},
		{"periods that share a day", ofReadings("meter_id,from,to,usage\nM2,2024-09-01,2024-10-01,15\nM2,2024-10-01,2024-10-31,20"), months, ""},
		{"a number of days", ofReadings("メーター番号,検針日,使用日数,使用量\nM2,2024/10/1,30,15\nM2,2024/11/1,31,20"), months, ""},
		{"months", ofReadings("メーター番号,年月,使用量\nM2,2024年9月,15\nM2,202410,20"), months, ""},
		{"months as a spreadsheet stores them", ofReadings("meter_id,month,usage\nM2,2024-09-01,15\nM2,2024-10-01,20"), months, ""},
		{"a header that says so", ofReadings("メーター番号,検針日,月間使用量\nM2,2024/10/1,15"), "09-01+30=15", ""},
		{"dates alone, with a month lost", ofReadings("meter_id,date,usage_m3\nM2,2024-07-01,9\nM2,2024-07-31,10\nM2,2024-08-30,11\nM2,2024-11-01,20"),
			"06-01+30=9 07-01+30=10 07-31+30=11 10-02+30=20", "each is taken as the use since the one before"},
		{"single days that say so", ofReadings("meter_id,date,daily_usage\nM2,2024-10-01,1\nM2,2024-11-01,2"), "10-01+1=1 11-01+1=2", ""},
	})
	daily := series(10, 24*time.Hour, func(_ int, at time.Time) string { return "M1," + at.Format(time.DateOnly) + ",1\n" })
	for figure, want := range map[string]string{"7": "09-24+7=7 10-01+7=7 10-08+7=7 11-04+1=1", "1": "10-01+1=1 10-08+1=1 10-15+1=1 11-04+1=1"} {
		weekly := strings.ReplaceAll("M1,2024-10-01,x\nM1,2024-10-08,x\nM1,2024-10-15,x\n", "x", figure)
		if got := figures(read(t, ofReadings("meter_id,date,usage_m3\n"+weekly+daily), Options{}).North.Meters[0]); !strings.HasPrefix(got, want) {
			t.Errorf("weekly figures of %s before daily ones of 1 are read as %s", figure, got)
		}
	}
	onTheDay := read(t, ofReadings("meter_id,date,days,usage\nM2,2024-11-01,31,20"), Options{Until: day("2024-11-01")})
	wantSame(t, "10-01+31=20", figures(onTheDay.North.Meters[1]))
	wantErrors(t, ofReadings("meter_id,from,to,usage\nM2,2024-10-01,2024-09-01,15"), "the period ends before it starts")
}

func TestWideReadings(t *testing.T) {
	const days, usages, indexes = "2024-11-04,2024-11-05,2024-11-06", "11-04+1=1.2 11-05+1=1.4 11-06+1=1.1", "11-04=501 11-05=502 11-06=504"
	hours := series(24, time.Hour, func(_ int, at time.Time) string { return at.Format(",15:04") })
	ofMonth := series(31, 0, func(i int, _ time.Time) string { return fmt.Sprint(",", i+1, "日") })
	checkMeter(t, 0, []readingsCase{
		{"usages", ofReadings("meter_id," + days + ",合計\nM1,1.2,1.4,1.1,3.7\n合計,1.2,1.4,1.1,3.7"), usages, ""},
		{"indexes", ofReadings("meter_id," + days + "\nM1,501,502,504"), indexes, ""},
		{"in a workbook", files{"readings.csv": absent, "readings.xlsx": asWorkbook("meter_id," + days + "\nM1,501,502,504")}, indexes, ""},
		{"a title with a unit", ofReadings("使用量(kg)\n\nmeter_id,2024/11/4,2024/11/5\n,月,火\nM1,1000,\n"), "11-04+1=482", ""},
		{"a label in each row", ofReadings("meter_id,項目," + days + "\nM1,指針,5,,\nM1,使用量,,1.4,"), "11-04=5 11-05+1=1.4", ""},
		{"a column for each meter", ofReadings("date,M1,M3\n2024-11-04,1.2,3\n2024-11-05,1.4,2\n2024-11-06,1.1,3"), usages, ""},
		{"each meter with its unit", ofReadings("usage\ndate,M1 (kg)\n2024-11-04,1000"), "11-04+1=482", ""},
		{"a column for each hour", ofReadings("meter_id,date" + hours + "\nM1,2024-11-04" + strings.Repeat(",0.05", 24)), "11-04+1=1.2", ""},
		{"the days of a month", ofReadings("meter_id,年月" + ofMonth + "\nM1,2024-11,,,,1.2,1.4,1.1" + strings.Repeat(",", 25) + "0"), usages, ""},
		{"a column for each month", ofReadings("meter_id,2024年9月,2024年10月\nM1,15,15"), "09-01+30=15 10-01+31=15", ""},
	})
	wantErrors(t, ofReadings("meter_id,"+days+"\nM1,501,ERR,504"), `row 2, column 2024-11-05, value "ERR"`)
	wantErrors(t, ofReadings("meter_id,"+days+"\nM1,1,2,3"), "does not show whether its figures are indexes or usages")
	wantErrors(t, ofReadings("meter_id,11/4,11/5,11/6\nM1,1,2,1"), "only with whole dates as its headers")
}

func TestWeather(t *testing.T) {
	const agency = "ダウンロードした時刻：2024/11/18 10:00:00\n\n,千葉,千葉,千葉,千葉,千葉,千葉\n"
	hours := func(count int, layout string, shift time.Duration) string {
		return series(count, time.Hour, func(i int, at time.Time) string {
			return fmt.Sprintf("%s,%d\n", at.Add(shift).Format(layout), 4+i%2*12)
		})
	}
	for name, text := range map[string]string{
		"Fahrenheit":            "date,Temp (°F)\n2024-11-04,50\n",
		"Fahrenheit in a name":  "date,temp_f\n2024-11-04,50\n",
		"Fahrenheit in a cell":  "date,temp\n2024-11-04,50℉\n",
		"tenths":                "date,気温(0.1℃)\n2024-11-04,100\n",
		"highest and lowest":    "time,temperature_2m_max (°C),temperature_2m_min (°C)\n2024-11-04,14,6\n",
		"Open-Meteo by the day": "latitude,longitude,timezone\n35.7,140.1,Asia/Tokyo\n\ntime,temperature_2m_mean (°C)\n2024-11-04,10\n",
		"hours":                 "time,temperature_2m (°C)\n" + hours(24, "2006-01-02T15:04", 0),
		"hours in a column":     "date,hour,temp_c\n" + hours(24, "2006-01-02,15", 0),
		"the agency, with wind": agency + "年月日,平均気温(℃),平均気温(℃),平均気温(℃),最大風速(m/s),最大風速(m/s),最大風速(m/s)\n,,,,,風向,風向\n,,品質情報,均質番号,,,品質情報\n2024/11/4,10,8,1,4.1,南東,8\n",
		"a figure with a mark":  "年月日,平均気温(℃)\n2024/11/4,10.0 )\n",
	} {
		got := read(t, files{"weather.csv": text}, Options{})
		if w := got.North.Weather; len(w) != 1 || w[0].Date != day("2024-11-04") || fmt.Sprintf("%.2f", w[0].TempC) != "10.00" || len(got.Warnings) > 0 {
			t.Errorf("%s: %v, with %v", name, w, got.Warnings)
		}
	}
	for name, text := range map[string]string{"dated by their end": hours(72, "2006/1/2 15:04:05", time.Hour), "a night begun": hours(72+4, time.DateTime, 0)} {
		if w := read(t, files{"weather.csv": "年月日時,気温(℃)\n" + text}, Options{}).North.Weather; len(w) != 3 || w[2].TempC != 10 {
			t.Errorf("%s: %v", name, w)
		}
	}
	issues := read(t, files{"weather.csv": "date,temp_c,issued\n2024-11-06,9,2024-11-05 17:00\n2024-11-06,3,2024-11-05 05:00\n"}, Options{})
	wantSame(t, []retailer.Weather{{Date: day("2024-11-06"), Issued: day("2024-11-05"), TempC: 9}}, issues.North.Weather)
}
