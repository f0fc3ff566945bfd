package priced

const (
	// mostSweeps bounds the passes over the visits, and settledMin is the saving of a pass, for each visit, at which they stop.
	mostSweeps = 200
	settledMin = 3e-5
	// lastDays is how many of the view's last days give the price of the days after it.
	lastDays = 5
)

// visit is a coming visit in the long view, shared out among the days that could have it.
type visit struct{ slots []slot }

// slot is one day and swap for a visit.
type slot struct {
	day              int // an index of calendar.prices
	swap             *swap
	costMin, workMin float64
	share            float64
}

// level shares the visits out among the days. With x(v,s) the share of visit v
// in its slot s, and W(d) the work that this puts on day d,
//
//	minimise  the sum of x(v,s) (cost of s)
//	          + the sum over days of the scarcity of each minute up to W(d)
//	          + evenWeight (W(d) - W(d-1))², from the last day on record,
//	such that each visit's shares add up to 1.
//
// That is convex, and a day's price is its slope in W(d). Each step moves a
// part of one visit from its dearest slot to its cheapest at those prices.
func (c *calendar) level(visits []*visit) {
	for d := range c.days {
		c.reprice(d)
	}
	for range mostSweeps {
		c.priceLaterDays()
		savedMin := 0.0
		for _, v := range visits {
			savedMin += c.shift(v)
		}
		if savedMin <= settledMin*float64(len(visits)) {
			return
		}
	}
}

// shift makes one step, and returns the least that it saved.
func (c *calendar) shift(v *visit) float64 {
	var from, to *slot
	var fromMin, toMin float64
	for k := range v.slots {
		s := &v.slots[k]
		costMin := s.costMin + c.premium(s.day)*s.workMin
		if to == nil || costMin < toMin {
			to, toMin = s, costMin
		}
		if s.share > 0 && (from == nil || costMin > fromMin) {
			from, fromMin = s, costMin
		}
	}
	savingMin := fromMin - toMin
	if savingMin <= 0 {
		return 0
	}
	share := from.share
	if curvature := c.curvature(from) + c.curvature(to); curvature > 0 {
		share = min(share, savingMin/curvature)
	}
	c.add(from, -share)
	c.add(to, share)
	return share * savingMin / 2
}

// curvature bounds how fast a slot's priced cost grows with its share, so that no step overshoots.
func (c *calendar) curvature(s *slot) float64 {
	if s.day == len(c.days) {
		return 0
	}
	const evenCurvature = 6 // 4 for the day itself, and 2 if the other slot is its neighbour
	return s.workMin * s.workMin * (evenCurvature*c.evenWeight + c.steepness(&c.days[s.day]))
}

func (c *calendar) add(s *slot, share float64) {
	s.share += share
	if s.day == len(c.days) {
		return
	}
	c.days[s.day].workMin += share * s.workMin
	for d := max(s.day-1, 0); d <= min(s.day+1, len(c.days)-1); d++ {
		c.reprice(d)
	}
}

func (c *calendar) reprice(d int) {
	workMin, aboveMin := c.days[d].workMin, 0.0 // above its neighbours
	if d > 0 {
		aboveMin += workMin - c.days[d-1].workMin
	} else if c.doneMin > 0 {
		aboveMin += workMin - c.doneMin
	}
	if d+1 < len(c.days) {
		aboveMin += workMin - c.days[d+1].workMin
	}
	c.prices[d] = c.scarcity(&c.days[d]) + 2*c.evenWeight*aboveMin
}

// priceLaterDays takes hours after the view to be as scarce as at its end, so that no work is put off for nothing.
func (c *calendar) priceLaterDays() {
	last := c.days[max(len(c.days)-lastDays, 0):]
	price := 0.0
	for d := range last {
		price += c.scarcity(&last[d]) / float64(len(last))
	}
	c.prices[len(c.days)] = price
}
