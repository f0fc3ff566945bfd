package schema

// Table is one of the input's tables.
type Table struct {
	Name     string
	Required []Column
	OneOf    []Column // at least one of these is required
	Optional []Column
	// Instead has, for a required column, another that will do in its place.
	Instead map[Column]Column
	// dateFrom are columns that give the date in a file with no column of its own for it.
	dateFrom []Column
	// also has the headers that mean a column in this table alone.
	also map[Column]string
}

// The tables of figures and dates.
var (
	Readings = &Table{Name: "readings", Required: []Column{MeterID, Date}, OneOf: []Column{IndexM3, UsageM3}, Optional: []Column{NewIndexM3, Time, From, Until, Days, UnitName},
		dateFrom: []Column{From, Time},
		also:     map[Column]string{Date: "検針日 検針年月日 検針日時 今回検針日 reading_date 配送日 使用日 計測日時 年月 検針年月 month", Time: anyTime + " 検針時刻", Until: anyEnd + " 使用終了日 期間終了 使用期間終了"}}
	Weather = &Table{Name: "weather", Required: []Column{Date, TempC}, Optional: []Column{Issued, Time, MaxTempC, MinTempC, UnitName},
		Instead: map[Column]Column{TempC: MinTempC}, dateFrom: []Column{Time},
		also: map[Column]string{Date: "観測日 対象日", Time: anyTime}}
	Closures = &Table{Name: "closures", Required: []Column{Date}, Optional: []Column{CustomerID, TruckID, Until, FromTime, ToTime},
		also: map[Column]string{Date: "休業日 休日 祝日 国民の祝日・休日月日 休業開始日 開始日 from start_date date_from", CustomerID: "customer 顧客", Until: anyEnd + " 休業終了日"}}
	Overrides = &Table{Name: "overrides", Required: []Column{Date, CustomerID, Action}, Optional: []Column{TruckID},
		also: map[Column]string{TruckID: "指定車両", Date: "配送日 指定日", CustomerID: "customer 顧客"}}
	Truth = &Table{Name: "truth", Required: []Column{MeterID, Date, UsageM3},
		also: map[Column]string{Date: "検針日 使用日"}}
)

const (
	anyTime = "hour 時 時間 時間帯 開始時刻 開始時間 計測時刻 start_time time_of_day time_slot"
	anyEnd  = "to end_date date_to period_end"
)

// anyDate has the headers that mean the date in every table, unless a better one stands beside them.
const anyDate = "日付 年月日 日時 年月日時 datetime timestamp"
