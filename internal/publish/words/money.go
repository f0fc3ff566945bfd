package words

import (
	"math"
	"slices"
	"strings"
)

// Money returns a sum with its currency: ¥12,300 or 12,300円, and 84.50 EUR. Small sums keep their cents.
func (l Language) Money(sum float64, currency string) string {
	const wholeFrom = 1000
	switch isYen := slices.Contains([]string{"JPY", "YEN", "¥", "￥", "円"}, strings.ToUpper(currency)); {
	case isYen:
		return l.Say("unit.yen", Number(sum, 0))
	case math.Abs(sum) >= wholeFrom:
		return strings.TrimSpace(Number(sum, 0) + " " + currency)
	}
	return strings.TrimSpace(Number(sum, 2) + " " + currency)
}

// Count returns a whole number as both languages write it.
func Count(n int) string { return Number(float64(n), 0) }

// List joins some words: "a, b and c", or "a、b、c".
func (l Language) List(parts []string) string {
	if l == Japanese || len(parts) < 2 {
		return strings.Join(parts, "、")
	}
	last := len(parts) - 1
	return strings.Join(parts[:last], ", ") + " and " + parts[last]
}
