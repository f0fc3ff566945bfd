package plan

import "github.com/lpgplan/lpgplan/internal/model/civil"

// Assumed is a published stop that counts as made, though nothing says so yet.
type Assumed struct {
	CustomerID string     `json:"customer_id"`
	Date       civil.Date `json:"date"`
}
