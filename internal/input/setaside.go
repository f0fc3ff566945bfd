package input

import (
	"maps"
	"slices"

	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
)

const (
	withInstead  notice.Kind = "input_with_instead"
	lastGoodRow  notice.Kind = "input_last_good_row"
	notPlanned   notice.Kind = "input_not_planned"
	moreSetAside notice.Kind = "input_more_set_aside"
)

// mostListedAside rows are listed with a plan, besides customers' and meters' own. The rest are counted.
const mostListedAside = 1000

// asideRow is a row or file that is set aside.
type asideRow struct {
	fault.Fault
	table               *schema.Table
	customerID, meterID string
	instead             notice.Notice
	depot               int
}

// asidePlace tells a row that both tonight's file and its last good copy hold.
type asidePlace struct {
	file, column, value string
	row                 int
}

// setAside lists a bad row, and does what is safest without it.
func (r *reader) setAside(w *row) {
	if !r.opt.SkipBadRows || w.table.rescue != nil {
		return
	}
	if p := r.repairs[w.table.Table]; p != nil && p.whole.Kind == tableGone && !required(w.table) {
		return // removing the file is one way to mend its rows
	}
	aside := asideRow{Fault: w.place, table: w.table.Table,
		customerID: w.idIfAny(schema.CustomerID), meterID: w.idIfAny(schema.MeterID)}
	aside.Value = shortened(aside.Value)
	file, g := w.table.files[w.read.file], r.registerOf(w.table.Table)
	if file.badRows == 1 || g != nil || len(r.source.setAside) < mostListedAside {
		aside.Fault = aside.Saying(w.problem, w.remedy)
	}
	if file.badRows == 1 {
		file.firstFault = aside.Fault
	}
	if c := r.customers.byID[aside.customerID]; c != nil {
		aside.instead = r.errTowardVisit(w, c)
	}
	listed := r.listAside(aside)
	if g != nil {
		w.table.spoiltRows = append(w.table.spoiltRows, spoiltRow{w.idIfAny(g.id), g.likenessOf(w), listed})
	}
}

// listAside returns the row's place in the list, or -1 if it is only counted.
func (r *reader) listAside(aside asideRow) int {
	s, place := r.source, asidePlace{aside.File, aside.Column, aside.Value, aside.Row}
	if i, seen := r.asideAt[place]; seen {
		return i
	}
	s.SetAsideCount++
	if aside.Problem == "" {
		return -1
	}
	r.asideAt[place] = len(s.setAside)
	s.setAside = append(s.setAside, aside)
	return len(s.setAside) - 1
}

func (r *reader) noteInstead(listed int, instead notice.Notice) {
	if listed >= 0 {
		r.source.setAside[listed].instead = instead
	}
}

func (r *reader) noteRescue(t *schema.Table, row *spoiltRow, asOf civil.Date) {
	r.noteInstead(row.listed, lastGoodRow.With(notice.Fields{"date": asOf.String()}))
	if aside := &r.source.setAside[row.listed]; t == schema.Customers {
		aside.customerID = row.id
	} else {
		aside.meterID = row.id
	}
}

// settleSetAside finds the customer and depot of each row, and names the customers who have no row left.
func (r *reader) settleSetAside() {
	for i := range r.source.setAside {
		aside := &r.source.setAside[i]
		if m := r.meters.byID[aside.meterID]; m != nil && (aside.customerID == "" || aside.table == schema.Meters) {
			aside.customerID = m.customer.ID
		}
		aside.depot = allDepots
		if aside.instead.Kind == notPlanned { // known by its meter alone, so any one depot may name it
			aside.depot = r.yards.nearest(geo.Point{})
			continue
		}
		if c := r.customers.byID[aside.customerID]; c != nil {
			aside.depot = c.depot
			continue
		}
		c := r.customers.spoilt[aside.customerID]
		if c == nil || aside.customerID == "" {
			continue
		}
		aside.depot = c.depot
		ended := c.Ended(r.opt.Until) && !c.Ended(c.ActiveFrom) // an end before the start is what made the row bad
		if aside.table == schema.Customers && !ended {
			aside.instead = notPlanned.With(nil)
		}
	}
}

// warnOfUnlisted counts the rows that were set aside beyond the list, in the first warning.
func (s *Source) warnOfUnlisted() {
	if unlisted := s.SetAsideCount - len(s.setAside); unlisted > 0 {
		problem := moreSetAside.With(notice.Fields{"count": notice.Int(unlisted), "limit": notice.Int(mostListedAside)})
		s.Warnings = slices.Insert(s.Warnings, 0, fault.Fault{}.Saying(problem, runValidate.With(nil)))
		s.warningDepots = slices.Insert(s.warningDepots, 0, allDepots)
	}
}

func (s *Source) depotAt(depotID string) int {
	return slices.IndexFunc(s.depots, func(d *depot) bool { return d.ID == depotID })
}

// SetAsideFor returns the rows set aside that touch one depot, or may touch any.
func (s *Source) SetAsideFor(depotID string) (rows []plan.SetAside) {
	depot := s.depotAt(depotID)
	for _, aside := range s.setAside {
		if aside.depot != depot && aside.depot != allDepots {
			continue
		}
		said := aside.What()
		if !aside.instead.IsZero() {
			said = withInstead.With(nil).Quoting("what", said).Quoting("instead", aside.instead)
		}
		rows = append(rows, plan.SetAside{File: aside.File, Row: aside.Row, Column: aside.Column, Value: aside.Value, CustomerID: aside.customerID,
			Problem: aside.Problem, Remedy: aside.Remedy, Instead: aside.instead.String(), Unplanned: aside.instead.Kind == notPlanned, Notice: said})
	}
	return rows
}

// FirstSetAside returns the fault of the first row set aside, as an example. There must be one.
func (s *Source) FirstSetAside() notice.Notice { return s.setAside[0].Notice() }

// Touched returns the IDs of the customers whom the listed rows touch, sorted.
func (s *Source) Touched() []string {
	ids := map[string]bool{}
	for _, aside := range s.setAside {
		ids[aside.customerID] = true
	}
	delete(ids, "")
	return slices.Sorted(maps.Keys(ids))
}
