package vrplib

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/lpgplan/lpgplan/internal/solver/vrp"
)

// Routes is a solution: each vehicle's customers in order, with 0 for a reload.
type Routes [][]int

// RoutesOf numbers the stops of the router's solution from 1.
func RoutesOf(s vrp.Solution) Routes {
	routes := make(Routes, len(s.Routes))
	for r, route := range s.Routes {
		for t, trip := range route.Trips {
			if t > 0 {
				routes[r] = append(routes[r], 0)
			}
			for _, visit := range trip.Visits {
				routes[r] = append(routes[r], visit.Stop+1)
			}
		}
	}
	return routes
}

// Format writes the routes and their cost in .sol form.
func (routes Routes) Format(cost float64) string {
	var text strings.Builder
	for r, route := range routes {
		fmt.Fprintf(&text, "Route #%d: %s\n", r+1, strings.Trim(fmt.Sprint(route), "[]"))
	}
	fmt.Fprintf(&text, "Cost: %s\n", strconv.FormatFloat(cost, 'f', -1, 64))
	return text.String()
}

// StatedCost is a distance as the published .sol files of the instance's kind
// state it: in tenths for multi-trip files, and otherwise in the file's units.
func (in *Instance) StatedCost(distance int) float64 {
	if in.Reloads {
		return float64(distance)
	}
	return float64(distance) / float64(in.Scale)
}

// ParseRoutes reads the routes of a .sol file and ignores its other lines.
func ParseRoutes(text string) (Routes, error) {
	var routes Routes
	for i, line := range strings.Split(text, "\n") {
		label, customers, _ := strings.Cut(line, ":")
		if !strings.HasPrefix(label, "Route") {
			continue
		}
		var route []int
		for _, word := range strings.Fields(customers) {
			c, err := strconv.Atoi(word)
			if err != nil {
				return nil, fmt.Errorf("line %d: %q is not a customer's number", i+1, word)
			}
			route = append(route, c)
		}
		routes = append(routes, route)
	}
	return routes, nil
}

// ReadBestKnown reads a bks.csv: each instance's best known cost, in the file's units.
func ReadBestKnown(r io.Reader) (map[string]float64, error) {
	rows, err := csv.NewReader(r).ReadAll()
	if err != nil || len(rows) == 0 {
		return nil, err
	}
	name, cost := slices.Index(rows[0], "instance"), slices.Index(rows[0], "cost")
	if name < 0 || cost < 0 {
		return nil, fmt.Errorf("the columns are %v, want instance and cost among them", rows[0])
	}
	best := map[string]float64{}
	for i, row := range rows[1:] {
		if best[row[name]], err = strconv.ParseFloat(row[cost], 64); err != nil {
			return nil, fmt.Errorf("row %d: cost %q is not a number", i+2, row[cost])
		}
	}
	return best, nil
}
