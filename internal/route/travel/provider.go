package travel

import (
	"cmp"
	"fmt"
	"net/url"
	"os"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/settings"
)

// provider is what sets one road service apart. Both speak OSRM's dialect.
type provider struct {
	name      string
	base      string
	tablePath string
	routePath string
	token     string
	traffic   bool  // its times depend on when one leaves
	unusable  error // why no request can be made

	limits
	routePoints int // in one request for geometry
	// The most requests for one matrix, beside the depot's legs: of all pairs, and of near pairs. Zero is no limit.
	mostRequests, mostNearRequests int
	// Requests allowed in a minute; zero is no limit.
	tablesPerMin, routesPerMin int
}

// limits bound the size of one request for a table.
type limits struct {
	sources, destinations, points int
	// nearSources is the most sources in a request for near pairs. Every source
	// is timed to the neighbours of them all, so more would waste more cells.
	nearSources int
}

func osrm(set settings.Travel) provider {
	profile := url.PathEscape(cmp.Or(set.Profile, "driving"))
	return provider{
		name: "OSRM", base: set.URL,
		tablePath: "table/v1/" + profile, routePath: "route/v1/" + profile,
		limits: limits{sources: 100, destinations: 100, points: 200, nearSources: 24}, routePoints: 100,
	}
}

func mapbox(set settings.Travel) provider {
	profile := url.PathEscape(strings.TrimPrefix(cmp.Or(set.Profile, "driving"), "mapbox/"))
	p := provider{
		name: "Mapbox", base: cmp.Or(set.URL, "https://api.mapbox.com"), token: strings.TrimSpace(os.Getenv(TokenVariable)),
		tablePath: "directions-matrix/v1/mapbox/" + profile, routePath: "directions/v5/mapbox/" + profile,
		limits: limits{sources: 12, destinations: 25, points: 25, nearSources: 4}, routePoints: 25,
		tablesPerMin: 60, routesPerMin: 300,
		mostRequests:     300, // five minutes, and some 47,000 billed elements
		mostNearRequests: 600, // enough for over 2,000 places
	}
	if profile == "driving-traffic" {
		p.limits = limits{sources: 5, destinations: 10, points: 10, nearSources: 4}
		p.traffic, p.tablesPerMin = true, 30
	}
	if p.token == "" {
		p.unusable = fmt.Errorf("%s is not set where the worker runs", TokenVariable)
	}
	return p
}
