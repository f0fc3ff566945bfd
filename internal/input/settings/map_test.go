package settings

import (
	"strings"
	"testing"
)

func TestTilesNeedOnePlainHostAndTheirCredit(t *testing.T) {
	for line, want := range map[string]string{
		`{tile_url: "https://t.example.com/{z}/{x}/{y}.png?key=1", attribution: "© Somebody"}`: "",
		`{tile_url: "https://t.example.com/{z}/{x}/{y}.png"}`:                                  "map.attribution",
		`{tile_url: "https://t.example.com/{z}/{x}.png", attribution: a}`:                      "map.tile_url",
		`{tile_url: "https://{s}.example.com/{z}/{x}/{y}.png", attribution: a}`:                "map.tile_url",
		`{tile_url: "https://a;script-src/{z}/{x}/{y}.png", attribution: a}`:                   "map.tile_url",
		`{tile_url: "javascript:{z}{x}{y}", attribution: a}`:                                   "map.tile_url",
		`{tile_url: "https://t.example.com/{z}/{x}/{y}", attribution: a, max_zoom: 40}`:        "map.max_zoom",
	} {
		set, err := Parse(FileName, []byte(Template+"map: "+line+"\n"))
		switch {
		case want == "" && (err != nil || set.Map.Origin() != "https://t.example.com" || set.Map.MaxZoom != usualMaxZoom):
			t.Errorf("%s gave %+v, %v", line, set.Map, err)
		case want != "" && (err == nil || !strings.Contains(err.Error(), want)):
			t.Errorf("%s gave %v, want a fault in %s", line, err, want)
		}
	}
}
