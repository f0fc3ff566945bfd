package settings

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // a worker's image may have no zone files

	"go.yaml.in/yaml/v3"

	"github.com/lpgplan/lpgplan/internal/input/charset"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
)

// MaxBytes is the limit on a settings file: some ten thousand trucks.
const MaxBytes = 2 << 20

// Parse reads a settings file. Its error is a *fault.Error that lists every fault, by line.
func Parse(file string, data []byte) (Settings, error) {
	d := decoder{places: map[string]*yaml.Node{}, failed: map[string]bool{}}
	set := Settings{
		Timezone: "Asia/Tokyo", Language: "en", M3PerKg: 0.482, Workdays: civil.MondayToFriday, UsualTruckPriceMin: 15,
		Service: Service{StopMin: 6, CylinderMin: 2},
		Travel:  Travel{Provider: "straight", SpeedKmh: 30, Detour: 1.3, MaxSnapM: 1000},
	}
	if root := d.document(data); root != nil {
		d.into(&set, root)
		d.check(&set)
	}
	if len(d.faults) == 0 {
		return set, nil
	}
	slices.SortStableFunc(d.faults, func(a, b fault.Fault) int { return cmp.Compare(a.Row, b.Row) })
	if len(d.faults) == maxFaults {
		d.faults = append(d.faults, fault.Fault{Problem: fmt.Sprintf("the check stopped after %d faults", maxFaults), Remedy: "mend these, and check again"})
	}
	for i := range d.faults {
		d.faults[i].File = file
	}
	return Settings{}, &fault.Error{Faults: d.faults}
}

// Location returns the retailer's time zone, or UTC for settings that Parse has not checked.
func (s Settings) Location() *time.Location {
	zone, err := time.LoadLocation(s.Timezone)
	if err != nil {
		return time.UTC
	}
	return zone
}

var (
	// typed replaces what a word processor or a Japanese keyboard puts for YAML's own signs.
	typed      = strings.NewReplacer("\u3000", "  ", "\u00a0", " ", "\u200b", "", "\ufeff", "", "\x1a", "", "：", ": ", "“", `"`, "”", `"`)
	wideClock  = regexp.MustCompile(`([0-9０-９])：([0-9０-９])`)
	syntaxLine = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)
)

// document returns the file's one YAML document, or nil after a fault.
func (d *decoder) document(data []byte) *yaml.Node {
	if len(data) > MaxBytes {
		d.add(fault.Fault{Problem: fmt.Sprintf("the settings are larger than %d MiB", MaxBytes>>20), Remedy: "check that this is the right file"})
		return nil
	}
	text, err := charset.Decode(data)
	if err != nil {
		d.add(fault.Fault{Problem: "the text's encoding cannot be told", Remedy: "save the file as UTF-8"})
		return nil
	}
	documents := yaml.NewDecoder(bytes.NewBufferString(typed.Replace(wideClock.ReplaceAllString(string(text), "$1:$2"))))
	var root *yaml.Node
	for {
		var next yaml.Node
		switch err := documents.Decode(&next); {
		case errors.Is(err, io.EOF):
			return cmp.Or(root, &yaml.Node{Kind: yaml.MappingNode})
		case err != nil:
			d.add(syntaxFault(err))
			return nil
		case len(next.Content) == 0 || isNull(next.Content[0]):
		case root != nil:
			d.add(fault.Fault{Row: next.Line, Problem: "a second document starts here", Remedy: "remove the line ---"})
			return nil
		default:
			root = next.Content[0]
		}
	}
}

func syntaxFault(err error) fault.Fault {
	f := fault.Fault{
		Problem: "this is not YAML: " + syntaxLine.ReplaceAllString(err.Error(), ""),
		Remedy:  "indent with spaces, not tabs, put a space after each colon, and close every bracket and quotation mark",
	}
	if m := syntaxLine.FindStringSubmatch(err.Error()); m != nil {
		f.Row, _ = strconv.Atoi(m[1]) // no line is row 0
	}
	return f
}
