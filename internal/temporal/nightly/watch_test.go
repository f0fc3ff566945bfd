package nightly_test

import (
	"log/slog"
	"testing"
	"time"

	"go.temporal.io/sdk/client"

	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/platform/tools"
	"github.com/lpgplan/lpgplan/internal/publish/notify"
	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/temporal/connection"
	"github.com/lpgplan/lpgplan/internal/temporal/devserver"
	"github.com/lpgplan/lpgplan/internal/temporal/nightly"
	"github.com/lpgplan/lpgplan/internal/test/testkit"
)

const settingsText = `timezone: Asia/Tokyo
language: ja
workdays: [mon, tue, wed, thu, fri]
cylinders: [{kg: 50, gross_kg: 88, size: large}]
depots: [{id: main, lat: 35, lon: 140}]
trucks: [{id: t1, depot: main, start: "08:00", end: "17:00", payload_kg: 900, max_trips: 1, deck: [9, 8]}]
`

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestTheAlarmIsSentWhileTemporalIsAway(t *testing.T) {
	testkit.Tool(t, tools.Temporal)
	ctx, logger, hook := t.Context(), slog.New(slog.DiscardHandler), testkit.StartWebhook(t)
	t.Setenv(notify.WebhookURLVariable, hook.URL)
	server, err := devserver.Start(ctx, devserver.Options{})
	must(t, err)
	defer server.Stop()
	conn, err := connection.DialLocal(ctx, server.Address, logger)
	must(t, err)
	folder := t.TempDir()
	data, err := store.Open(ctx, folder)
	must(t, err)
	must(t, store.PutBytes(ctx, data, settings.FileName, []byte(settingsText)))
	// Its input has a slip of the pen, so none of its runs could even begin.
	input := map[string]string{"data": folder, "out": t.TempDir(), "opswait": "1h"}
	_, err = conn.ScheduleClient().Create(ctx, client.ScheduleOptions{
		ID: "daily", Paused: true,
		Spec:   client.ScheduleSpec{TimeZoneName: "Asia/Tokyo", CronExpressions: []string{"0 17 * * *"}},
		Action: &client.ScheduleWorkflowAction{Workflow: "DailyPlan", Args: []any{input}, TaskQueue: "lpgplan"},
	})
	must(t, err)
	for listed := []nightly.Daily{}; len(listed) == 0; time.Sleep(50 * time.Millisecond) {
		listed, err = nightly.List(ctx, conn)
		must(t, err)
	}

	watch := &nightly.Watch{Client: conn, PlanBy: nightly.AutoPlanBy(), Logger: logger}
	watch.Check(ctx, time.Now().AddDate(-1, 0, 0))
	server.Stop()
	conn.Close() // so that its calls fail at once
	nextMonth := time.Now().AddDate(0, 1, 0)
	watch.Check(ctx, nextMonth)
	watch.Check(ctx, nextMonth)
	lapses, sent := watch.Lapses(), hook.Received()
	if len(lapses) == 0 || len(sent) != len(lapses) {
		t.Fatalf("the lapses are %+v, and the alarms %+v", lapses, sent)
	}
	if want := lapses[0].Date.String() + "の有効な配送計画がありません"; sent[0].Subject != want {
		t.Errorf("got %q, want %q", sent[0].Subject, want)
	}
}
