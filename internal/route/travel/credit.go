package travel

import "github.com/lpgplan/lpgplan/internal/input/settings"

// Credit names a source of the roads, in the words that it asks for, which stay the same in every language.
type Credit struct{ Text, URL string }

// Credits returns what must stand beside a map of a service's roads. Straight lines need none.
func Credits(set settings.Travel) []Credit {
	openStreetMap := Credit{"© OpenStreetMap contributors", "https://www.openstreetmap.org/copyright"}
	switch set.Provider {
	case "osrm":
		return []Credit{openStreetMap}
	case "mapbox":
		return []Credit{
			{"© Mapbox", "https://www.mapbox.com/about/maps/"},
			openStreetMap,
			{"Improve this map", "https://www.mapbox.com/map-feedback/"},
		}
	}
	return nil
}
