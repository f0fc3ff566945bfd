package forecast

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/forecast/daily"
	"github.com/lpgplan/lpgplan/internal/model/civil"
)

const (
	// A site's habit is judged on its last habitCycles cycles, if it has leastCycles.
	habitCycles = 6
	leastCycles = 2
	// smallerShare is the most of the bank on a customer's row that a smaller bank is taken to hold.
	// With fewer than clearCycles to go by, it is muchSmallerShare.
	smallerShare     = 0.7
	muchSmallerShare = 0.5
	clearCycles      = 4
	// A smaller bank fits if no cycle used more than overdrawShare of it, and the usual
	// cycle used nearly as much of it as the retailer's other sites use of theirs.
	overdrawShare = 1.1
	habitShare    = 0.85
	// A retailer with fewer than leastPeers such sites is taken to use usualUsedShare of a bank.
	leastPeers     = 5
	usualUsedShare = 0.8
)

// tradeSizesKg are the usual cylinders, which a site may have had though no other has them now.
var tradeSizesKg = []float64{10, 20, 30, 50}

// habits tells from the earlier cycles whether a site may hold less than its
// row says, as when the row was changed for the next visit.
type habits struct {
	panel     *daily.Panel
	sizesKg   []float64
	usedShare float64 // of a bank, in the retailer's usual cycle
}

// learnHabits returns the retailer's habits, and the gas read in each account's last cycles.
func learnHabits(panel *daily.Panel, sites []siteForecast) (h habits, cyclesKg [][]float64) {
	h = habits{panel: panel, sizesKg: slices.Clone(tradeSizesKg), usedShare: usualUsedShare}
	var shares []float64
	for i := range sites {
		a := &sites[i].account
		for _, lot := range a.Bank() {
			if !slices.Contains(h.sizesKg, lot.Kg) {
				h.sizesKg = append(h.sizesKg, lot.Kg)
			}
		}
		cycles := h.cyclesKg(a)
		cyclesKg = append(cyclesKg, cycles)
		if len(cycles) >= leastCycles && a.CapacityKg() > 0 {
			shares = append(shares, daily.Quantile(cycles, 0.5)/a.CapacityKg())
		}
	}
	if len(shares) >= leastPeers {
		slices.Sort(shares)
		h.usedShare = daily.Quantile(shares, 0.5)
	}
	return h, cyclesKg
}

// cyclesKg returns the gas read in each of a site's last cycles of one bank, sorted.
func (h habits) cyclesKg(a *account) (cycles []float64) {
	for to := a.lastRecorded; len(cycles) < habitCycles; {
		from := a.LastReplaced(to - 1)
		if from < h.panel.First || a.SwappedBoth(a.SwapOn(from)) {
			break
		}
		kg, read := h.readKg(a, from, to)
		if !read {
			break
		}
		cycles = append(cycles, kg)
		to = from
	}
	slices.Sort(cycles)
	return cycles
}

// readKg returns the gas that the readings put between two days, and whether they cover nearly all of them.
func (h habits) readKg(a *account, from, to civil.Date) (kg float64, read bool) {
	const leastCovered = 0.9
	first, end := h.panel.Day(from), h.panel.Day(to)
	var days, meterDays int
	for i := range a.meters {
		m := &a.meters[i]
		for day := from; day < to; day++ {
			if m.InService(day) {
				meterDays++
			}
		}
		spans := m.Spans
		at, _ := slices.BinarySearchFunc(spans, first+1, func(s daily.Span, day int) int { return s.To - day })
		for ; at < len(spans) && spans[at].From < end; at++ {
			inside := min(spans[at].To, end) - max(spans[at].From, first)
			kg += spans[at].Rate() * float64(inside) / a.m3PerKg
			days += inside
		}
	}
	return kg, meterDays > 0 && float64(days) >= leastCovered*float64(meterDays)
}

// smallerKg returns the bank that a site's cycles suggest, or 0 if they fit what
// it is taken to hold or the last replacement gives the size of its cylinders.
func (h habits) smallerKg(a *account, cycles []float64) float64 {
	if len(cycles) < leastCycles || a.guessed() || a.latest().CylinderKg > 0 {
		return 0
	}
	currentKg, _ := h.readKg(a, max(a.lastRecorded, h.panel.First), a.asOf)
	mostKg := max(slices.Max(cycles), currentKg)
	mostShare := smallerShare
	if len(cycles) < clearCycles {
		mostShare = muchSmallerShare
	}
	banksKg := slices.DeleteFunc(h.otherBanksKg(a), func(kg float64) bool {
		tooLarge := kg > mostShare*a.bankKgAfter(a.latest())
		littleUsed := daily.Quantile(cycles, 0.5) < habitShare*h.usedShare*kg
		// Over half of the row's bank is also what early visits use, so no cycle may have emptied it.
		likeEarlyVisits := kg > muchSmallerShare*a.bankKgAfter(a.latest()) && slices.Max(cycles) > kg
		return tooLarge || littleUsed || likeEarlyVisits || mostKg > overdrawShare*kg
	})
	if len(banksKg) == 0 {
		return 0
	}
	// The smallest that no cycle overdrew, or else the one that was overdrawn least.
	slices.Sort(banksKg)
	enough, _ := slices.BinarySearch(banksKg, mostKg)
	return banksKg[min(enough, len(banksKg)-1)]
}

// otherBanksKg returns the banks that a site may have had: with cylinders of another
// size, with one of another size, or with fewer unless the last replacement gives their number.
func (h habits) otherBanksKg(a *account) (banksKg []float64) {
	bankKg := a.bankKgAfter(a.latest())
	for _, kg := range h.sizesKg {
		banksKg = append(banksKg, bankKg*kg/a.CylinderKg, bankKg-a.CylinderKg+kg)
	}
	for count := 1; count < a.Cylinders && a.latest().Cylinders == 0; count++ {
		banksKg = append(banksKg, a.CylinderKg*float64(count))
	}
	return banksKg
}
