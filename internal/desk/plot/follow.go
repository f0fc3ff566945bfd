package plot

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// dayOfUse is what passed a site's meters on a day, with each reading's gas spread evenly over its days.
type dayOfUse struct {
	day   civil.Date
	m3    float64
	known bool // for every meter in service
	read  bool // a reading closes the day
}

// dailyUse returns the days from first up to last, and without it.
func dailyUse(meters []retailer.MeterUse, first, last civil.Date) (days []dayOfUse) {
	for day := first; day < last; day++ {
		u, fitted, counted := dayOfUse{day: day}, 0, 0
		for i := range meters {
			m := &meters[i]
			at := slices.IndexFunc(m.Use, func(use retailer.Interval) bool { return use.From <= day && day < use.To })
			if at >= 0 {
				counted++
				u.m3 += m.Use[at].M3 / float64(m.Use[at].Days())
				u.read = u.read || m.Use[at].To == day+1
			}
			if at >= 0 || m.InService(day) {
				fitted++
			}
		}
		u.known = counted > 0 && counted == fitted
		days = append(days, u)
	}
	return days
}

// follow returns the last bank put in less the use since, for as long after each replacement as the use is known.
func follow(snap *retailer.Snapshot, use []dayOfUse) (levels []level) {
	customer := &snap.Customers[0]
	var (
		kg        float64
		following bool
	)
	for _, u := range append(slices.Clip(use), dayOfUse{day: snap.AsOf}) {
		if slices.Contains(customer.Replaced, u.day) {
			swap := customer.SwapOn(u.day)
			if kg = customer.PutKg(swap); customer.SwappedBoth(swap) {
				kg = customer.CapacityKg()
			}
			levels = append(levels, level{day: u.day, kg: kg, gap: !following})
			following = true
		}
		if following = following && u.known; following {
			kg -= u.m3 / snap.Depot.M3PerKg
			levels = append(levels, level{day: u.day + 1, kg: kg, read: u.read})
		}
	}
	return levels
}
