package snapshot

import (
	"fmt"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// overdueRounds is how many of the usual gaps between readings may pass with
// no meter read at all.
const overdueRounds = 1.5

// Stale returns a warning when the feed of readings seems to have stopped:
// last night's did not come for most smart meters or, where there are none,
// no meter has been read for well over a round. Otherwise it returns "".
func Stale(snap *retailer.Snapshot) string {
	var (
		smartRead []civil.Date
		roundDays []int
		newest    civil.Date
		active    int
	)
	for i := range snap.Meters {
		m := &snap.Meters[i]
		if c := customerOf(snap, m.CustomerID); c == nil || !c.Active(snap.AsOf) {
			continue
		}
		active++
		switch {
		case len(m.Use) == 0:
		case m.Smart:
			smartRead = append(smartRead, m.LastRead())
		default:
			newest, roundDays = max(newest, m.LastRead()), append(roundDays, m.Use[len(m.Use)-1].Days())
		}
	}
	switch {
	case len(smartRead) > 0:
		return staleFeed(smartRead, snap.AsOf)
	case len(roundDays) > 0:
		return staleRounds(roundDays, newest, snap.AsOf)
	case active > 0:
		return fmt.Sprintf("No meter has usable readings up to %s, so all use is a guess: check the readings table.", snap.AsOf)
	}
	return ""
}

func staleFeed(lastRead []civil.Date, asOf civil.Date) string {
	slices.Sort(lastRead)
	late, _ := slices.BinarySearch(lastRead, asOf)
	if 2*late <= len(lastRead) {
		return ""
	}
	return fmt.Sprintf("The readings due on %s did not come for %d of %d smart meters; most were last read on %s or before. Use since then is estimated: check the nightly feed.",
		asOf, late, len(lastRead), lastRead[len(lastRead)/2])
}

func staleRounds(roundDays []int, newest, asOf civil.Date) string {
	slices.Sort(roundDays)
	days := asOf.Sub(newest)
	if days <= newsDays || float64(days) <= overdueRounds*float64(roundDays[len(roundDays)/2]) {
		return ""
	}
	return fmt.Sprintf("No meter has been read for %d days, since %s. Use since then is estimated: check that new readings reach the readings table.", days, newest)
}
