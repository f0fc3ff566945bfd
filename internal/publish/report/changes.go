package report

import (
	"slices"
	"strconv"
	"strings"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

// revision is what a depot's plan changed, with the customers.
type revision struct {
	plan.Revised
	Counts plan.ChangeCounts
	Rows   folded[change]
}

// changesInSight keeps a long list from pushing the urgent customers off the first screen.
const changesInSight = 8

// change is a changed stop with its customer.
type change struct {
	plan.Change
	Site *site
}

// Revisions returns what the plan changed in the one that was in force before it.
func (v *view) Revisions() (all []revision) {
	for _, r := range v.Revised {
		rows := v.withSites(r.Changes)
		all = append(all, revision{r, plan.CountChanges(r.Changes), fold(changesInSight, rows)})
	}
	return all
}

// ChangesFor returns the changes that a truck's driver must know.
func (v *view) ChangesFor(truck string) []change { return v.withSites(v.ChangesOf(truck)) }

// withSites returns changes with their customers: the added, then the dropped, then the moved.
func (v *view) withSites(changes []plan.Change) (all []change) {
	for _, c := range changes {
		all = append(all, change{c, v.site(c.CustomerID)})
	}
	order := []plan.ChangeKind{plan.Added, plan.Dropped, plan.Moved}
	slices.SortStableFunc(all, func(a, b change) int { return slices.Index(order, a.Kind) - slices.Index(order, b.Kind) })
	return all
}

// Title says from when the day was replanned, if it was.
func (r revision) Title(l words.Language) string {
	switch {
	case !r.Replanned:
		return l.Say("changes.revised")
	case r.KeptLoads && r.At == 0:
		return l.Say("changes.kept_loads")
	}
	return l.Say("changes.replanned", r.At.String())
}

// Reloaded lists the trucks whose first load has changed.
func (r revision) Reloaded() string { return strings.Join(r.Reload, ", ") }

// Place says where a stop stands in a plan, or nothing for no place.
func (change) Place(l words.Language, s plan.Slot) string {
	if s.Truck == "" {
		return ""
	}
	return l.Say("changes.place", s.Truck, strconv.Itoa(s.Trip), s.Arrival.String())
}

// Because says why a stop was added or dropped.
func (c change) Because(l words.Language) string {
	switch {
	case c.Kind == plan.Added && c.Site.Visit != nil:
		return l.Say(c.Site.whyVisited())
	case c.Kind == plan.Dropped && c.Why.IsZero():
		return l.Say(c.Site.why(), l.Day(c.Site.ListedFor))
	}
	return l.Tell(c.Why)
}

// KindFor returns the kind of a change as one truck's driver sees it: a stop from another truck is added, and one for another dropped.
func (c change) KindFor(truck string) plan.ChangeKind {
	switch {
	case c.Was.Truck != truck:
		return plan.Added
	case c.Now.Truck != truck:
		return plan.Dropped
	}
	return plan.Moved
}

// Instruction tells one truck's driver what to do about a change.
func (c change) Instruction(l words.Language, truck string) string {
	switch kind := c.KindFor(truck); {
	case kind == plan.Dropped && c.Now.Truck != "":
		return l.Say("changes.handed_to", c.Now.Truck)
	case kind == plan.Dropped:
		return l.Say("changes.do_not_go", c.Was.Arrival.String())
	case kind == plan.Moved:
		return l.Say("changes.now_at", strconv.Itoa(c.Now.Trip), c.Now.Arrival.String(), c.Was.Arrival.String())
	case c.Was.Truck != "":
		return l.Say("changes.taken_from", strconv.Itoa(c.Now.Trip), c.Now.Arrival.String(), c.Was.Truck)
	}
	return l.Say("changes.new_at", strconv.Itoa(c.Now.Trip), c.Now.Arrival.String())
}

// markChanges notes on each stop how it has changed for its driver.
func (v *view) markChanges() {
	for _, c := range v.withSites(v.Changes()) {
		if stop := c.Site.Visit; stop != nil {
			stop.Changed = c.KindFor(stop.Round.Truck)
		}
	}
}

// Progress says in a word or two what a replan found or changed of a stop, if anything.
func (s *visit) Progress(l words.Language) string {
	switch {
	case s.State == plan.StateDone && s.DoneAt > 0:
		return l.Say("state.done_at", s.DoneAt.String())
	case s.State.Past():
		return l.Say("state." + string(s.State))
	case s.Changed != "":
		return l.Say("changes." + string(s.Changed))
	}
	return ""
}

// instructions returns all that a spreadsheet's row tells the driver.
func (s *visit) instructions(l words.Language) []string {
	all := slices.Concat([]string{s.Progress(l)}, s.Warnings(l), []string{s.Site.Position(l)})
	if s.BothBanks {
		all = append(all, l.Say("sheet.both"))
	}
	return slices.DeleteFunc(all, func(text string) bool { return text == "" })
}
