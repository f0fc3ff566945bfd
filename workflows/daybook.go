package workflows

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"time"

	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/workflow"

	"github.com/lpgplan/lpgplan/activities"
)

const (
	// DayBookName is the workflow type of DayBook.
	DayBookName = "DayBook"
	// DeskTaskQueue is apart from TaskQueue, so that no tick waits for a solve.
	DeskTaskQueue = TaskQueue + "-desk"
	// EnterUpdate is the update of DayBook that takes a list of entries. It ends when they are rows of the input.
	EnterUpdate = "enter"
	// MostEntries is how many entries one update takes.
	MostEntries = 100
)

const (
	// closeBookAfter is how long a book stays open with nothing entered. The next entry opens it again.
	closeBookAfter = 2 * time.Hour
	// updatesInARun keeps a history far below Temporal's limits on events and updates.
	updatesInARun = 300
	// An attempt at a write is given up soon, in case its worker has died. Each time it gets twice as long, for a slow store.
	firstWriteTimeout, longestWriteTimeout = 5 * time.Second, 2 * time.Minute
)

// clerk lends its activities their names and types. It is never called directly.
var clerk *activities.Clerk

// DayBookID returns the workflow ID of a depot and day, which has one book open at a time.
func DayBookID(day activities.DepotDay) string {
	input := sha256.Sum256([]byte(day.Data))
	return fmt.Sprintf("daybook-%s-%.100s-%x", day.Date, day.Depot, input[:6])
}

// DayBook puts in order what is entered for a depot and day, and writes it into
// the input, one numbered write at a time. It keeps no entry: the rows are the record.
func DayBook(ctx workflow.Context, day activities.DepotDay) error {
	b := &dayBook{day: day, turn: workflow.NewMutex(ctx)}
	if err := workflow.SetUpdateHandlerWithOptions(ctx, EnterUpdate, b.enter, workflow.UpdateHandlerOptions{Validator: b.check}); err != nil {
		return err
	}
	noneUnderWay := func() bool { return workflow.AllHandlersFinished(ctx) }
	full := func() bool {
		historyIsLong := b.updates > 0 && workflow.GetInfo(ctx).GetContinueAsNewSuggested()
		return b.updates >= updatesInARun || historyIsLong
	}
	for {
		before := b.updates
		if _, err := workflow.AwaitWithTimeout(ctx, closeBookAfter, full); err != nil {
			return err
		}
		if err := workflow.Await(ctx, noneUnderWay); err != nil {
			return err
		}
		if full() {
			return workflow.NewContinueAsNewError(ctx, DayBook, day)
		}
		if b.updates == before {
			return nil
		}
	}
}

type dayBook struct {
	day     activities.DepotDay
	turn    workflow.Mutex
	updates int
	// written is the number of the last write, once opened says that the store has been asked.
	written int
	opened  bool
}

// check refuses an update before it enters the history.
func (b *dayBook) check(entries []activities.Entry) error {
	if len(entries) == 0 || len(entries) > MostEntries {
		return fmt.Errorf("an update takes 1 to %d entries, not %d", MostEntries, len(entries))
	}
	for _, e := range entries {
		if err := e.Check(); err != nil {
			return err
		}
		if e.Date != b.day.Date {
			return fmt.Errorf("the entry %s is for %s, not %s", e.ID, e.Date, b.day.Date)
		}
	}
	return nil
}

func (b *dayBook) enter(ctx workflow.Context, entries []activities.Entry) error {
	b.updates++
	if err := b.turn.Lock(ctx); err != nil {
		return err
	}
	defer b.turn.Unlock()
	for {
		if err := b.open(ctx); err != nil {
			return err
		}
		b.written++
		write := activities.EntriesInput{Day: b.day, Number: b.written, Entries: entries}
		err := untilAnswered(ctx, func(ctx workflow.Context) error {
			return workflow.ExecuteActivity(ctx, clerk.WriteEntries, write).Get(ctx, nil)
		})
		if !failedAs(err, activities.Overtaken) {
			return err
		}
		b.opened = false // files were put there from elsewhere, as from a backup
	}
}

// open finds the number at which the writes go on.
func (b *dayBook) open(ctx workflow.Context) error {
	if b.opened {
		return nil
	}
	err := untilAnswered(ctx, func(ctx workflow.Context) (err error) {
		b.written, err = call(ctx, clerk.LastWrite, b.day)
		return err
	})
	b.written++ // a run that was terminated may still have a write under way
	b.opened = err == nil
	return err
}

// untilAnswered repeats a step until it succeeds, or fails in a way that no attempt can cure.
func untilAnswered(ctx workflow.Context, step func(workflow.Context) error) error {
	for timeout := firstWriteTimeout; ; timeout = min(2*timeout, longestWriteTimeout) {
		attempts := int32(1)
		if timeout == longestWriteTimeout {
			attempts = 0 // from here on the server repeats it, which adds nothing to the history
		}
		err := step(workflow.WithActivityOptions(ctx, workflow.ActivityOptions{
			StartToCloseTimeout: timeout,
			RetryPolicy:         &temporal.RetryPolicy{MaximumAttempts: attempts, MaximumInterval: longestRetryDelay},
		}))
		failure, failed := errors.AsType[*temporal.ApplicationError](err)
		incurable := failed && failure.NonRetryable()
		if err == nil || ctx.Err() != nil || incurable {
			return err
		}
	}
}
