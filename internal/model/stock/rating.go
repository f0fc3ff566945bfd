package stock

import "github.com/lpgplan/lpgplan/internal/model/civil"

// Class is how urgent a replacement is on a day.
type Class string

// The classes of risk.
const (
	High     Class = "high"
	Moderate Class = "moderate"
	Low      Class = "low"
)

// Rating is a customer's risk on each calendar day from First on: the chance
// of being short of gas by the next possible visit if that day is passed over.
type Rating struct {
	CustomerID string
	First      civil.Date
	Risk       []float64
	Class      []Class
}

// On returns the risk and class on day, or on the covered day nearest to it.
func (r *Rating) On(day civil.Date) (float64, Class) {
	i := min(max(day.Sub(r.First), 0), len(r.Risk)-1)
	return r.Risk[i], r.Class[i]
}

// Row is a line of the stock table.
type Row struct {
	CustomerID     string     `parquet:"customer_id"`
	Date           civil.Date `parquet:"date"`
	RemainingKg    float64    `parquet:"remaining_kg"`
	RemainingP05Kg float64    `parquet:"remaining_p05_kg"`
	RemainingP95Kg float64    `parquet:"remaining_p95_kg"`
	Risk           float64    `parquet:"risk"`
	Class          Class      `parquet:"class"`
}

// TableDays is the length of the stock table: the delivery date and a week after it.
const TableDays = 8

// Table returns the stock table of customers whose outlooks and ratings stand in the same order.
func Table(outlooks []Outlook, ratings []Rating) []Row {
	rows := make([]Row, 0, len(outlooks)*TableDays)
	for i := range outlooks {
		o := &outlooks[i]
		for day := o.First; day < o.First+TableDays; day++ {
			risk, class := ratings[i].On(day)
			rows = append(rows, Row{o.CustomerID, day, o.Expected(day), o.Quantile(day, 0.05), o.Quantile(day, 0.95), risk, class})
		}
	}
	return rows
}
