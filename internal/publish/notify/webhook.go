package notify

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"regexp"
	"strings"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
)

// Payload is the JSON that a webhook receives.
type Payload struct {
	ID    string     `json:"id"`
	Event Event      `json:"event"`
	Date  civil.Date `json:"date"`
	// Text is the whole message, made safe for a chat to show.
	Text string `json:"text"`
	// Kind tells the messages of one event apart. Subject and Lines are the text as it is, for programs.
	Kind    notice.Kind `json:"kind"`
	Subject string      `json:"subject"`
	Lines   []string    `json:"lines"`
	Report  string      `json:"report,omitempty"`
	Run     string      `json:"run,omitempty"`

	// These ask Slack to look for no markup, name or link in the text.
	Markdown    bool   `json:"mrkdwn"`
	Parse       string `json:"parse"`
	UnfurlLinks bool   `json:"unfurl_links"`
}

// webhook posts to a URL, the whole of which is a secret: whoever has it can post.
type webhook struct{ url *url.URL }

func openWebhook() (sender, error) {
	address, err := url.Parse(variable(WebhookURLVariable))
	if err != nil || address.Hostname() == "" || address.Scheme != "https" && address.Scheme != "http" {
		return nil, fmt.Errorf("%s is not a web address: write it as https://HOST/PATH", WebhookURLVariable)
	}
	return webhook{address}, nil
}

// poster follows no redirect, which would turn the POST into a GET that succeeds and delivers nothing.
var poster = &http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}

func (w webhook) send(ctx context.Context, m Message) error {
	body, err := json.Marshal(Payload{
		ID: m.ID, Event: m.Event, Date: m.Date, Text: forChat(m.String()),
		Kind: m.Subject.Kind, Subject: m.subject(), Lines: m.lines(), Report: m.Report, Run: m.Run,
		Parse: "none",
	})
	if err != nil {
		return err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, w.url.String(), bytes.NewReader(body))
	if err != nil {
		return w.unreachable(err)
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Idempotency-Key", m.ID)
	reply, err := poster.Do(request)
	if err != nil {
		return w.unreachable(err)
	}
	defer func() { _ = reply.Body.Close() }()
	if reply.StatusCode < http.StatusOK || reply.StatusCode >= http.StatusMultipleChoices {
		// The reply's own words are left out, since they may repeat the URL.
		return fmt.Errorf("the webhook answered %d %s; check %s", reply.StatusCode, http.StatusText(reply.StatusCode), WebhookURLVariable)
	}
	return nil
}

// unreachable words a failure to post, with no part of the URL: some services put the key in the host's name.
func (w webhook) unreachable(err error) error {
	if withURL, is := errors.AsType[*url.Error](err); is {
		err = withURL.Err
	}
	if withAddress, is := errors.AsType[*net.OpError](err); is {
		err = withAddress.Err
	}
	if errors.Is(err, context.DeadlineExceeded) {
		err = errors.New("it did not answer in time")
	}
	err = fmt.Errorf("the webhook cannot be reached: %w; check %s", err, WebhookURLVariable)
	return withoutSecrets(err, strings.TrimPrefix(w.url.EscapedPath(), "/"), w.url.RawQuery, w.url.Hostname())
}

const zeroWidthSpace = "\u200b"

var (
	// chatMarkup has the three characters that Slack reserves, and what
	// Mattermost, Discord and their like read as a mention or a Markdown link.
	chatMarkup = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "@", "@"+zeroWidthSpace, "](", "]"+zeroWidthSpace+"(", "]:", "]"+zeroWidthSpace+":")
	bareLink   = regexp.MustCompile(`(?i)\b(https?|ftp|mailto|www)([:.])`)
)

// forChat keeps a chat from finding a mention or a link in text that users wrote.
func forChat(text string) string {
	return bareLink.ReplaceAllString(chatMarkup.Replace(text), "${1}"+zeroWidthSpace+"${2}")
}
