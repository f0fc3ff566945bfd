package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/plan"
)

const (
	// mostDoubts is as many calls as a dispatcher can make beside the day's work.
	mostDoubts = 8
	// leastDryDays is the stake below which a doubt is not worth a call.
	leastDryDays = 0.1
)

// Doubts returns the flags most worth a phone call or a look, one for each
// customer: the pressing ones, and then by the dry days at stake. A visit in
// this plan settles the stock, so there only a pressing flag counts.
func (v *view) Doubts() []flagged {
	var worthACall []flagged
	for _, flag := range v.Flags {
		f := flagged{flag, v.site(flag.CustomerID)}
		if f.Pressing() || f.Site.Visit == nil && f.DryDays >= leastDryDays {
			worthACall = append(worthACall, f)
		}
	}
	slices.SortStableFunc(worthACall, func(a, b flagged) int { return cmp.Compare(b.rank(), a.rank()) })

	var first []flagged
	for _, doubt := range worthACall {
		named := slices.ContainsFunc(first, func(f flagged) bool { return f.Site == doubt.Site })
		if !named && len(first) < mostDoubts {
			first = append(first, doubt)
		}
	}
	return first
}

// Pressing reports whether gas may be escaping, or the customer may have none, right now.
func (f flagged) Pressing() bool { return f.Kind == plan.FlagLeak || f.Kind == plan.FlagMayBeDry }

func (f flagged) rank() float64 {
	if f.Pressing() {
		return math.Inf(1)
	}
	return f.DryDays
}
