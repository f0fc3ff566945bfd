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
