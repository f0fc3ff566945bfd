package forecast

import (
	"math"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

// Stake sets each flag's DryDays, to a hundredth, from the outlook of its customer.
// A flag that has a figure already keeps it.
func Stake(flags []plan.Flag, outlooks []stock.Outlook) {
	outlookOf := make(map[string]*stock.Outlook, len(outlooks))
	for i := range outlooks {
		outlookOf[outlooks[i].CustomerID] = &outlooks[i]
	}
	for i := range flags {
		if o := outlookOf[flags[i].CustomerID]; o != nil && flags[i].DryDays == 0 {
			flags[i].DryDays = math.Round(100*o.DryDaysAtStake()) / 100
		}
	}
}
