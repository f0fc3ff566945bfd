package plan

// Tuning is what a retailer's settings change about the policies.
type Tuning struct {
	File string // where it was written, for errors
	// DryDayPriceMin replaces every policy's price of a day without gas, unless it is zero.
	DryDayPriceMin float64
	// Policies has the changed method settings, by policy and then by key.
	Policies map[string]map[string]string
}
