package settings

import (
	"cmp"
	"strings"
)

// Costs turn hours and kilometres into money, in reviews and evaluations. No plan depends on them.
type Costs struct {
	PerHour float64 `yaml:"per_hour" json:"per_hour"` // of a truck with its driver
	PerKm   float64 `yaml:"per_km" json:"per_km"`
	// Currency is written beside each sum. It is JPY in Japan's time zone, unless given.
	Currency string `yaml:"currency" json:"currency"`
}

// Given reports whether the settings name a cost.
func (c Costs) Given() bool { return c.PerHour > 0 || c.PerKm > 0 }

// Of returns the cost of some work.
func (c Costs) Of(hours, km float64) float64 { return c.PerHour*hours + c.PerKm*km }

func (d *decoder) checkCosts(c *Costs, timezone string) {
	const mostCost, longestCurrency = 1e9, 16
	d.between("costs.per_hour", c.PerHour, 0, mostCost)
	d.between("costs.per_km", c.PerKm, 0, mostCost)
	if c.Currency = strings.TrimSpace(c.Currency); len(c.Currency) > longestCurrency {
		d.fail("costs.currency", "is too long", "write a code such as JPY or EUR")
	}
	if c.Given() && timezone == "Asia/Tokyo" {
		c.Currency = cmp.Or(c.Currency, "JPY")
	}
}
