package report

import (
	"fmt"
	"strings"

	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

// areaZoom is the scale at which a map shows about as much as a guessed position may be out by.
var areaZoom = map[retailer.Exactness]int{retailer.OnStreet: 17, retailer.InNeighbourhood: 15, retailer.InTown: 13}

// MapURL returns a link that a phone opens in its map. It holds the position and nothing else.
// For a guessed position it shows the area with no pin, so that nobody is led to the wrong door.
func (s *site) MapURL() string {
	if !s.Known {
		return ""
	}
	if zoom, isArea := areaZoom[s.Placing.Exactness]; isArea {
		return fmt.Sprintf("%s&center=%.4f,%.4f&zoom=%d", areaMap, s.At.Lat, s.At.Lon, zoom)
	}
	return fmt.Sprintf("https://www.google.com/maps/search/?api=1&query=%.6f,%.6f", s.At.Lat, s.At.Lon)
}

const areaMap = "https://www.google.com/maps/@?api=1&map_action=map"

// mapLabel returns the words for a link that MapURL made.
func mapLabel(l words.Language, url string) string {
	if strings.HasPrefix(url, areaMap) {
		return l.Say("position.area_map")
	}
	return l.Say("sheet.map")
}

// MapLabel returns the words for the site's link to a map.
func (s *site) MapLabel(l words.Language) string { return mapLabel(l, s.MapURL()) }

// positionKey returns the phrase that says how exact the site's position is, or nothing if the input gave it.
func (s *site) positionKey() string {
	if !s.PlacedByAddress() {
		return ""
	}
	return "position." + s.Placing.Exactness.String()
}

// Position says how exact the site's position is, or nothing if the input gave it.
func (s *site) Position(l words.Language) string { return l.Say(s.positionKey()) }
