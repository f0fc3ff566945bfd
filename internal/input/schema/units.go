package schema

import (
	"regexp"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/cell"
)

// Unit converts a figure to its column's own unit.
type Unit struct {
	// Name is how the unit is usually written.
	Name          string
	scale, offset float64
	// byWeight says that the scale gives kilograms of gas, which the settings turn into cubic metres.
	byWeight  bool
	spellings string // as cell.Key gives them
}

// Convert returns a figure in the column's own unit.
func (u *Unit) Convert(figure, m3PerKg float64) float64 {
	figure = (figure + u.offset) * u.scale
	if u.byWeight {
		figure *= m3PerKg
	}
	return figure
}

// Own reports whether it is the column's own unit.
func (u *Unit) Own() bool { return u.scale == 1 && u.offset == 0 && !u.byWeight }

// Propane's gross heating value, by which gas is billed, and its density as a liquid.
const (
	mjPerKg          = 50.3
	kgPerLiquidLitre = 0.51
	m3PerCubicFoot   = 0.0283168
)

// Litres are taken to be of gas, as a meter counts them. Litres of liquid hold some 250 times as much.
var Litres = &Unit{Name: "L", scale: 1e-3, spellings: "l litre litres liter liters リットル"}

var (
	gasUnits = []*Unit{
		{Name: "m3", scale: 1, spellings: "m3 nm3 cbm 立方メートル 立米"},
		{Name: "kg", scale: 1, byWeight: true, spellings: "kg キロ"},
		{Name: "kWh", scale: 3.6 / mjPerKg, byWeight: true, spellings: "kwh"},
		{Name: "MWh", scale: 3600 / mjPerKg, byWeight: true, spellings: "mwh"},
		{Name: "therm", scale: 105.506 / mjPerKg, byWeight: true, spellings: "therm therms"},
		{Name: "MJ", scale: 1 / mjPerKg, byWeight: true, spellings: "mj"},
		{Name: "lb", scale: 0.45359237, byWeight: true, spellings: "lb lbs"},
		{Name: "L gas", scale: 1e-3, spellings: "lgas litresgas litresofgas dm3 l気体"},
		{Name: "L liquid", scale: kgPerLiquidLitre, byWeight: true, spellings: "lliquid litresliquid litresofliquid l液 l液体"},
		Litres,
		{Name: "ft3", scale: m3PerCubicFoot, spellings: "ft3 cf cuft"},
		{Name: "ccf", scale: 100 * m3PerCubicFoot, spellings: "ccf"},
		{Name: "1000 m3", scale: 1000, spellings: "1000m3 千m3"},
		{Name: "0.1 m3", scale: 0.1, spellings: "01m3 100l"},
		{Name: "0.01 m3", scale: 0.01, spellings: "001m3 10l"},
		{Name: "0.001 m3", scale: 0.001, spellings: "0001m3"},
	}
	temperatureUnits = []*Unit{
		{Name: "°C", scale: 1, spellings: "c degc celsius 度 度c 摂氏"},
		{Name: "°F", scale: 5.0 / 9, offset: -32, spellings: "f degf fahrenheit 華氏"},
		{Name: "K", scale: 1, offset: -273.15, spellings: "k kelvin"},
		{Name: "0.1 °C", scale: 0.1, spellings: "01c"},
	}
	timeUnits = []*Unit{
		{Name: "min", scale: 1, spellings: "min mins minutes 分"},
		{Name: "h", scale: 60, spellings: "h hr hours 時間"},
		{Name: "s", scale: 1.0 / 60, spellings: "s sec seconds 秒"},
	}
	weightUnits = []*Unit{{Name: "kg", scale: 1, spellings: "kg キロ"}}

	unitsOf = [NumColumns][]*Unit{
		IndexM3: gasUnits, UsageM3: gasUnits, NewIndexM3: gasUnits,
		TempC: temperatureUnits, MaxTempC: temperatureUnits, MinTempC: temperatureUnits,
		ServiceMin: timeUnits, CylinderKg: weightUnits, LeftKg: weightUnits,
	}
	// stems name a column only with a unit after them: pandas heads its row numbers "index".
	stems = [NumColumns]string{IndexM3: "index reading", UsageM3: "use gas volume", ServiceMin: "service servicetime", LeftKg: "left"}

	// remarks may stand in brackets after any header, and leave its meaning as it is. 指針(前回) has none.
	remarks = strings.Fields("deg degrees 度 本 桁 分 min 日 days hhmm yyyymmdd 西暦 必須 任意 required optional yesno wgs84 世界測地系 jst")
)

// HasUnits reports whether the column's figures are converted from the unit that they come with.
func (c Column) HasUnits() bool { return unitsOf[c] != nil }

// Units returns the names of the units in which a column may be given.
func (c Column) Units() (names []string) {
	for _, u := range unitsOf[c] {
		names = append(names, u.Name)
	}
	return names
}

// Unit returns the column's unit of that spelling, or nil.
func (c Column) Unit(text string) *Unit {
	key := cell.Key(text)
	for _, period := range []string{"", "日", "day", "d", "月", "month", "週", "week"} {
		for _, u := range unitsOf[c] {
			if bare, found := strings.CutSuffix(key, period); found && slices.Contains(strings.Fields(u.spellings), bare) {
				return u
			}
		}
	}
	return nil
}

// IsUnit reports whether a cell holds a unit or a remark on a header, and nothing else.
func IsUnit(text string) bool {
	key := cell.Key(text)
	if key == "" { // as ° and ○/× are
		return strings.ContainsAny(text, "°○-")
	}
	return slices.Contains(remarks, key) ||
		slices.ContainsFunc([]Column{UsageM3, TempC, ServiceMin}, func(c Column) bool { return c.Unit(text) != nil })
}

var titleUnits = []*regexp.Regexp{regexp.MustCompile(`(?i)(?:単位|\bunits?\b|\bin\b)[ :=は]*([^\s),。で]+)`), regexp.MustCompile(`[(\[]([^()\[\]]+)[)\]]`)}

// UnitIn returns the column's unit that a title names, as 単位:kg does, or nil.
func (c Column) UnitIn(title string) *Unit {
	for _, form := range titleUnits {
		for _, m := range form.FindAllStringSubmatch(cell.Narrow(title), -1) {
			if unit := c.Unit(m[1]); unit != nil {
				return unit
			}
		}
	}
	return nil
}
