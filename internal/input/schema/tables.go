package schema

// Table is one of the input's tables.
type Table struct {
	Name     string
	Required []Column
	OneOf    []Column // at least one of these is required
	Optional []Column
	// Instead has, for a required column, another that will do in its place.
	Instead map[Column]Column
	// also has the headers that mean a column in this table alone.
	also map[Column]string
}

// The tables of figures and dates.
var (
	Readings = &Table{Name: "readings", Required: []Column{MeterID, Date}, OneOf: []Column{IndexM3, UsageM3}, Optional: []Column{NewIndexM3},
		also: map[Column]string{Date: "検針日 検針年月日 検針日時 今回検針日 reading_date 配送日"}}
	Weather = &Table{Name: "weather", Required: []Column{Date, TempC}, Optional: []Column{Issued},
		also: map[Column]string{Date: "観測日 対象日"}}
	Closures = &Table{Name: "closures", Required: []Column{Date}, Optional: []Column{CustomerID, TruckID},
		also: map[Column]string{Date: "休業日 休日 祝日 国民の祝日・休日月日", CustomerID: "customer 顧客"}}
	Overrides = &Table{Name: "overrides", Required: []Column{Date, CustomerID, Action},
		also: map[Column]string{Date: "配送日 指定日", CustomerID: "customer 顧客"}}
	Truth = &Table{Name: "truth", Required: []Column{MeterID, Date, UsageM3},
		also: map[Column]string{Date: "検針日 使用日"}}
)

// anyDate has the headers that mean the date in every table, unless a better one stands beside them.
const anyDate = "日付 年月日 日時"
