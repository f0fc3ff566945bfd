package cell

import (
	"regexp"
	"strconv"
	"strings"
)

var (
	compassWords = strings.NewReplacer("北緯", "n", "南緯", "s", "東経", "e", "西経", "w", ",", ".", "′", "'", "’", "'", "”", `"`)
	angleForm    = regexp.MustCompile(`^([nsew-]?) ?(\d{1,3}(?:\.\d+)?)(?:[度°o: ] ?(?:(\d{1,2}(?:\.\d+)?)(?:[分': ] ?(?:(\d{1,2}(?:\.\d+)?)(?:秒|"|'')?)?)?)?)? ?([nsew]?)$`)
)

// Angle reads degrees that are written with minutes and seconds or with a
// point of the compass, such as 35度42分44.3秒, 35°42'44.3"N or W 0.12.
func (v Value) Angle() (degrees float64, ok bool) {
	m := angleForm.FindStringSubmatch(compassWords.Replace(strings.ToLower(Narrow(v.Text))))
	if m == nil || m[1] != "" && m[5] != "" {
		return 0, false
	}
	parts, perDegree := m[2:5], 1.0
	for i, part := range parts {
		if part == "" {
			break
		}
		n, _ := strconv.ParseFloat(part, 64) // the form lets only numbers through
		if i > 0 && (n >= 60 || strings.Contains(parts[i-1], ".")) {
			return 0, false
		}
		degrees += n / perDegree
		perDegree *= 60
	}
	if strings.ContainsAny(m[1]+m[5], "sw-") {
		degrees = -degrees
	}
	return degrees, true
}
