package workflows

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/workflow"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/publish/notify"
	"github.com/lpgplan/lpgplan/internal/storage/work"
)

// tell logs a message, and hands it to a Notify for each channel. It waits for
// no delivery and cannot fail the run. A cancelled run still tells.
func (r *run) tell(ctx workflow.Context, message notify.Message) {
	info := workflow.GetInfo(ctx)
	r.told++
	// A run that is reset replays its earlier messages, so the ID holds nothing that a reset changes.
	moment := work.Digest(info.WorkflowExecution.ID, workflow.Now(ctx).UTC().String(), fmt.Sprint(r.told))
	message.ID = fmt.Sprintf("%s-%s-%s", message.Date, message.Event, moment)
	message.Language = r.day.Language
	message.Run = info.WorkflowExecution.ID
	logMessage(ctx, message)
	if message.Event == notify.EventPublished && !r.day.Audience.Published {
		return
	}
	ctx, _ = workflow.NewDisconnectedContext(ctx)
	for _, channel := range r.day.Audience.Channels {
		if err := startNotify(ctx, activities.Delivery{Channel: channel, Message: message}); err != nil {
			workflow.GetLogger(ctx).Error("a message cannot be sent", "channel", channel, "event", message.Event, "error", err)
		}
	}
}

func logMessage(ctx workflow.Context, message notify.Message) {
	write := workflow.GetLogger(ctx).Warn
	if message.Event == notify.EventPublished {
		write = workflow.GetLogger(ctx).Info
	}
	write(message.Subject.String(), "event", message.Event, "details", strings.Join(notice.Sentences(message.Lines), " "))
}

func startNotify(ctx workflow.Context, delivery activities.Delivery) error {
	ctx = workflow.WithChildOptions(ctx, workflow.ChildWorkflowOptions{
		WorkflowID:            NotifyID(delivery),
		StaticSummary:         fmt.Sprintf("%s by %s", code(string(delivery.Message.Event)), delivery.Channel),
		ParentClosePolicy:     enums.PARENT_CLOSE_POLICY_ABANDON,
		WorkflowIDReusePolicy: enums.WORKFLOW_ID_REUSE_POLICY_REJECT_DUPLICATE,
	})
	return workflow.ExecuteChildWorkflow(ctx, Notify, delivery).GetChildWorkflowExecution().Get(ctx, nil)
}

// tellOfPlan tells of a revision that has come into force. Of a run's several
// revisions, only one that changes who is urgent tells of them again.
func (r *run) tellOfPlan(ctx workflow.Context, result PlanResult) {
	highlights := cmp.Or(result.Highlights, &activities.Highlights{})
	r.tell(ctx, notify.Published(result.Date, result.Totals, highlights.Notices, result.Index))
	urgent := notify.UrgentUnplanned(result.Date, highlights.Urgent, result.Urgent, result.Index)
	if result.Urgent > 0 && urgent.String() != r.toldUrgent {
		r.toldUrgent = urgent.String()
		r.tell(ctx, urgent)
	}
}

// tellOfFailure tells of a run that ends with nothing published, unless somebody cancelled it.
func (r *run) tellOfFailure(ctx workflow.Context, asked activities.PrepareInput, failure error) {
	if failure == nil || ctx.Err() != nil || r.asReleased {
		return
	}
	message := notify.RunFailed(r.day.Request.Date, reasons(failure))
	if prepared := !r.day.Request.Date.IsZero(); !prepared {
		message = r.addressUnprepared(ctx, asked, failure)
	}
	r.tell(ctx, message)
}

// addressUnprepared finds the audience, language and date that Prepare did not give.
func (r *run) addressUnprepared(ctx workflow.Context, asked activities.PrepareInput, failure error) notify.Message {
	var addressed activities.Addressed
	if err := workflow.ExecuteLocalActivity(localStep(ctx), steps.Address, asked).Get(ctx, &addressed); err != nil {
		workflow.GetLogger(ctx).Error("nobody can be told of the failure", "error", err)
	}
	r.day.Audience = addressed.Audience
	r.day.Language = addressed.Language
	if addressed.Guessed || addressed.Date.IsZero() {
		return notify.UndatedRunFailed(addressed.Date, reasons(failure))
	}
	r.status.Date = addressed.Date
	return notify.RunFailed(addressed.Date, reasons(failure))
}

// reasons returns what went wrong, line by line: bad input in any language, and all else as it was said.
func reasons(err error) []notice.Notice {
	var lines []notice.Notice
	if cause, is := errors.AsType[*temporal.ApplicationError](err); is && cause.Type() == activities.BadInput && cause.Details(&lines) == nil {
		return lines
	}
	for line := range strings.Lines(Reason(err)) {
		lines = append(lines, notice.Verbatim(strings.TrimSpace(line)))
	}
	return notify.Listed(lines, len(lines))
}
