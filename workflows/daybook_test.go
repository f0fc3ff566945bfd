package workflows

import (
	"fmt"
	"log/slog"
	"testing"
	"time"

	"go.temporal.io/sdk/log"
	"go.temporal.io/sdk/testsuite"
	"go.temporal.io/sdk/workflow"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/entry"
	"github.com/lpgplan/lpgplan/internal/publish/daybook"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// runBook runs a book that gets some entries all at once, and returns how many it confirmed and how it ended.
func runBook(day activities.DepotDay, suggestNewRun bool, entries ...entry.Entry) (confirmed int, ended error) {
	var suite testsuite.WorkflowTestSuite
	suite.SetLogger(log.NewStructuredLogger(slog.New(slog.DiscardHandler)))
	env := suite.NewTestWorkflowEnvironment().SetTestTimeout(time.Minute)
	env.RegisterActivity(&activities.Clerk{})
	env.RegisterDelayedCallback(func() {
		env.SetContinueAsNewSuggested(suggestNewRun)
		for _, e := range entries {
			env.UpdateWorkflow(EnterUpdate, e.ID, &testsuite.TestUpdateCallback{OnAccept: func() {}, OnReject: func(error) {}, OnComplete: func(_ any, err error) {
				if err == nil {
					confirmed++
				}
			}}, []entry.Entry{e})
		}
	}, time.Second)
	env.ExecuteWorkflow(DayBook, day)
	return confirmed, env.GetWorkflowError()
}

func TestABookFinishesItsWritesBeforeItEndsAndTheNextGoesOn(t *testing.T) {
	day := activities.DepotDay{Data: t.TempDir(), Depot: "main", Date: civil.NewDate(2024, 11, 5)}
	tick := func(n int, date civil.Date) entry.Entry {
		return entry.Entry{ID: fmt.Sprint("tick-no-", n), Kind: entry.Done, Date: date, CustomerID: fmt.Sprint("C", n), By: "office", At: date.Time()}
	}
	if confirmed, ended := runBook(day, true, tick(1, day.Date), tick(2, day.Date), tick(3, day.Date)); confirmed != 3 || !workflow.IsContinueAsNewError(ended) {
		t.Errorf("a full book confirmed %d and ended with %v", confirmed, ended)
	}
	if confirmed, ended := runBook(day, false, tick(1, day.Date), tick(4, day.Date), tick(5, day.Date+1)); confirmed != 2 || ended != nil {
		t.Errorf("an idle book confirmed %d and ended with %v", confirmed, ended)
	}
	data, err := store.Open(t.Context(), day.Data)
	if err != nil {
		t.Fatal(err)
	}
	if entries, err := daybook.Read(t.Context(), data, day.Depot, day.Date); len(entries) != 4 {
		t.Errorf("got %v, %v", entries, err)
	}
}
