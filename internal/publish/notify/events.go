package notify

import (
	"strings"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
)

// MostListed is how many customers, depots or faults a message spells out.
const MostListed = 10

const (
	planPublished   notice.Kind = "notify_published"
	planTotals      notice.Kind = "notify_totals"
	runFailed       notice.Kind = "notify_run_failed"
	undatedFailed   notice.Kind = "notify_undated_run_failed"
	mendAndPlan     notice.Kind = "notify_mend_and_plan"
	depotsFailed    notice.Kind = "notify_depots_failed"
	mendAndPlanOne  notice.Kind = "notify_mend_and_plan_depot"
	runWaiting      notice.Kind = "notify_waiting"
	listFailed      notice.Kind = "notify_list_failed"
	routeFailed     notice.Kind = "notify_route_failed"
	howToAnswer     notice.Kind = "notify_how_to_answer"
	urgentUnplanned notice.Kind = "notify_urgent"
	customerLeftOut notice.Kind = "notify_customer_left_out"
	inputSetAside   notice.Kind = "notify_set_aside"
	planOverdue     notice.Kind = "notify_overdue"
	wasDueBy        notice.Kind = "notify_was_due_by"
	depotsLacking   notice.Kind = "notify_depots_lacking"
	storeUnreadable notice.Kind = "notify_store_unreadable"
	schedulePaused  notice.Kind = "notify_schedule_paused"
	testSubject     notice.Kind = "notify_test"
	testLine        notice.Kind = "notify_test_line"
	andMore         notice.Kind = "notify_and_more"
	reportAt        notice.Kind = "notify_report"
	fromRun         notice.Kind = "notify_run"
)

const timeLayout = "2006-01-02 15:04 -07:00"

// Listed returns the first of total lines, and says how many more there are.
func Listed(first []notice.Notice, total int) []notice.Notice {
	lines := append([]notice.Notice{}, first[:min(len(first), MostListed)]...)
	if more := total - len(lines); more > 0 {
		lines = append(lines, andMore.With(notice.Fields{"count": notice.Int(more)}))
	}
	return lines
}

// Published says that a plan is in force, with its first warnings.
func Published(date civil.Date, totals plan.Totals, warnings []notice.Notice, report string) Message {
	sums := planTotals.With(notice.Fields{
		"trips": notice.Int(totals.Trips), "stops": notice.Int(totals.Stops), "unplanned": notice.Int(totals.Unplanned),
	})
	return Message{
		Event: EventPublished, Date: date, Report: report,
		Subject: planPublished.With(notice.Fields{"date": date.String()}),
		Lines:   append([]notice.Notice{sums}, warnings...),
	}
}

// RunFailed says that a run published nothing, and why.
func RunFailed(date civil.Date, reasons []notice.Notice) Message {
	return Message{
		Event: EventFailed, Date: date,
		Subject: runFailed.With(notice.Fields{"date": date.String()}),
		Lines:   append(reasons, mendAndPlan.With(nil)),
	}
}

// UndatedRunFailed is RunFailed for a run that could not read its calendar.
// The sentence names no date, since likelyDate may be a day off.
func UndatedRunFailed(likelyDate civil.Date, reasons []notice.Notice) Message {
	message := RunFailed(likelyDate, reasons)
	message.Subject = undatedFailed.With(nil)
	return message
}

// DepotsFailed says that some depots have no new plan. Each reason names its depot.
func DepotsFailed(date civil.Date, reasons []notice.Notice) Message {
	return Message{
		Event: EventFailed, Date: date,
		Subject: depotsFailed.With(notice.Fields{"date": date.String(), "count": notice.Int(len(reasons))}),
		Lines:   append(Listed(reasons, len(reasons)), mendAndPlanOne.With(nil)),
	}
}

// Waiting says that a depot's solve failed, and until when its run waits for an answer.
func Waiting(date civil.Date, depot, stage, failure string, until time.Time) Message {
	what := routeFailed.With(notice.Fields{"failure": failure})
	if stage == plan.StageList {
		what = listFailed.With(notice.Fields{"failure": failure})
	}
	return Message{
		Event: EventWaiting, Date: date,
		Subject: runWaiting.With(notice.Fields{"date": date.String()}),
		Lines:   []notice.Notice{plan.AtDepot(depot, what), howToAnswer.With(notice.Fields{"until": until.Format(timeLayout)})},
	}
}

// UrgentUnplanned names the first of the total urgent customers that the plan in force leaves out.
func UrgentUnplanned(date civil.Date, first []plan.Unplanned, total int, report string) Message {
	var customers []notice.Notice
	for _, left := range first {
		why := left.Why
		if why.IsZero() {
			why = notice.Verbatim(left.Reason)
		}
		customers = append(customers, customerLeftOut.With(notice.Fields{"customer": left.CustomerID}).Quoting("why", why))
	}
	return Message{
		Event: EventUrgentUnplanned, Date: date, Report: report,
		Subject: urgentUnplanned.With(notice.Fields{"date": date.String(), "count": notice.Int(total)}),
		Lines:   Listed(customers, total),
	}
}

// RowsSetAside says that a plan is being made without some of its input, or from an earlier input.
func RowsSetAside(date civil.Date, findings []notice.Notice) Message {
	return Message{
		Event: EventRowsSetAside, Date: date,
		Subject: inputSetAside.With(notice.Fields{"date": date.String()}),
		Lines:   findings,
	}
}

// Lapse is a delivery day that has no whole plan in force, though its time has come.
type Lapse struct {
	Schedule string
	Paused   bool
	Date     civil.Date
	Due      time.Time
	// Depots have no plan. Unreadable says instead why the plans could not be looked at.
	Depots     []string
	Unreadable string
}

// Overdue tells of a lapse.
func Overdue(lapse Lapse) Message {
	lines := []notice.Notice{wasDueBy.With(notice.Fields{"schedule": lapse.Schedule, "due": lapse.Due.Format(timeLayout)})}
	if len(lapse.Depots) > 0 {
		lines = append(lines, depotsLacking.With(notice.Fields{"depots": strings.Join(lapse.Depots, ", ")}))
	}
	if lapse.Unreadable != "" {
		lines = append(lines, storeUnreadable.With(notice.Fields{"reason": lapse.Unreadable}))
	}
	if lapse.Paused {
		lines = append(lines, schedulePaused.With(nil))
	}
	return Message{Event: EventFailed, Date: lapse.Date, Subject: planOverdue.With(notice.Fields{"date": lapse.Date.String()}), Lines: lines}
}

// Test is a message that asks for nothing.
func Test(today civil.Date) Message {
	return Message{Event: EventTest, Date: today, Subject: testSubject.With(nil), Lines: []notice.Notice{testLine.With(nil)}}
}
