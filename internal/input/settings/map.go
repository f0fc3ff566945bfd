package settings

import (
	"cmp"
	"net/url"
	"regexp"
	"strings"
)

// Map says where the streets under the desk's map come from. With no TileURL it has none.
type Map struct {
	TileURL     string `yaml:"tile_url"` // with {z}, {x} and {y} for a tile's zoom, column and row
	Attribution string `yaml:"attribution"`
	MaxZoom     int    `yaml:"max_zoom"` // the deepest that the service has
}

const (
	usualMaxZoom = 18
	deepestZoom  = 22
)

// plainHost matches a host that can stand in a content security policy.
var plainHost = regexp.MustCompile(`^[A-Za-z0-9.-]+(:\d+)?$`)

// Origin returns the scheme and host of the tiles, or nothing if TileURL is not a plain web address.
func (m Map) Origin() string {
	u, err := url.Parse(m.TileURL)
	if err != nil || u.User != nil || !plainHost.MatchString(u.Host) || u.Scheme != "http" && u.Scheme != "https" {
		return ""
	}
	return u.Scheme + "://" + u.Host
}

func (d *decoder) checkMap(m *Map) {
	if m.TileURL == "" {
		return
	}
	namesTile := strings.Contains(m.TileURL, "{z}") && strings.Contains(m.TileURL, "{x}") && strings.Contains(m.TileURL, "{y}")
	if m.Origin() == "" || !namesTile {
		d.fail("map.tile_url", "must be the address of a tile on one host, with {z}, {x} and {y}", `write one such as "https://tiles.example.com/{z}/{x}/{y}.png"`)
	}
	if strings.TrimSpace(m.Attribution) == "" {
		d.fail("map.attribution", "is missing", "add the credit that the tiles' terms ask for")
	}
	m.MaxZoom = cmp.Or(m.MaxZoom, usualMaxZoom)
	d.between("map.max_zoom", float64(m.MaxZoom), 1, deepestZoom)
}
