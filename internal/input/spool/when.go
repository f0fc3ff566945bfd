package spool

import (
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// The bounds of the dates that a When can hold.
var (
	FirstDate = civil.NewDate(1990, time.January, 1)
	LastDate  = civil.NewDate(2099, time.December, 31)
)

// When is a figure's date, its kind, and then its minute of the day or its number
// of days. It sorts in the order of a meter's readings.
type When uint32

const (
	kindBits, detailBits = 2, 12
	periodFlag           = 1 << (detailBits - 1)
	// LongestPeriod is the most days that a usage may cover.
	LongestPeriod = 400
)

// AtTime is for a figure of a date, at a time of day or at 00:00 if it has none.
func AtTime(date civil.Date, kind retailer.ReadingKind, clock civil.Clock) When {
	return (When(date-FirstDate)<<kindBits|When(kind))<<detailBits | When(clock/60)
}

// OverDays is for a usage that covers some days.
func OverDays(first civil.Date, days int) When {
	return AtTime(first, retailer.Usage, 0) | periodFlag | When(days)
}

// Later returns the same kind and time, so many days on.
func (w When) Later(days int) When { return w + When(days)<<(kindBits+detailBits) }

// slot is the same for the figures of one date and kind.
func (w When) slot() When                 { return w >> detailBits }
func (w When) date() civil.Date           { return FirstDate + civil.Date(w.slot()>>kindBits) }
func (w When) kind() retailer.ReadingKind { return retailer.ReadingKind(w.slot() & (1<<kindBits - 1)) }

// minute is 0 for a figure with no time.
func (w When) minute() int {
	if w&periodFlag != 0 {
		return 0
	}
	return int(w & (periodFlag - 1))
}

// days is 0 unless the row gave a period.
func (w When) days() int {
	if w&periodFlag == 0 {
		return 0
	}
	return int(w & (periodFlag - 1))
}
