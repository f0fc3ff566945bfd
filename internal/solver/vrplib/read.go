package vrplib

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/lpgplan/lpgplan/internal/solver/vrp"
)

// tenths is the scale of an instance given by coordinates.
const tenths = 10

// knownSections are those that Parse understands. Any other would change the problem.
var knownSections = []string{
	"NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DEMAND_SECTION", "TIME_WINDOW_SECTION", "SERVICE_TIME_SECTION",
	"RELEASE_TIME_SECTION", "VEHICLES_RELOAD_DEPOT_SECTION", "DEPOT_SECTION", "DISPLAY_DATA_SECTION",
}

// Read parses a .vrp file.
func Read(path string) (*Instance, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	in, err := Parse(string(text))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return in, nil
}

// Parse reads the text of a .vrp file.
func Parse(text string) (*Instance, error) {
	f, err := split(text)
	if err != nil {
		return nil, err
	}
	size := f.integer("DIMENSION", 0)
	if size < 1 || size > len(text) {
		return nil, errors.Join(f.err, errors.New("DIMENSION must give the number of nodes"))
	}
	in := &Instance{Scale: 1, Vehicles: min(size, f.integer("VEHICLES", size)), Capacity: f.integer("CAPACITY", math.MaxInt32)}
	_, in.Reloads = f.sections["VEHICLES_RELOAD_DEPOT_SECTION"]
	switch kind := f.keys["EDGE_WEIGHT_TYPE"]; kind {
	case "EUC_2D":
		in.Scale, in.Matrix = tenths, f.euclidean(size)
	case "EXPLICIT":
		in.Matrix = f.explicit(size)
	default:
		f.fail("EDGE_WEIGHT_TYPE is %q, want EUC_2D or EXPLICIT", kind)
	}
	if depots := f.sections["DEPOT_SECTION"]; slices.ContainsFunc(depots, func(d float64) bool { return d != 1 && d != -1 }) {
		f.fail("DEPOT_SECTION lists %v, but only node 1 can be the depot", depots)
	}
	in.Nodes = f.nodes(size, in.Scale)
	if f.err != nil {
		return nil, f.err
	}
	return in, nil
}

// file is the text cut into keys and sections. It keeps the first error met in them.
type file struct {
	keys     map[string]string
	sections map[string][]float64
	err      error
}

func split(text string) (*file, error) {
	f := &file{keys: map[string]string{}, sections: map[string][]float64{}}
	section := ""
	for i, line := range strings.Split(text, "\n") {
		key, value, isKey := strings.Cut(line, ":")
		switch key = strings.TrimSpace(key); {
		case key == "EOF":
			return f, nil
		case strings.HasSuffix(key, "_SECTION"):
			if !slices.Contains(knownSections, key) {
				return nil, fmt.Errorf("line %d: %s is not supported", i+1, key)
			}
			section, f.sections[key] = key, nil
		case isKey:
			section, f.keys[key] = "", strings.TrimSpace(value)
		default:
			for _, word := range strings.Fields(line) {
				x, err := strconv.ParseFloat(word, 64)
				if err != nil || section == "" || math.IsNaN(x) || math.IsInf(x, 0) {
					return nil, fmt.Errorf("line %d: %q is neither a key nor a number in a section", i+1, word)
				}
				f.sections[section] = append(f.sections[section], x)
			}
		}
	}
	return f, nil
}

func (f *file) fail(format string, args ...any) {
	if f.err == nil {
		f.err = fmt.Errorf(format, args...)
	}
}

func (f *file) integer(key string, missing int) int {
	text, given := f.keys[key]
	if !given {
		return missing
	}
	x, err := strconv.Atoi(text)
	if err != nil || x < 0 {
		f.fail("%s is %q, want a whole number", key, text)
	}
	return x
}

// table gives a section's values for each node, or nil if it is absent or bad.
func (f *file) table(section string, size, columns int) [][]float64 {
	values, given := f.sections[section]
	if !given {
		return nil
	}
	if len(values) != size*(columns+1) {
		f.fail("%s has %d numbers, want %d rows of %d", section, len(values), size, columns+1)
		return nil
	}
	rows := make([][]float64, size)
	for row := range slices.Chunk(values, columns+1) {
		node := int(row[0]) - 1
		if node < 0 || node >= size || rows[node] != nil {
			f.fail("%s: node %v is repeated or not in 1 to %d", section, row[0], size)
			return nil
		}
		rows[node] = row[1:]
	}
	return rows
}

// whole scales a value, which must then be a whole number.
func (f *file) whole(section string, x float64, scale int) int {
	const slip = 1e-6 // what scaling a decimal fraction can be off by
	scaled := x * float64(scale)
	if x < 0 || math.Abs(scaled-math.Round(scaled)) > slip {
		f.fail("%s: %v is negative or not a multiple of %v", section, x, 1/float64(scale))
	}
	return int(min(math.Round(scaled), vrp.MaxTime))
}

func (f *file) euclidean(size int) [][]int32 {
	points := f.table("NODE_COORD_SECTION", size, 2)
	if points == nil {
		f.fail("EUC_2D needs a NODE_COORD_SECTION")
	}
	matrix := make([][]int32, len(points))
	for a, p := range points {
		for _, q := range points {
			dx, dy := p[0]-q[0], p[1]-q[1]
			matrix[a] = append(matrix[a], int32(min(tenths*math.Sqrt(dx*dx+dy*dy), vrp.MaxTime)))
		}
	}
	return matrix
}

func (f *file) explicit(size int) [][]int32 {
	const section = "EDGE_WEIGHT_SECTION"
	values := f.sections[section]
	if format, given := f.keys["EDGE_WEIGHT_FORMAT"]; given && format != "FULL_MATRIX" || len(values) != size*size {
		f.fail("%s has %d numbers, want a FULL_MATRIX of %d by %d", section, len(values), size, size)
		return nil
	}
	flat := make([]int32, len(values))
	for i, x := range values {
		flat[i] = int32(f.whole(section, x, 1))
	}
	return slices.Collect(slices.Chunk(flat, size))
}

func (f *file) nodes(size, scale int) []Node {
	nodes := slices.Repeat([]Node{{Service: scale * f.integer("SERVICE_TIME", 0), Latest: vrp.MaxTime}}, size)
	for i, row := range f.table("DEMAND_SECTION", size, 1) {
		nodes[i].Demand = f.whole("DEMAND_SECTION", row[0], 1)
	}
	for i, row := range f.table("SERVICE_TIME_SECTION", size, 1) {
		nodes[i].Service = f.whole("SERVICE_TIME_SECTION", row[0], scale)
	}
	for i, row := range f.table("RELEASE_TIME_SECTION", size, 1) {
		nodes[i].Release = f.whole("RELEASE_TIME_SECTION", row[0], scale)
	}
	for i, row := range f.table("TIME_WINDOW_SECTION", size, 2) {
		nodes[i].Earliest = f.whole("TIME_WINDOW_SECTION", row[0], scale)
		nodes[i].Latest = f.whole("TIME_WINDOW_SECTION", row[1], scale)
	}
	nodes[0].Service = 0
	return nodes
}
