package plan

import "github.com/lpgplan/lpgplan/internal/model/civil"

// Assumed is a published stop that counts as made, though nothing says so yet.
type Assumed struct {
	CustomerID string     `json:"customer_id"`
	Date       civil.Date `json:"date"`
	Truck      string     `json:"truck,omitempty"`
	// MissedChance is the probability that the stop was not made, which the stock's bounds and risk carry.
	MissedChance float64 `json:"missed_chance"`
}
