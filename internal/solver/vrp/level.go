package vrp

import "math"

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
	off := math.Abs(float64(effort - l.Target))
	inBand := min(off, float64(l.Band))
	return l.Weight * inBand * (2*off - inBand)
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

// level is a Level with the vehicles of its day.
type level struct {
	Level
	vehicles []int
}

// noLevel marks a vehicle whose day has no Level.
const noLevel = -1

func (m *model) addLevels(p *Problem) {
	for k, l := range p.Levels {
		m.levels = append(m.levels, level{Level: l})
		for i := range p.Vehicles {
			if p.Vehicles[i].Day == l.Day {
				m.vehicles[i].level = k
				m.levels[k].vehicles = append(m.levels[k].vehicles, i)
			}
		}
	}
}

func (s *state) effortOn(l *level) int {
	effort := 0
	for _, v := range l.vehicles {
		effort += s.routes[v].effort
	}
	return effort
}

// levelCosts returns what the levels cost as the routes stand, and the part of it on days below their target.
func (s *state) levelCosts() (all, below float64) {
	for k := range s.levels {
		l := &s.levels[k]
		effort := s.effortOn(l)
		cost := l.Cost(effort)
		all += cost
		if effort < l.Target {
			below += cost
		}
	}
	return all, below
}

// levelChange is what the level of a day gains with extra effort, which may be negative.
func (s *state) levelChange(index, extra int) float64 {
	if index == noLevel {
		return 0
	}
	l := &s.levels[index]
	effort := s.effortOn(l)
	return l.Cost(effort+extra) - l.Cost(effort)
}
