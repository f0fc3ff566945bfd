package systemtest

import (
	"fmt"
	"maps"
	"net/http"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/publish/notify"
	"github.com/lpgplan/lpgplan/internal/temporal/devserver"
	"github.com/lpgplan/lpgplan/internal/test/miptest"
	"github.com/lpgplan/lpgplan/internal/test/testkit"
	"github.com/lpgplan/lpgplan/workflows"
)

func withBadReading(retailer tables) tables {
	return retailer.with("readings.csv", "m3,2024-11-10,1", "m3,2024-11-10,ERR")
}

func TestSomebodyIsTold(t *testing.T) {
	r := newRig(t, devserver.Options{})
	mail, address := testkit.StartMailpit(t, "--smtp-auth-allow-insecure"), testkit.Address(t)
	maps.Copy(r.env, map[string]string{"LPGPLAN_SMTP_URL": mail.URL("smtp"), "LPGPLAN_MAIL_TO": "ops@example.com", "LPGPLAN_NOTIFY_PUBLISHED": "1"})
	worker := r.worker("--listen", address)
	data := r.put("in", withBadReading(tiny().add("lpgplan.yaml", "language: ja\n")))
	out, dir := r.onS3("out")

	// The plan is out, and its run has ended, while the webhook still refuses.
	r.hook.Refuse(1000)
	run := r.scheduled(r.evening(monday), fields{"data": data, "out": out, "policy": "paper"})
	r.endsAs(run, workflows.StatePublished)
	visits(t, published(t, dir, tuesday), "007", "B")
	eventually(t, "the mail", func() bool { return len(mail.Inbox()) == 3 })
	eventually(t, "a refusal", func() bool { return strings.Contains(worker.stderr.String(), "answered 503") })
	r.hook.Refuse(0)
	contains(t, r.told(run, notify.EventRowsSetAside).Text, "入力データの一部を除外しました", "ERR")
	contains(t, r.told(run, notify.EventUrgentUnplanned).Text, "顧客 D:", out+"/plans/"+tuesday+"/index.html")
	retried := r.told(run, notify.EventPublished)
	r.awaitMessages(run.GetID())
	if got := r.heard(from(run)); fmt.Sprint(got) != "[published rows_set_aside urgent_unplanned]" || len(mail.Inbox()) != 3 {
		t.Errorf("the webhook heard of %v, and %d mails came", got, len(mail.Inbox()))
	}
	r.keep("told", run.GetID(), "")
	r.keep("notify", "notify-"+r.told(run, notify.EventRowsSetAside).ID+"-webhook", "")
	contains(t, retried.Text, "訪問2件")

	run = r.scheduled(r.evening(tuesday), fields{"data": data, "out": out, "skip_bad_rows": false})
	failed := r.told(run, notify.EventFailed)
	contains(t, failed.Text, wednesday+"の配送計画を作成できませんでした", "行目", "ERR")

	// Prepare can read nothing, and the worker knows the language and the calendar from before.
	r.refuseAll()
	run = r.scheduled(r.evening("2024-11-22"), fields{"data": data, "out": out})
	contains(t, r.told(run, notify.EventFailed).Text, "2024-11-25の配送計画を作成できませんでした")
	r.awaitMessages(run.GetID())
	r.keep("unprepared", run.GetID(), "")
	run = r.scheduled(r.evening("2024-11-22"), fields{"data": data + "/never-read", "out": out})
	contains(t, r.told(run, notify.EventFailed).Text, "Planning failed for the next delivery day")

	awaitMetric(t, address, "lpgplan_runs_failed 3\n")
	for _, id := range r.found("") {
		r.history(id, "")
	}
	noSecrets(t, worker.stderr.String(), fmt.Sprint(r.hook.Received(), mail.Inbox()))
}

func TestPlanByHandSkipsBadRowsOnlyIfAsked(t *testing.T) {
	t.Parallel()
	hook, out := testkit.StartWebhook(t), t.TempDir()
	env := map[string]string{"LPGPLAN_WEBHOOK_URL": hook.URL}
	args := []string{"plan", "--data", withBadReading(tiny()).folder(t), "--date", tuesday, "--out", out, "--policy", "paper"}
	hook.Refuse(1) // the command is its own worker, and must stay for the second try
	contains(t, spawn(t, env, "starter", args...).exits(2).stderr.String(), "ERR", "--skip-bad-rows")
	spawn(t, env, "starter", append(args, "--skip-bad-rows")...).exits(0)
	if aside := published(t, out, tuesday).SetAside; len(aside) != 1 || aside[0].CustomerID != "C" {
		t.Errorf("set aside %+v", aside)
	}
	contains(t, spawn(t, env, "starter", "test-alarm").exits(0).stdout.String(), "Sent by webhook")
	var events []notify.Event
	for _, message := range hook.Received() {
		events = append(events, message.Event)
	}
	if fmt.Sprint(events) != "[failed rows_set_aside urgent_unplanned test]" {
		t.Errorf("the webhook heard of %v", events)
	}
	hook.Refuse(1)
	contains(t, spawn(t, env, "starter", "test-alarm").exits(1).stderr.String(), "503")
	contains(t, spawn(t, nil, "starter", "test-alarm").exits(2).stderr.String(), "LPGPLAN_WEBHOOK_URL")
}

func TestOneAnswerServesAllDepotsAndSolves(t *testing.T) {
	r := newRig(t, devserver.Options{})
	worker := r.worker()
	zone, tomorrow := middayZone()
	out := t.TempDir()
	r.lpgplan("schedule", "create", "--data", twoDepots().everyDayIn(zone).folder(t), "--out", out, "--policy", "paper", "--paused").exits(0)
	r.solver.does(miptest.Crash)
	trigger := r.lpgplan("schedule", "trigger", "--wait")
	eventually(t, "both waits to be printed", func() bool { return strings.Count(trigger.stdout.String(), "waiting") == 2 })
	contains(t, trigger.stderr.String(), "lpgplan retry lpgplan-daily-")
	contains(t, worker.stderr.String(), "The plan for "+tomorrow+" is waiting for your answer")
	contains(t, r.lpgplan("retry").exits(2).stderr.String(), "2 runs are waiting")

	contains(t, r.lpgplan("retry", "--heuristic").exits(0).stdout.String(), "every depot")
	contains(t, trigger.exits(0).stdout.String(), tomorrow+"  published")
	contains(t, ended(published(t, out, tomorrow), "route"), "heuristic error")
	id := r.found("WorkflowType = 'DailyPlan'")[0]
	r.awaitMessages(id)
	if got := r.heard(func(p notify.Payload) bool { return p.Event == notify.EventWaiting }); len(got) != 2 {
		t.Errorf("two depots waited %d times", len(got))
	}
	r.keep("heuristic-for-all", id, "")
	r.keep("depot-heuristic", id+"-east", "")

	run := r.start(tiny().folder(t), out, fields{"ops_wait": "1h"})
	r.waiting(run.GetID())
	r.lpgplan("retry", run.GetID(), "--heuristic").exits(0)
	r.result(run)
	contains(t, ended(published(t, out, tuesday), "route"), "heuristic error")
	r.keep("heuristic-once", run.GetID(), "")
}

// dueAtOnce makes a schedule that never runs, and returns when tomorrow's plan has fallen due.
func (r *rig) dueAtOnce(zone *time.Location, data, out string) {
	const allowance = time.Hour // which a run has beyond its wait for ops
	at := time.Now().In(zone).Add(-2 * allowance).Truncate(time.Minute)
	for margin := time.Second; ; margin *= 2 {
		due := time.Now().Add(margin)
		schedule := r.pausedSchedule(at, fields{"data": data, "out": out, "ops_wait": (due.Sub(at) - allowance).String()})
		made, err := schedule.Describe(r.t.Context())
		must(r.t, err)
		if made.Info.CreatedAt.Before(due) { // nothing is due from before a schedule was made
			eventually(r.t, "the plan to fall due", func() bool {
				return time.Now().After(due) && strings.Contains(r.lpgplan("schedule", "list").exits(0).stdout.String(), schedule.GetID())
			})
			return
		}
		must(r.t, schedule.Delete(r.t.Context()))
	}
}

func TestTheAlarmIsRaisedOnceWhenNoPlanComes(t *testing.T) {
	r := newRig(t, devserver.Options{})
	zone, tomorrow := middayZone()
	data, out, address := twoDepots().everyDayIn(zone).folder(t), t.TempDir(), testkit.Address(t)
	r.dueAtOnce(zone, data, out)
	overdue := func(p notify.Payload) bool { return p.Kind == "notify_overdue" }

	worker := r.worker("--listen", address)
	awaitMetric(t, address, "lpgplan_plans_overdue 1\n")
	if status, body := get(t, "http://"+address+"/healthz/plan"); status != http.StatusServiceUnavailable || !strings.Contains(body, tomorrow) {
		t.Errorf("the plan's health is %d %s", status, body)
	}
	eventually(t, "the alarm", func() bool { return len(r.heard(overdue)) > 0 })
	contains(t, r.hook.Received()[0].Text, "No plan is in force for "+tomorrow, "main, east", "paused")
	r.result(r.start(data, out, fields{"date": tomorrow, "depots": []string{"main"}}))

	worker.signal(syscall.SIGTERM)
	worker.exits(0)
	r.worker("--listen", address)
	awaitMetric(t, address, "lpgplan_plans_overdue 1\n") // east still has none
	r.result(r.start(data, out, fields{"date": tomorrow, "depots": []string{"east"}}))
	if got := r.heard(overdue); len(got) != 1 {
		t.Errorf("the alarm was raised %d times", len(got))
	}
}

func TestABackfillDoesNotHideAnUrgentCustomer(t *testing.T) {
	r := newRig(t, devserver.Options{})
	address := testkit.Address(t)
	r.worker("--listen", address)
	zone, tomorrow := middayZone()
	retailer := tiny().everyDayIn(zone).with("customers.csv", ",tue", ",").add("closures.csv", "date,customer_id\n"+tomorrow+",B\n")
	data, out := retailer.folder(t), t.TempDir()
	r.result(r.start(data, out, fields{"date": tomorrow}))
	if backfill := r.result(r.scheduled(civil.NewDate(2024, 11, 18).At(0, zone), fields{"data": data, "out": out, "policy": "paper"})); backfill.Urgent != 0 {
		t.Fatalf("the backfill leaves out urgent customers too: %+v", backfill)
	}
	eventually(t, "both runs to be listed", func() bool { return len(r.found("WorkflowType = 'DailyPlan' AND ExecutionStatus = 'Completed'")) == 2 })
	_, metrics := get(t, "http://"+address+"/metrics")
	contains(t, metrics, "\nlpgplan_unplanned_urgent_customers 1\n")
}

// The shipped rules are checked with promtool by hand. This keeps them and the unit in step with the program.
func TestTheShippedRulesAndUnitFitTheProgram(t *testing.T) {
	r := newRig(t, devserver.Options{})
	address := testkit.Address(t)
	r.worker("--listen", address)
	awaitMetric(t, address, "lpgplan_temporal_up 1\n")
	_, metrics := get(t, "http://"+address+"/metrics")
	names := regexp.MustCompile(`lpgplan_\w+`).FindAllString(read(t, "../../../scripts/prometheus/alerts.yml"), -1)
	for _, name := range names {
		contains(t, metrics, "# TYPE "+name+" ")
	}
	if len(names) == 0 {
		t.Error("the rules name no metric")
	}

	unit := read(t, "../../../scripts/systemd/lpgplan.service")
	setting := func(pattern string) string { return regexp.MustCompile(pattern).FindStringSubmatch(unit)[1] }
	r.lpgplan(append(strings.Fields(setting(`ExecStart=\S+ (.*)`)), "--help")...).exits(0)
	drain, _ := time.ParseDuration(setting(`--drain (\S+)`))
	if killed, _ := time.ParseDuration(setting(`TimeoutStopSec=(\S+)`)); killed <= drain {
		t.Errorf("the service is killed after %s, but drains for %s", killed, drain)
	}
	variables := regexp.MustCompile(`LPGPLAN_\w+`).FindAllString(read(t, "../../../scripts/systemd/lpgplan.env"), -1)
	contains(t, r.lpgplan("test-alarm", "--help").exits(0).stdout.String(), variables...)
}
