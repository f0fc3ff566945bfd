package retailer

import "github.com/lpgplan/lpgplan/internal/model/civil"

// Records is what the input holds on one depot, typed and checked but with
// the readings still as they were reported.
type Records struct {
	Depot     Depot
	Customers []Customer // sorted by ID
	Meters    []Meter    // sorted by ID
	Weather   []Weather  // sorted by date, then by issue
}

// Meter is a gas meter with its readings.
type Meter struct {
	ID         string
	CustomerID string
	Smart      bool
	Digits     int        // whole digits on the dial; 0 when not known
	Fitted     civil.Date // first day in use, if known
	Removed    civil.Date // last day in use, if there is one
	Readings   []Reading  // sorted by date and kind, at most one of each kind on a date
}

// ReadingKind says what a reading's figure is.
type ReadingKind uint8

// The kinds of reading. A changed meter has an Index, the old one's last, and
// a NewIndex, the new one's first, on the same date.
const (
	Index    ReadingKind = iota // the dial at the start of the date
	NewIndex                    // the dial of a meter fitted at the start of the date
	Usage                       // gas used during the date
)

// Reading is one figure reported for a meter.
type Reading struct {
	Date civil.Date
	Kind ReadingKind
	// Days is how many days from Date on a Usage covers. Zero means one.
	Days int16
	M3   float64
}

// Weather is a day's mean temperature, observed or forecast.
type Weather struct {
	Date   civil.Date
	Issued civil.Date // zero for an observation
	TempC  float64
}

// Snapshot is all that a plan may know of one depot on the day AsOf.
type Snapshot struct {
	Depot Depot
	AsOf  civil.Date
	// Customers are sorted by ID. Their Replaced dates run up to AsOf, and
	// beyond it for stops of published plans that count as done.
	Customers []Customer
	Meters    []MeterUse // sorted by ID
	// Weather has observations before AsOf and forecasts issued up to it.
	Weather []Weather
}
