package pipeline

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
)

const (
	fleetShort     notice.Kind = "fleet_short"
	listFellBack   notice.Kind = "list_fell_back"
	routesFellBack notice.Kind = "routes_fell_back"
	cannotServe    notice.Kind = "cannot_serve"
	moreUnserved   notice.Kind = "more_unserved"
	moreInput      notice.Kind = "more_input"
)

// mostOfAKind is how many warnings of one kind are spelled out. The plan's
// flags and `lpgplan validate` have the rest.
const mostOfAKind = 10

// warnings lists what the dispatcher must know, the gravest first.
func (d *Day) warnings(a Answers, p *plan.Plan) []notice.Notice {
	return slices.Concat(
		grave(a.Leading),
		shortfalls(p),
		a.List.Notices,
		d.standbyLimit(a.List),
		fallbacks(a),
		roadWarnings(a),
		firstFew(d.unserved(a.ListRoads), moreUnserved),
		firstFew(a.OnInput, moreInput),
		doubts(a.Flags),
		methodLimits(a.Flags),
	)
}

func grave(notices []notice.Notice) []notice.Notice {
	marked := slices.Clone(notices)
	for i := range marked {
		marked[i].Grave = true
	}
	return marked
}

func shortfalls(p *plan.Plan) (all []notice.Notice) {
	if len(p.SetAside) > 0 {
		all = append(all, plan.RowsSetAside.With(notice.Fields{"count": notice.Int(len(p.SetAside))}))
	}
	if urgent := p.Totals().Urgent; urgent > 0 {
		all = append(all, plan.UrgentLeftOut.With(notice.Fields{"count": notice.Int(urgent)}))
	}
	if p.MissingTruckHours > 0 {
		all = append(all, fleetShort.With(notice.Fields{"hours": notice.Decimal(p.MissingTruckHours, 1)}))
	}
	return all
}

func fallbacks(a Answers) (all []notice.Notice) {
	if a.List.Failure != "" {
		all = append(all, listFellBack.With(notice.Fields{"failure": a.List.Failure}))
	}
	if a.Route.Failure != "" {
		all = append(all, routesFellBack.With(notice.Fields{"failure": a.Route.Failure}))
	}
	return all
}

// roadWarnings says once what the list's roads and the routes' both may say.
func roadWarnings(a Answers) (all []notice.Notice) {
	said := map[string]bool{}
	for _, n := range slices.Concat(a.ListRoads.Warnings, a.RouteRoads.Warnings) {
		if !said[n.String()] {
			all, said[n.String()] = append(all, n), true
		}
	}
	return all
}

// unserved names the shortlisted customers whom no truck could ever serve.
func (d *Day) unserved(roads Roads) (all []notice.Notice) {
	for i, id := range roads.Places {
		if left, blocked := d.obstacle(roads, i); blocked {
			all = append(all, cannotServe.With(notice.Fields{"customer": id}).Quoting("why", left.Why))
		}
	}
	return all
}

// warnedFlags are the kinds of flag that make a customer's stock unreliable, the
// gravest first. Those that only ask for a look at a site stay among the plan's flags.
var warnedFlags = []plan.FlagKind{
	plan.FlagNoGas, plan.FlagMayBeDry, plan.FlagSizeInDoubt, plan.FlagPhantomSwap, plan.FlagGasMissing,
	plan.FlagUnitChange, plan.FlagMeterReplaced,
	plan.FlagNoReplacement, plan.FlagNoReadings, plan.FlagFallingIndex, plan.FlagImplausible, plan.FlagSilentMeter,
}

func doubts(flags []plan.Flag) (all []notice.Notice) {
	for _, kind := range warnedFlags {
		var ofKind []notice.Notice
		for _, flag := range flags {
			if flag.Kind == kind {
				ofKind = append(ofKind, flag.Said())
			}
		}
		all = append(all, firstFew(ofKind, plan.MoreFlags)...)
	}
	return all
}

// ofWholeDepot tells a flag on a limit that the forecast has met. It is a warning, and none of the plan's flags.
func ofWholeDepot(flag plan.Flag) bool { return flag.CustomerID == "" }

func methodLimits(flags []plan.Flag) (all []notice.Notice) {
	for _, flag := range flags {
		if ofWholeDepot(flag) {
			all = append(all, flag.Said())
		}
	}
	return all
}

// firstFew cuts a long list short, and ends it with a count of the rest.
func firstFew(notices []notice.Notice, rest notice.Kind) []notice.Notice {
	if len(notices) <= mostOfAKind {
		return notices
	}
	return append(slices.Clone(notices[:mostOfAKind]), rest.With(notice.Fields{"count": notice.Int(len(notices) - mostOfAKind)}))
}
