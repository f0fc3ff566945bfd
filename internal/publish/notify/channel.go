package notify

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"
)

// The environment variables that say who is told.
const (
	WebhookURLVariable = "LPGPLAN_WEBHOOK_URL"
	SMTPURLVariable    = "LPGPLAN_SMTP_URL"
	MailToVariable     = "LPGPLAN_MAIL_TO"
	MailFromVariable   = "LPGPLAN_MAIL_FROM"
	MailCAVariable     = "LPGPLAN_SMTP_CA"
	PublishedVariable  = "LPGPLAN_NOTIFY_PUBLISHED"
)

// SendTimeout bounds one attempt on one channel.
const SendTimeout = 20 * time.Second

// Channel is a way to reach people.
type Channel string

// The channels.
const (
	Webhook Channel = "webhook"
	Mail    Channel = "mail"
)

// Audience is who listens, and to what. It holds no address.
type Audience struct {
	Channels []Channel `json:"channels,omitempty"`
	// Published says that they want to hear of every plan, and not only of trouble.
	Published bool `json:"published,omitempty"`
}

// Listening returns the audience that the environment names.
func Listening() Audience {
	var audience Audience
	if variable(WebhookURLVariable) != "" {
		audience.Channels = append(audience.Channels, Webhook)
	}
	if variable(SMTPURLVariable) != "" || variable(MailToVariable) != "" {
		audience.Channels = append(audience.Channels, Mail)
	}
	audience.Published = !slices.Contains([]string{"", "0", "false", "no", "off"}, strings.ToLower(variable(PublishedVariable)))
	return audience
}

func variable(name string) string { return strings.TrimSpace(os.Getenv(name)) }

// sender is a channel with its settings read.
type sender interface {
	send(context.Context, Message) error
}

func (c Channel) open() (sender, error) {
	switch c {
	case Webhook:
		return openWebhook()
	case Mail:
		return openMailer()
	}
	return nil, fmt.Errorf("there is no channel %q", c)
}

// Check says what is wrong with the channel's settings. It sends nothing.
func (c Channel) Check() error {
	_, err := c.open()
	return err
}

// Send makes one attempt to deliver a message.
func (c Channel) Send(ctx context.Context, message Message) error {
	to, err := c.open()
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, SendTimeout)
	defer cancel()
	return to.send(ctx, message)
}

// withoutSecrets returns an error's text alone, with the secrets blanked. The
// error is not wrapped, since Temporal would record its causes too.
func withoutSecrets(err error, secrets ...string) error {
	text := err.Error()
	for _, secret := range secrets {
		if secret != "" {
			text = strings.ReplaceAll(text, secret, "***")
		}
	}
	return errors.New(oneLine(text))
}
