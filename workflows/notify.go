package workflows

import (
	"fmt"
	"time"

	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/workflow"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/publish/notify"
)

// NotifyName is the workflow type of Notify.
const NotifyName = "Notify"

const (
	// keepSendingFor ends when the next night's run has its own news.
	keepSendingFor   = 24 * time.Hour
	longestSendDelay = 5 * time.Minute
)

// Notify delivers one message on one channel, and keeps trying for a day. It
// outlives the run that starts it, so that no plan waits for a webhook or a mail server.
func Notify(ctx workflow.Context, delivery activities.Delivery) error {
	giveUpAt := workflow.Now(ctx).Add(keepSendingFor)
	for delay := time.Second; ; delay = min(2*delay, longestSendDelay) {
		err := workflow.ExecuteLocalActivity(localStep(ctx), steps.Send, delivery).Get(ctx, nil)
		if err == nil {
			return nil
		}
		workflow.GetLogger(ctx).Warn("a message was not delivered", "channel", delivery.Channel, "event", delivery.Message.Event, "reason", Reason(err))
		workflow.SetCurrentDetails(ctx, "**Not delivered yet:** "+code(Reason(err)))
		if workflow.Now(ctx).After(giveUpAt) {
			return err
		}
		if err := workflow.Sleep(ctx, delay); err != nil {
			return err
		}
	}
}

// NotifyID returns the workflow ID of a delivery. Temporal starts each ID once, so a message is not sent twice.
func NotifyID(delivery activities.Delivery) string {
	return fmt.Sprintf("notify-%s-%s", delivery.Message.ID, delivery.Channel)
}

// localStep returns the context for one attempt at a local activity. Those take
// none of a worker's slots, so an alarm neither waits for a solve nor holds one up.
func localStep(ctx workflow.Context) workflow.Context {
	return workflow.WithLocalActivityOptions(ctx, workflow.LocalActivityOptions{
		StartToCloseTimeout: 2 * notify.SendTimeout,
		RetryPolicy:         &temporal.RetryPolicy{MaximumAttempts: 1},
	})
}
