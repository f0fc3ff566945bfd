package plan

import (
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

// Status is where one customer stands on the delivery date.
type Status struct {
	CustomerID     string      `parquet:"customer_id"`
	Depot          string      `parquet:"depot"`
	RemainingKg    float64     `parquet:"remaining_kg"`
	RemainingP05Kg float64     `parquet:"remaining_p05_kg"`
	RemainingP95Kg float64     `parquet:"remaining_p95_kg"`
	Risk           float64     `parquet:"risk"`
	Class          stock.Class `parquet:"class"`
	EmptyOn        civil.Date  `parquet:"empty_on"`  // zero: not within a year
	LastRead       civil.Date  `parquet:"last_read"` // zero: a meter was never read
	Smart          bool        `parquet:"smart"`
	Guessed        bool        `parquet:"guessed"`    // the stock rests on peers
	ListedFor      civil.Date  `parquet:"listed_for"` // the day of its visit; zero if not listed
	// StandbyKg is the gas thought to stand in the standby bank: the site is dry below -StandbyKg.
	StandbyKg float64 `parquet:"standby_kg"`
	// AssumedOn is the latest stop that the stock counts as made with no record of it; zero if there is none.
	AssumedOn civil.Date `parquet:"assumed_on"`
	// NoGasSince is the call with no gas for which a visit is owed; zero if there is none.
	NoGasSince civil.Date `parquet:"no_gas_since"`
}
