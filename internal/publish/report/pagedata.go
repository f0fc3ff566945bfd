package report

import (
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/stock"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

// pageData is what the page's script reads. assets/data.js describes the same shapes.
type pageData struct {
	Date    civil.Date                           `json:"date"`
	Phrases map[words.Language]map[string]string `json:"phrases"`
	Depots  []place                              `json:"depots"`
	Places  []place                              `json:"places"`
	Trips   []tripData                           `json:"trips"`
	Sites   []siteData                           `json:"sites"`
}

// point is kilometres east and north of the map's origin.
type point [2]float64

type tripData struct {
	Truck  string  `json:"truck"`
	Number int     `json:"number"`
	Colour string  `json:"colour"`
	Line   []point `json:"line"`
}

type siteData struct {
	ID         string          `json:"id"`
	Name       string          `json:"name,omitempty"`
	Address    string          `json:"address,omitempty"`
	Note       string          `json:"note,omitempty"`
	Meters     []string        `json:"meters,omitempty"`
	At         point           `json:"at"`
	Position   string          `json:"position,omitempty"` // the phrase that says how exact a guessed one is
	FullKg     float64         `json:"full"`
	ReserveKg  float64         `json:"reserve,omitempty"`
	LeftKg     [3]float64      `json:"left"` // the 5% bound, the forecast, the 95% bound
	Risk       float64         `json:"risk"`
	Class      stock.Class     `json:"class"`
	EmptyOn    civil.Date      `json:"empty,omitempty"`
	ReadDays   *int            `json:"read,omitempty"`
	Smart      bool            `json:"smart,omitempty"`
	Guessed    bool            `json:"guessed,omitempty"`
	AssumedOn  civil.Date      `json:"assumed,omitempty"`
	NoGasSince civil.Date      `json:"noGas,omitempty"`
	Why        string          `json:"why"`
	ListedFor  civil.Date      `json:"listed,omitempty"`
	Visit      *visitData      `json:"visit,omitempty"`
	LeftOut    bool            `json:"leftOut,omitempty"`
	Urgent     bool            `json:"urgent,omitempty"`
	Flags      []plan.FlagKind `json:"flags,omitempty"`
}

type visitData struct {
	Trip    int         `json:"trip"`
	Number  int         `json:"number"`
	Arrival civil.Clock `json:"arrival"`
}

func newPageData(v *view) pageData {
	data := pageData{
		Date: v.Date, Phrases: map[words.Language]map[string]string{},
		Depots: []place{}, Trips: []tripData{}, Sites: []siteData{},
	}
	for _, l := range []words.Language{words.English, words.Japanese} {
		data.Phrases[l] = l.Patterns("why.", "cause.", "flag.", "class.", "list.", "gas.", "read.", "visit.", "head.", "position.")
	}
	for _, depot := range v.Depots {
		data.Depots = append(data.Depots, place{depot.ID, v.project(depot.At)})
	}
	for _, r := range v.Rounds {
		trip := tripData{r.Truck, r.Number, r.Colour, []point{}}
		for _, p := range r.line() {
			trip.Line = append(trip.Line, v.project(p))
		}
		data.Trips = append(data.Trips, trip)
	}
	for _, s := range v.Sites {
		data.Sites = append(data.Sites, s.data(v.project(s.At)))
	}
	data.Places = places(data.Sites)
	return data
}

// project places p, to the metre, on a flat map around the first depot.
func (v *view) project(p geo.Point) point {
	var origin geo.Point
	if len(v.Depots) > 0 {
		origin = v.Depots[0].At
	} else if len(v.Sites) > 0 {
		origin = v.Sites[0].At
	}
	eastKm, northKm := geo.Project(origin, p)
	return point{rounded(eastKm, 3), rounded(northKm, 3)}
}

func (s *site) data(at point) siteData {
	d := siteData{
		ID: s.ID, Name: s.Name, Address: s.Address, Note: s.Note, At: at, Position: s.positionKey(),
		FullKg: rounded(s.CapacityKg(), 1), ReserveKg: rounded(s.StandbyKg, 1),
		LeftKg: [3]float64{rounded(s.RemainingP05Kg, 1), rounded(s.RemainingKg, 2), rounded(s.RemainingP95Kg, 1)},
		Risk:   rounded(s.Risk, 3), Class: s.Class, EmptyOn: s.EmptyOn, Smart: s.Smart, Guessed: s.Guessed,
		Why: s.why(), ListedFor: s.ListedFor, Flags: s.Flags, AssumedOn: s.AssumedOn, NoGasSince: s.NoGasSince,
	}
	for _, m := range s.Meters {
		d.Meters = append(d.Meters, m.ID)
	}
	if !s.LastRead.IsZero() {
		d.ReadDays = new(s.date.Sub(s.LastRead))
	}
	if s.Visit != nil {
		d.Visit = &visitData{s.Visit.Round.Position, s.Visit.Number, s.Visit.Arrival}
	}
	if s.LeftOut != nil {
		d.LeftOut, d.Urgent = true, s.LeftOut.Urgent
		if !words.Has(d.Why) {
			d.Why = s.LeftOut.Reason
		}
	}
	return d
}
