package input

import (
	"cmp"
	"slices"

	"github.com/lpgplan/lpgplan/internal/input/lastgood"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/notice"

	"github.com/lpgplan/lpgplan/internal/input/schema"
)

const (
	customersFewer   notice.Kind = "input_customers_fewer"
	metersRemain     notice.Kind = "input_meters_remain"
	customersLacking notice.Kind = "input_customers_lacking"
)

const (
	// mostShrinkage is the share of its rows that a required table may lose overnight.
	mostShrinkage = 0.25
	// A lesser loss of customers is believed, but told if it is of one in notableLossOneIn and of fewestLost.
	notableLossOneIn, fewestLost = 20, 5
	// With fewer bad rows than fewestRuinous, a file is not in ruins however short it is.
	fewestRuinous = 3
	// An optional table of records that is gone is stood in for until its last date is goneDays old.
	goneDays = 14
)

// judgeTables judges the tables that the last step has read.
func (r *reader) judgeTables() error {
	for _, of := range schema.Tables {
		t := r.tables[of]
		if !t.scanned || t.judged {
			continue
		}
		t.judged = true
		if r.opt.SkipBadRows {
			if err := r.judge(t); err != nil {
				return err
			}
		} else if why := r.shrinkage(t); !why.IsZero() && required(t) {
			r.lead(takenAsItIs.With(notice.Fields{"table": t.Name}).Quoting("why", why))
		}
	}
	return nil
}

func (r *reader) lead(n notice.Notice) { r.source.Leading = append(r.source.Leading, n) }

func required(t *tableFiles) bool { return slices.Contains(requiredTables, t.Table) }

// judge returns errReadAgain after choosing a further repair, and a fault if there is none left.
func (r *reader) judge(t *tableFiles) error {
	p := cmp.Or(r.repairs[t.Table], &repair{})
	r.repairs[t.Table] = p
	for _, f := range r.log.errors.take(t.Name) {
		t.faults = append(t.faults, tableFault{Fault: f})
	}
	r.noteRuins(t)

	ofOwnFile := func(f tableFault) bool { return f.file != "" && !f.copied }
	switch {
	case slices.ContainsFunc(t.faults, ofOwnFile):
		for _, f := range t.faults {
			if ofOwnFile(f) && !p.loses(f.file) {
				p.lost = append(p.lost, f)
			}
		}
		return errReadAgain
	case len(t.faults) > 0:
		return r.replaceTable(t, p, t.faults[0].Notice(), false)
	case !p.whole.IsZero(), !p.leftOut.IsZero():
	case len(p.lost) > 0 && len(t.files) == 0:
		return r.replaceTable(t, p, p.lost[0].Notice(), false)
	default:
		if why := r.shrinkage(t); !why.IsZero() {
			p.cutRows = unfinishedRows(t)
			return r.replaceTable(t, p, why, true)
		}
	}
	if t.Table == schema.Meters {
		if err := r.judgeByMeters(t); err != nil {
			return err
		}
	}
	r.tellRepair(t, p)
	before := r.lastGood(t).Rows
	notableLoss := before-t.rows >= max(fewestLost, before/notableLossOneIn)
	if t.Table == schema.Customers && p.whole.IsZero() && notableLoss {
		r.lead(customersFewer.With(notice.Fields{"rows": notice.Int(t.rows), "before": notice.Int(before)}))
	}
	return nil
}

// judgeByMeters looks for customers who are missing though their meters are
// listed: an export that died at the end of a line leaves no other sign.
func (r *reader) judgeByMeters(meters *tableFiles) error {
	customers, strangers := r.tables[schema.Customers], r.customers.unknownIn(meters)
	p, before := r.repairs[schema.Customers], r.lastGood(customers)
	if len(strangers) == 0 || !p.whole.IsZero() {
		return nil
	}
	// One or two may have left, and their meters not been struck off yet.
	fewest := max(2, before.Rows/100)
	if lost := min(before.Rows-customers.rows, len(strangers)-r.lastGood(meters).Strangers); lost >= fewest {
		p.cutRows = unfinishedRows(customers)
		return r.replaceTable(customers, p, metersRemain.With(notice.Fields{"count": notice.Int(lost)}), true)
	}
	nameless := 0
	for _, row := range customers.spoiltRows {
		if row.id == "" {
			nameless++
		}
	}
	lostShare := float64(len(strangers)) / float64(customers.rows+len(strangers))
	cutShort := before.Rows == 0 && len(strangers) >= fewest && lostShare > mostShrinkage
	if cutShort {
		r.lead(customersLacking.With(notice.Fields{"count": notice.Int(len(strangers))}))
	}
	if !cutShort && len(strangers) > nameless {
		return nil
	}
	for _, id := range strangers {
		at := r.customers.unknown[unknownID{meters, id}].at(schema.CustomerID, id)
		r.listAside(asideRow{Fault: at.Saying(r.customers.about(unknownEntry, notice.Notice{}), addOrCorrect.With(nil)),
			table: schema.Meters, customerID: id, instead: notPlanned.With(nil)})
	}
	return nil
}

func ruined(bad, rows int) bool { return bad >= fewestRuinous && 2*bad > rows }

// noteRuins gives up a required table's files that are mostly unreadable, where
// that gains something: there is a last good copy, or too little is left to plan from.
func (r *reader) noteRuins(t *tableFiles) {
	if !required(t) {
		return
	}
	copies, tableRuined := copiesOf(r.lastGood(t).Files), ruined(t.badRows, t.judgedRows())
	for _, f := range t.files {
		hasCopy := !f.copied && slices.ContainsFunc(copies, named(f.Name))
		if !ruined(f.badRows, f.judgedRows) || !tableRuined && !hasCopy {
			continue
		}
		problem := mostlyUnreadable.With(notice.Fields{"bad": notice.Int(f.badRows), "rows": notice.Int(f.judgedRows)}).Quoting("first", f.firstFault.Notice())
		t.faults = append(t.faults, tableFault{Fault: fault.Fault{File: f.Name}.Saying(problem, notice.Notice{}), file: f.Name, copied: f.copied})
	}
}

func (t *tableFiles) judgedRows() (rows int) {
	for _, f := range t.files {
		rows += f.judgedRows
	}
	return rows
}

// shrinkage says how a table falls short of its last good state, if it does.
func (r *reader) shrinkage(t *tableFiles) notice.Notice {
	before := r.lastGood(t)
	switch {
	case before.Rows == 0:
	case len(t.sheets) == 0 && r.stillMatters(t, before):
		return tableGone.With(nil)
	case !required(t) && ruined(t.badRows, t.judgedRows()):
		return mostRowsBad.With(notice.Fields{"bad": notice.Int(t.badRows), "rows": notice.Int(t.judgedRows())})
	case required(t) && float64(t.rows) < (1-mostShrinkage)*float64(before.Rows):
		return tableShrunk.With(notice.Fields{"rows": notice.Int(t.rows), "before": notice.Int(before.Rows)})
	case t.rows < before.Rows:
		for _, f := range t.files {
			endedLine := func(old lastgood.File) bool { return old.Name == f.Name && old.EndsLine && old.Size > f.Size }
			if f.unfinished() && slices.ContainsFunc(before.Files, endedLine) {
				return fileCutShort.With(notice.Fields{"file": f.Name, "rows": notice.Int(t.rows), "before": notice.Int(before.Rows)})
			}
		}
	}
	return notice.Notice{}
}

// stillMatters reports whether a table that is gone would have changed the plan.
func (r *reader) stillMatters(t *tableFiles, before lastgood.Table) bool {
	switch {
	case required(t), !slices.Contains(t.Required, schema.Date):
		return true
	case t.Table == schema.Closures, t.Table == schema.Overrides:
		return before.Last > r.opt.Until
	}
	return before.Last.Add(goneDays) >= r.opt.Until
}

func (f *inputFile) unfinished() bool { return f.text && !f.copied && !f.record.EndsLine }

// unfinishedRows returns the last row of each text file that stops in the middle of a line, where 1234 may read 12.
func unfinishedRows(t *tableFiles) map[string]int {
	rows := map[string]int{}
	for _, f := range t.files {
		if f.unfinished() {
			rows[f.Name] = f.lastRow
		}
	}
	return rows
}
