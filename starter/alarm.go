package main

import (
	"crypto/rand"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/publish/notify"
)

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
