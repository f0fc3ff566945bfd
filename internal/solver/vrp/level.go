package vrp

// Level asks for one day's stops to add up to a target of Effort, over all its
// vehicles. A difference x costs Weight x², and beyond Band it grows no steeper.
//
// Effort belongs to the stop and not to its route, so that a day cannot reach
// its target by driving about.
type Level struct {
	Day          int
	Target, Band int
	Weight       float64
}

// Cost is that of a day whose stops have so much effort.
func (l *Level) Cost(effort int) float64 {
	off := max(effort-l.Target, l.Target-effort)
	inBand := min(off, l.Band)
	return l.Weight * float64(inBand) * float64(2*off-inBand)
}

// Slope is what one more unit of effort costs on a day that has so much.
func (l *Level) Slope(effort int) float64 {
	return 2 * l.Weight * float64(min(max(effort-l.Target, -l.Band), l.Band))
}

// LevelCost is what the problem's Levels charge for a set of routes.
func (p *Problem) LevelCost(routes []Route) float64 {
	cost := 0.0
	for _, level := range p.Levels {
		effort := 0
		for _, r := range routes {
			if p.Vehicles[r.Vehicle].Day == level.Day {
				effort += r.Effort
			}
		}
		cost += level.Cost(effort)
	}
	return cost
}

// noLevel marks a vehicle whose day has no Level.
const noLevel = -1

func (m *model) addLevels(p *Problem) {
	m.levels = p.Levels
	for k, l := range p.Levels {
		for i := range p.Vehicles {
			if p.Vehicles[i].Day == l.Day {
				m.vehicles[i].level = k
			}
		}
	}
}

// addEffort adds to the day of a route, if it is one and its day has a level.
func (s *state) addEffort(index, extra int) {
	if index != unserved && s.vehicles[index].level != noLevel {
		s.effort[s.vehicles[index].level] += extra
	}
}

// levelChange is what the level of a day gains with extra effort, which may be negative.
func (s *state) levelChange(index, extra int) float64 {
	if index == noLevel {
		return 0
	}
	l, effort := &s.levels[index], s.effort[index]
	return l.Cost(effort+extra) - l.Cost(effort)
}
