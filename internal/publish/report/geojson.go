package report

import (
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

// geoJSON returns plan.geojson: depots, trips, stops and those left out, told
// apart by the property "kind". It is for programs, so it has no language.
func geoJSON(v *view, _ words.Language) ([]byte, error) {
	all := geojson.NewFeatureCollection()
	add := func(kind string, shape orb.Geometry, properties geojson.Properties) {
		feature := geojson.NewFeature(shape)
		properties["kind"], properties["date"] = kind, v.Date.String()
		feature.Properties = properties
		all.Append(feature)
	}
	for _, depot := range v.Depots {
		add("depot", lonLat(depot.At), geojson.Properties{"depot": depot.ID})
	}
	for _, r := range v.Rounds {
		var line orb.LineString
		for _, p := range r.line() {
			line = append(line, lonLat(p))
		}
		if len(line) > 1 {
			add("trip", line, r.properties())
		}
		for _, stop := range r.Visits {
			if stop.Site.Known {
				add("stop", lonLat(stop.Site.At), stop.properties())
			}
		}
	}
	for _, s := range slices.Concat(v.Urgent, v.Waiting) {
		if s.Known {
			p := s.properties()
			p["cause"], p["reason"], p["urgent"] = s.LeftOut.Cause, s.LeftOut.Reason, s.LeftOut.Urgent
			add("unplanned", lonLat(s.At), p)
		}
	}
	return all.MarshalJSON()
}

func lonLat(p geo.Point) orb.Point { return orb.Point{p.Lon, p.Lat} }

func (r *round) properties() geojson.Properties {
	return geojson.Properties{
		"depot": r.Depot, "truck": r.Truck, "trip": r.Number, "depart": r.Depart.String(), "return": r.Return.String(),
		"stops": len(r.Stops), "km": rounded(r.Km, 2), "load_kg": rounded(r.LoadKg, 1), "stroke": r.Colour,
	}
}

func (s *site) properties() geojson.Properties {
	return geojson.Properties{
		"customer_id": s.ID, "name": s.Name, "address": s.Address, "note": s.Note, "position": s.Placing.Exactness.String(),
		"remaining_kg": rounded(s.RemainingKg, 1), "risk": rounded(s.Risk, 3), "class": s.Class,
	}
}

func (s *visit) properties() geojson.Properties {
	p := s.Site.properties()
	p["truck"], p["trip"], p["stop"], p["arrival"] = s.Round.Truck, s.Round.Number, s.Number, s.Arrival.String()
	p["window"], p["cylinders"], p["cylinder_kg"], p["reason"] = s.Site.Hours(), s.Cylinders, s.CylinderKg, s.Reason
	return p
}
