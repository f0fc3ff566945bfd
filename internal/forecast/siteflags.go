package forecast

import (
	"github.com/lpgplan/lpgplan/internal/forecast/daily"
	"github.com/lpgplan/lpgplan/internal/forecast/pooled"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
)

const (
	noReplacement    notice.Kind = "no_replacement"
	usedMoreThanHeld notice.Kind = "used_more_than_held"
)

// swapMargin is how many times a site's gas must have been read before a swap
// is suspected: cylinders and the m3 in a kg are not exact.
const swapMargin = 1.2

func (a *account) notices() []plan.Flag {
	if a.doubtKg == 0 || !a.ActiveTo.IsZero() && a.ActiveTo < a.date {
		return nil
	}
	return []plan.Flag{plan.NewFlag(plan.FlagNoReplacement, a.ID, "", noReplacement.With(notice.Fields{
		"customer": a.ID, "kg": notice.Decimal(a.openingKg, 0), "date": a.asOf.String(),
	}))}
}

// useNotices names what is odd about the use of an active site.
func (a *account) useNotices(panel *daily.Panel, site daily.Site, paths []pooled.Path) []plan.Flag {
	if !a.Active(a.asOf) {
		return nil
	}
	flags := useFlags(panel, site, paths)
	var readKg float64
	for _, m := range panel.Meters[site.From:site.To] {
		for _, s := range m.Spans {
			if s.From >= panel.Day(a.since) {
				readKg += s.M3 / a.m3PerKg
			}
		}
	}
	if heldKg := a.CapacityKg() + a.ReserveKg(); readKg > swapMargin*heldKg {
		flags = append(flags, plan.NewFlag(plan.FlagUnrecordedSwap, a.ID, "", usedMoreThanHeld.With(notice.Fields{
			"customer": a.ID, "used": notice.Decimal(readKg, 0), "date": a.since.String(), "held": notice.Decimal(heldKg, 0),
		})))
	}
	return flags
}
