package travel

import (
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// departureOption asks Mapbox for the traffic expected at a time, in place of the present traffic.
const departureOption = "depart_at"

// On returns the service for a depot's delivery date. With a profile that knows
// traffic, it asks for that at the start of the first shift. It shares what s has been told.
func (s *Service) On(depot *retailer.Depot, date civil.Date) *Service {
	if s.roads == nil || !s.roads.traffic || len(depot.Trucks) == 0 {
		return s
	}
	first := civil.EndOfDay
	for _, truck := range depot.Trucks {
		first = min(first, truck.Shift.Start)
	}
	// Only the future can be asked about, so a past day takes the same day of a coming week.
	const margin = 30 * time.Minute // the requests take a while
	for date.At(first, s.zone).Before(time.Now().Add(margin)) {
		date += 7
	}
	dated := *s
	dated.departure = date.At(first, s.zone).UTC().Format(time.RFC3339)
	return &dated
}
