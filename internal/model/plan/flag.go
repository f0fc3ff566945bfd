package plan

import "github.com/lpgplan/lpgplan/internal/model/notice"

// FlagKind says what a Flag is about, for programs and translation.
type FlagKind string

// The kinds of flag on a meter.
const (
	FlagFallingIndex  FlagKind = "falling_index"  // a reading was set aside
	FlagImplausible   FlagKind = "implausible"    // a reading was far too high, and set aside
	FlagNoReadings    FlagKind = "no_readings"    // use is taken from peers
	FlagSilentMeter   FlagKind = "silent_meter"   // a meter is long overdue
	FlagLeak          FlagKind = "leak"           // use jumped and stayed high
	FlagStuckMeter    FlagKind = "stuck_meter"    // no use where some is expected
	FlagOddReading    FlagKind = "odd_reading"    // one reading is far from what was expected, and may be wrong
	FlagLowUse        FlagKind = "low_use"        // use fell and stayed low: the meter may be missing gas
	FlagLongAbsence   FlagKind = "long_absence"   // no use is counted for half a year or more, and no smart meter would show any
	FlagUnitChange    FlagKind = "unit_change"    // the indexes come in another unit, and are converted
	FlagMeterReplaced FlagKind = "meter_replaced" // another meter seems to have taken its place, with no removal on record
)

// The kinds of flag on a site's cylinders.
const (
	FlagNoReplacement  FlagKind = "no_replacement"  // stock is a cautious guess
	FlagUnrecordedSwap FlagKind = "unrecorded_swap" // more gas was used than the site held
	FlagNoGas          FlagKind = "no_gas"          // the customer has called, and is owed a visit
	FlagMayBeDry       FlagKind = "may_be_dry"      // the meters stopped when the gas could have given out
	FlagSizeInDoubt    FlagKind = "size_in_doubt"   // the earlier cycles fit a smaller bank than the customer's row has
	FlagPhantomSwap    FlagKind = "phantom_swap"    // a recorded replacement may not have been made
	FlagGasMissing     FlagKind = "gas_missing"     // less gas was found than the meters account for
)

// Flag is something doubtful about one customer or meter.
type Flag struct {
	Kind       FlagKind `json:"kind"`
	CustomerID string   `json:"customer_id"`
	MeterID    string   `json:"meter_id,omitempty"`
	// Notice names the customer or meter, and Text is its English sentence.
	Text   string        `json:"text"`
	Notice notice.Notice `json:"notice,omitzero"`
	// DryDays is the days without gas that settling the doubt may be expected to prevent.
	DryDays float64 `json:"dry_days_at_stake,omitempty"`
}

// NewFlag returns a flag on a customer, or on one of its meters.
func NewFlag(kind FlagKind, customerID, meterID string, n notice.Notice) Flag {
	return Flag{Kind: kind, CustomerID: customerID, MeterID: meterID, Text: n.String(), Notice: n}
}

// Said returns the flag's notice, or its sentence if it was stored with that alone.
func (f Flag) Said() notice.Notice {
	if f.Notice.IsZero() {
		return notice.Verbatim(f.Text)
	}
	return f.Notice
}
