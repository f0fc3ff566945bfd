package entry

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/notice"
)

const fieldWrong notice.Kind = "entry_field_wrong"

// The limits lie within those of the input, so that no entry becomes a bad row.
const (
	// LongestNote is in characters.
	LongestNote   = 500
	longestName   = 200
	mostIndexes   = 200
	mostCylinders = 99
	mostIndexM3   = 1e9
	mostKg        = 10_000
	longestAway   = 366
)

var (
	idForm   = regexp.MustCompile(`^[A-Za-z0-9_-]{8,64}$`)
	bankForm = regexp.MustCompile(`^[1-9]\d{0,3}(\.\d{1,2})?x[1-9]\d?(\+[1-9]\d{0,3}(\.\d{1,2})?x[1-9]\d?){0,9}$`)

	firstDate, lastDate = civil.NewDate(1990, 1, 1), civil.NewDate(2099, 12, 31)
	kinds               = []Kind{Done, NotMade, FoundEmpty, NoGas, OnReserve, Away, Reading, Visit, Hold, OffRoad, Undo}
)

// Check returns a *fault.Error that names the first field which is missing or
// cannot be right. It does not know which customers, meters and trucks exist.
func (e Entry) Check() error {
	namesCustomer := e.Kind != OffRoad && e.Kind != Undo && e.Kind != Reading
	for _, field := range []struct {
		name  string
		sound bool
	}{
		{"id", idForm.MatchString(e.ID)},
		{"kind", slices.Contains(kinds, e.Kind)},
		{"date", e.Date >= firstDate && e.Date <= lastDate},
		{"customer_id", isName(e.CustomerID) || e.CustomerID == "" && !namesCustomer},
		{"truck_id", isName(e.TruckID) || e.TruckID == "" && e.Kind != OffRoad},
		{"time", e.Time >= 0 && e.Time < civil.EndOfDay},
		{"until", e.Until.IsZero() || e.Until >= e.Date && e.Until.Sub(e.Date) <= longestAway},
		{"index_m3", e.indexesSound()},
		{"cylinders", e.Cylinders >= 0 && e.Cylinders <= mostCylinders},
		{"cylinder_kg", within(e.CylinderKg, mostKg)},
		{"bank", e.Bank == "" || bankForm.MatchString(e.Bank)},
		{"left_kg", e.LeftKg == nil || within(*e.LeftKg, mostKg)},
		{"note", utf8.ValidString(e.Note) && utf8.RuneCountInString(e.Note) <= LongestNote},
		{"undoes", e.Kind != Undo || idForm.MatchString(e.Undoes)},
		{"by", isName(e.By)},
		{"at", !e.At.IsZero()},
	} {
		if !field.sound {
			return fault.New(fault.Fault{}.Saying(fieldWrong.With(notice.Fields{"field": field.name}), notice.Notice{}))
		}
	}
	return nil
}

func (e Entry) indexesSound() bool {
	seen := map[string]bool{}
	for _, index := range e.Indexes {
		if !isName(index.MeterID) || seen[index.MeterID] || !within(index.M3, mostIndexM3) {
			return false
		}
		seen[index.MeterID] = true
	}
	if e.Kind == Reading {
		return len(e.Indexes) == 1
	}
	return len(e.Indexes) <= mostIndexes
}

func within(value, most float64) bool { return value >= 0 && value <= most }

func isName(text string) bool {
	fits := utf8.ValidString(text) && utf8.RuneCountInString(text) <= longestName
	return fits && strings.TrimSpace(text) != "" && !strings.ContainsFunc(text, unicode.IsControl)
}
