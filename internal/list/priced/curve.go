package priced

import "math"

const (
	// answerVisits is the possible visits within which a customer with no gas has called and been served.
	answerVisits = 3
	// needlessBack is how much dearer gas is that comes back before a full standby bank is begun. Such a
	// site has a whole cycle in which to meet a passing truck, so an early visit seldom saves the detour that it seems to.
	needlessBack = 0.7
)

// curve is what one of a site's coming visits costs on each calendar day from the delivery date.
type curve struct {
	*site
	// addedKg is the gas that the visits before this one will have brought.
	addedKg float64
	// dryMin is the price of the days without gas expected before each day.
	dryMin []float64
	// missedShare is the chance that a planned stop is not made.
	missedShare float64
}

func (s *site) newCurve(addedKg, missedShare float64, p Params) *curve {
	days := len(s.open)
	v := &curve{site: s, addedKg: addedKg, dryMin: make([]float64, days), missedShare: missedShare}
	var dryAtVisits []float64 // the chance of having no gas on the morning of each possible visit
	dryChance := s.below(0, -addedKg)
	for d := range days - 1 {
		if s.open[d] {
			dryAtVisits = append(dryAtVisits, dryChance)
		}
		dryChance = s.below(d+1, -addedKg)
		share := dryChance
		if answered := len(dryAtVisits) - 1 - answerVisits; answered >= 0 {
			share = max(share-dryAtVisits[answered], 0)
		}
		if p.ReserveDayShare > 0 {
			onReserve := s.below(d+1, s.Outlook.ReserveKg-addedKg) - dryChance
			share += p.ReserveDayShare * onReserve
		}
		v.dryMin[d+1] = v.dryMin[d]
		if s.Customer.Active(s.first.Add(d)) {
			v.dryMin[d+1] += s.dryDayMin * share
		}
	}
	return v
}

// stake returns the price of the dry days that passing over day d adds.
func (v *curve) stake(d int) float64 { return v.dryMin[v.next(d)] - v.dryMin[d] }

// on returns what a swap planned for day d costs, its own work aside: the dry
// days until then and after it if it is missed, the safety used up, and the gas
// sent back, less the later visits that a second bank saves.
func (v *curve) on(d int, w *swap) float64 {
	gasMin := 0.0
	for _, kg := range v.likelyKg(d) {
		gasMin += v.finding(kg+v.addedKg, w) / float64(len(fifths))
	}
	return v.dryMin[d] + v.missedShare*v.stake(d) + gasMin
}

// finding returns what a swap costs, besides work and dry days, when it finds so much gas.
func (v *curve) finding(gasKg float64, w *swap) float64 {
	secondBankKg := w.visited.CapacityKg() - v.Customer.CapacityKg()
	backKg := v.backKg(w, gasKg)
	if !w.both {
		backKg *= 1 + needlessBack*min(v.Customer.ReserveKg()/v.Customer.CapacityKg(), 1)
	}
	return v.safetyUsed(gasKg) + v.minPerKg*(backKg-secondBankKg)
}

// afterAll returns the whole cost of a visit after the last day that is covered, and the swap that it makes.
func (v *curve) afterAll() (costMin float64, best *swap) {
	last := len(v.dryMin) - 1
	if v.leaving {
		return v.dryMin[last], &swap{visited: v.Customer}
	}
	costMin = math.Inf(1)
	for k := range v.swaps {
		w, foundKg := &v.swaps[k], v.marginKg()
		if !w.both {
			foundKg = max(foundKg, v.Customer.ReserveKg())
		}
		foundKg = min(foundKg, v.gasKg[last]+v.addedKg)
		if total := v.dryMin[last] + w.costMin + v.finding(foundKg, w); total < costMin {
			costMin, best = total, w
		}
	}
	return costMin, best
}

// option is a day and a swap for a visit.
type option struct {
	day     int // from the delivery date; the curve's length stands for any later day
	swap    *swap
	costMin float64 // with the swap's long-run cost
}

// options returns every way to make the visit, by day.
func (v *curve) options() []option {
	var all []option
	for d, open := range v.open {
		for k := 0; open && k < len(v.swaps); k++ {
			w := &v.swaps[k]
			all = append(all, option{day: d, swap: w, costMin: w.costMin + v.on(d, w)})
		}
	}
	costMin, w := v.afterAll()
	return append(all, option{day: len(v.open), swap: w, costMin: costMin})
}
