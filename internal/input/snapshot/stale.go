package snapshot

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	feedLate      notice.Kind = "feed_late"
	feedFrozen    notice.Kind = "feed_frozen"
	roundsOverdue notice.Kind = "rounds_overdue"
	nothingRead   notice.Kind = "nothing_read"
)

// overdueRounds is how many of the usual gaps between readings may pass with
// no meter read at all.
const overdueRounds = 1.5

// frozenShare of the meters must still be sending placeholders for the feed to count as stopped.
const frozenShare = 0.02

// Stale returns a warning when the feed of readings seems to have stopped:
// it is sending placeholders, last night's did not come for most smart meters or,
// where there are none, no meter has been read for well over a round. Otherwise it
// returns the zero Notice.
func Stale(snap *retailer.Snapshot) notice.Notice {
	var (
		smartRead []civil.Date
		frozen    []civil.Date
		rounds    []int
		newest    civil.Date
		active    int
	)
	for i := range snap.Meters {
		m := &snap.Meters[i]
		if c := customerOf(snap, m.CustomerID); c == nil || !c.Active(snap.AsOf) || !m.InService(snap.AsOf) {
			continue
		}
		active++
		if !m.FrozenSince.IsZero() {
			frozen = append(frozen, m.FrozenSince)
		}
		switch {
		case len(m.Use) == 0:
		case m.Smart:
			smartRead = append(smartRead, m.LastRead())
		default:
			newest, rounds = max(newest, m.LastRead()), append(rounds, m.Use[len(m.Use)-1].Days())
		}
	}
	switch {
	case len(frozen) >= outageMeters && float64(len(frozen)) >= frozenShare*float64(active):
		slices.Sort(frozen)
		return feedFrozen.With(notice.Fields{
			"frozen": notice.Int(len(frozen)), "all": notice.Int(active), "date": frozen[len(frozen)/2].String(),
		})
	case len(smartRead) > 0:
		return staleFeed(smartRead, snap.AsOf)
	case len(rounds) > 0:
		return staleRounds(rounds, newest, snap.AsOf)
	case active > 0:
		return nothingRead.With(notice.Fields{"date": snap.AsOf.String()})
	}
	return notice.Notice{}
}

func staleFeed(lastRead []civil.Date, asOf civil.Date) notice.Notice {
	slices.Sort(lastRead)
	late, _ := slices.BinarySearch(lastRead, asOf)
	if 2*late <= len(lastRead) {
		return notice.Notice{}
	}
	return feedLate.With(notice.Fields{
		"date": asOf.String(), "late": notice.Int(late), "all": notice.Int(len(lastRead)), "last": lastRead[len(lastRead)/2].String(),
	})
}

func staleRounds(rounds []int, newest, asOf civil.Date) notice.Notice {
	slices.Sort(rounds)
	days := asOf.Sub(newest)
	if days <= newsDays || float64(days) <= overdueRounds*float64(rounds[len(rounds)/2]) {
		return notice.Notice{}
	}
	return roundsOverdue.With(notice.Fields{"days": notice.Int(days), "last": newest.String()})
}
