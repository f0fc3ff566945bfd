package main

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"
	"go.temporal.io/api/enums/v1"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/publish/notify"
	"github.com/lpgplan/lpgplan/workflows"
)

// deliveryGrace is how long a command that is its own worker stays on for messages that are not yet delivered.
const deliveryGrace = 20 * time.Second

func testAlarmCommand() *cobra.Command {
	var language string
	cmd := &cobra.Command{
		Use:   "test-alarm",
		Short: "Send a test message by webhook and mail",
		Long: `Sends one message on each channel that the environment names, and says how each
went. Run it with the same variables as the worker:

  ` + notify.WebhookURLVariable + `       where to post JSON, such as a Slack incoming webhook
  ` + notify.SMTPURLVariable + `          smtp://USER:PASSWORD@HOST:587, or smtps://...
  ` + notify.MailToVariable + `           the recipients, parted by commas
  ` + notify.MailFromVariable + `         the sender (default: the login, or lpgplan at this machine)
  ` + notify.MailCAVariable + `           a PEM file, for a mail server with an in-house certificate
  ` + notify.PublishedVariable + `  1 also tells of each plan that is published`,
		Example: "  lpgplan test-alarm --language ja",
	}
	cmd.Flags().StringVar(&language, "language", "en", "en or ja")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error { return sendTestAlarm(cmd, language) }
	return cmd
}

func sendTestAlarm(cmd *cobra.Command, language string) (err error) {
	if language != "en" && language != "ja" {
		return fault.Newf("--language is %q: write en or ja", language)
	}
	channels := notify.Listening().Channels
	if len(channels) == 0 {
		return fault.Newf("nobody would be told: set %s, or %s and %s", notify.WebhookURLVariable, notify.SMTPURLVariable, notify.MailToVariable)
	}
	message := notify.Test(civil.DateOf(time.Now()))
	message.ID = "test-" + rand.Text()
	message.Language = language
	for _, channel := range channels {
		if wrong := channel.Check(); wrong != nil {
			err = errors.Join(err, fault.Newf("%v", wrong))
		} else if failure := channel.Send(cmd.Context(), message); failure != nil {
			err = errors.Join(err, failure)
		} else {
			fmt.Fprintln(cmd.OutOrStdout(), "Sent by", channel)
		}
	}
	return err
}

// awaitMessages keeps a command that has its own server running a little
// longer, until the messages of the given runs are delivered.
func (s *session) awaitMessages(ctx context.Context, runIDs ...string) {
	if s.server == nil || len(notify.Listening().Channels) == 0 {
		return
	}
	var deliveries []string
	for _, id := range runIDs {
		deliveries = append(deliveries, s.deliveriesOf(ctx, id)...)
	}
	waiting, cancel := context.WithTimeout(ctx, deliveryGrace)
	defer cancel()
	explain := time.AfterFunc(watchEvery, func() { s.say("Waiting up to %s for the webhook or the mail server...", deliveryGrace) })
	defer explain.Stop()
	for _, id := range deliveries {
		_ = s.GetWorkflow(waiting, id, "").Get(waiting, nil) // its state is read below, also once the time is up
		state, err := s.DescribeWorkflow(ctx, id, "")
		if err == nil && state.Status != enums.WORKFLOW_EXECUTION_STATUS_COMPLETED {
			s.say("The message %s is not delivered; `lpgplan test-alarm` shows why.", id)
		}
	}
}

// deliveriesOf returns the IDs of the Notify workflows that a run and its depots have started.
func (s *session) deliveriesOf(ctx context.Context, runID string) (ids []string) {
	events := s.GetWorkflowHistory(ctx, runID, "", false, enums.HISTORY_EVENT_FILTER_TYPE_ALL_EVENT)
	for events.HasNext() {
		event, err := events.Next()
		if err != nil {
			break // the server has gone, and its messages with it
		}
		child := event.GetChildWorkflowExecutionStartedEventAttributes()
		if child == nil {
			continue
		}
		id := child.GetWorkflowExecution().GetWorkflowId()
		if child.GetWorkflowType().GetName() == workflows.NotifyName {
			ids = append(ids, id)
		} else {
			ids = append(ids, s.deliveriesOf(ctx, id)...)
		}
	}
	return ids
}
