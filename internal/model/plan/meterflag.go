package plan

// The kinds of flag that a meter's readings raise, beside those in flag.go.
const (
	FlagOddReading    FlagKind = "odd_reading"    // one reading is far from what was expected, and may be wrong
	FlagLowUse        FlagKind = "low_use"        // use fell and stayed low: the meter may be missing gas
	FlagLongAbsence   FlagKind = "long_absence"   // no use is counted for half a year or more, and no smart meter would show any
	FlagUnitChange    FlagKind = "unit_change"    // the indexes come in another unit, and are converted
	FlagMeterReplaced FlagKind = "meter_replaced" // another meter seems to have taken its place, with no removal on record
)
