package report

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

// mostSmartBlanks is how many smart meters of one site get a blank each on paper.
const mostSmartBlanks = 2

// site is a customer with all that the plan says about it.
type site struct {
	retailer.Customer
	plan.Status
	Known   bool // false if there is only an ID
	Meters  []Meter
	Visit   *visit
	LeftOut *plan.Unplanned
	Flags   []plan.FlagKind
	// Elsewhere is the depot whose report describes the site, on the company's page.
	Elsewhere *DepotLink

	date civil.Date
}

// why returns the key of the phrase that says why the site is or is not
// visited. The phrase may take ListedFor as its argument.
func (s *site) why() string {
	switch {
	case s.Visit != nil:
		return s.whyVisited()
	case s.LeftOut != nil:
		return "cause." + string(s.LeftOut.Cause)
	case !s.Active(s.date):
		return "why.inactive"
	case s.ListedFor > s.date:
		return "why.listed"
	case slices.Contains(s.Held, s.date):
		return "cause.held"
	case s.onReserve():
		return "why.reserve"
	case s.Class != stock.High && s.Class != stock.Moderate:
		return "why.enough"
	case !s.Open(s.date):
		return "cause.closed"
	}
	return "why.later"
}

func (s *site) whyVisited() string {
	switch {
	case !s.NoGasSince.IsZero():
		return "why.no_gas"
	case !s.LeftOver.IsZero():
		return "why.left_over"
	case slices.Contains(s.Forced, s.date):
		return "why.forced"
	case s.Visit.BothBanks:
		return "why.both"
	case s.RemainingKg <= 0:
		return "why.empty"
	case s.Class == stock.High:
		return "why.high"
	case s.Class == stock.Moderate:
		return "why.moderate"
	}
	return "why.early"
}

// Cause says why the site is left out. A cause with no phrase gives the plan's own sentence.
func (s *site) Cause(l words.Language) string {
	if key := "cause." + string(s.LeftOut.Cause); words.Has(key) {
		return l.Say(key)
	}
	return cmp.Or(l.Tell(s.LeftOut.Why), s.LeftOut.Reason)
}

// Detail returns the plan's own words on why the site is left out, where they add a figure or a date to its cause.
func (s *site) Detail(l words.Language) string {
	addsToCause := len(s.LeftOut.Why.Fields)+len(s.LeftOut.Why.Parts) > 0 || s.LeftOut.Dropped
	if !addsToCause || !words.Has("cause."+string(s.LeftOut.Cause)) {
		return ""
	}
	return l.Tell(s.LeftOut.Why)
}

// Empties says when the bank in use is likely to be empty.
func (s *site) Empties(l words.Language) string {
	switch {
	case s.onReserve():
		return l.Say("gas.reserve")
	case s.RemainingKg <= 0:
		return l.Say("gas.empty")
	case s.EmptyOn.IsZero():
		return l.Say("gas.lasts")
	}
	return l.Day(s.EmptyOn)
}

// Dry reports whether the reserve is likely to be gone too.
func (s *site) Dry() bool { return s.Known && s.RemainingKg <= -s.StandbyKg }

func (s *site) onReserve() bool { return s.RemainingKg <= 0 && s.RemainingKg > -s.StandbyKg }

// Hours returns the site's windows on the date as the input writes them, or nothing if it has none.
func (s *site) Hours() string { return s.OpenHours().String() }

// Blanks returns the captions of the site's blanks for an index on a driver's
// sheet. Smart meters report by themselves, so a block of them shares one.
func (s *site) Blanks(l words.Language) (captions []string) {
	var smart []string
	for _, m := range s.metersOrBlank() {
		if m.Smart {
			smart = append(smart, m.ID+" · "+l.Say("read.smart"))
		} else {
			captions = append(captions, m.ID)
		}
	}
	if len(smart) > mostSmartBlanks {
		return append(captions, l.Say("sheet.smart", strconv.Itoa(len(smart))))
	}
	return append(captions, smart...)
}

// metersOrBlank returns the site's meters, or one with no ID if it has none.
func (s *site) metersOrBlank() []Meter {
	if len(s.Meters) == 0 {
		return []Meter{{}}
	}
	return s.Meters
}
