package plan

import "github.com/lpgplan/lpgplan/internal/model/civil"

// Foretold is one depot's part of a coming day, before rounding. The next plan's figures lean on it.
type Foretold struct {
	Date   civil.Date         `json:"date"`
	Depot  string             `json:"depot"`
	Stops  float64            `json:"stops"`
	LoadKg float64            `json:"load_kg"`
	BySize map[string]float64 `json:"by_size"`
}

// Foretold returns what the plan expects of a depot's coming days, in order.
func (p *Plan) Foretold(depot string) (days []Foretold) {
	for _, day := range p.Coming {
		for _, part := range day.ByDepot {
			if part.Depot == depot {
				days = append(days, part)
			}
		}
	}
	return days
}
