package notify_test

import (
	"context"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/publish/notify"
	"github.com/lpgplan/lpgplan/internal/test/testkit"
)

const awkwardID = "<!channel> @here [pay](https://a.test) <http://b.test|x> www.c.test\r\nBcc: other@example.com"

func urgent(language string) notify.Message {
	left := []plan.Unplanned{{CustomerID: awkwardID, Reason: "It is closed."}}
	m := notify.UrgentUnplanned(civil.NewDate(2024, 11, 19), left, 3, "s3://gas/out/plans/2024-11-19/index.html")
	m.ID, m.Language = "one", language
	return m
}

func expect(t *testing.T, text string, wanted, unwanted []string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("%q is missing from:\n%s", want, text)
		}
	}
	for _, bad := range unwanted {
		if strings.Contains(text, bad) {
			t.Errorf("%q is in:\n%s", bad, text)
		}
	}
}

func TestAWebhookShowsUsersTextAsText(t *testing.T) {
	hook := testkit.StartWebhook(t)
	t.Setenv(notify.WebhookURLVariable, hook.URL)
	if err := notify.Webhook.Send(t.Context(), urgent("en")); err != nil {
		t.Fatal(err)
	}
	got := hook.Received()[0]
	if got.Event != "urgent_unplanned" || got.Date.String() != "2024-11-19" || strings.Count(got.Text, "\n") != 3 {
		t.Errorf("got %+v", got)
	}
	expect(t, got.Text,
		[]string{"3 urgent customers are not in the plan for 2024-11-19\n", "&lt;!channel&gt;", "It is closed.", "And 2 more.", "s3://gas/out/plans"},
		[]string{"<", "@here", "](", "http:", "https:", "www."})
	expect(t, got.Lines[0], []string{"<!channel> @here"}, nil)
}

// silentServer accepts connections and never says anything.
func silentServer(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	return listener.Addr().String()
}

// failure returns the error of a send that must fail, and soon if its server is silent.
func failure(t *testing.T, channel notify.Channel, silent bool) string {
	t.Helper()
	ctx := t.Context()
	if silent {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, 200*time.Millisecond)
		defer cancel()
	}
	return fmt.Sprint(channel.Send(ctx, urgent("en")))
}

func TestAFailedWebhookKeepsItsURLSecret(t *testing.T) {
	hook, elsewhere := testkit.StartWebhook(t), testkit.StartWebhook(t)
	hook.Refuse(1)
	moved := httptest.NewServer(http.RedirectHandler(elsewhere.URL, http.StatusFound))
	defer moved.Close()
	const path = "/" + testkit.WebhookSecret
	for url, want := range map[string]string{
		hook.URL:                              "503",
		moved.URL + path:                      "302",
		"http://" + testkit.Address(t) + path: "refused",
		"http://" + silentServer(t) + path:    "did not answer",
		"127.0.0.1" + path:                    "not a web address",
		"http://127.0.0.1:port" + path:        "not a web address",
	} {
		t.Setenv(notify.WebhookURLVariable, url)
		expect(t, failure(t, notify.Webhook, want == "did not answer"), []string{want, notify.WebhookURLVariable}, []string{testkit.WebhookSecret})
	}
}

func TestMailArrivesInJapaneseWithNoForgedHeader(t *testing.T) {
	server := testkit.StartMailpit(t, "--smtp-auth-allow-insecure")
	t.Setenv(notify.SMTPURLVariable, server.URL("smtp"))
	t.Setenv(notify.MailToVariable, "ops@example.com; 配送 <depot@example.com>")
	t.Setenv(notify.MailFromVariable, "plans@example.com")
	message := urgent("ja")
	message.Subject = plan.AtDepot(awkwardID, message.Subject)
	if err := notify.Mail.Send(t.Context(), message); err != nil {
		t.Fatal(err)
	}
	got := server.Inbox()[0]
	envelope := fmt.Sprint(got.From, got.To, got.Cc, got.Bcc, got.MessageID)
	if envelope != "{plans@example.com} [{ops@example.com} {depot@example.com}] [] []one@lpgplan.invalid" || got.HTML != "" {
		t.Errorf("got %s, %q", envelope, got.HTML)
	}
	expect(t, got.Subject, []string{"2024-11-19の配送計画に入っていない緊急の顧客が3件あります"}, nil)
	expect(t, got.Text, []string{"顧客 <!channel> @here", "ほかに2件あります。"}, []string{"\nBcc"})

	const login = "smtp://planner:wrong-password@"
	for url, want := range map[string]string{
		login + server.Address:                              "535",
		login + server.Address + "?tls=required":            "STARTTLS",
		login + server.Address + "?tls=maybe":               "tls=off",
		login + testkit.Address(t):                          "refused",
		login + silentServer(t):                             "not sent",
		"smtp://planner:wrong-password/x@" + server.Address: "percent-encoded",
		"": "smtp://USER",
	} {
		t.Setenv(notify.SMTPURLVariable, url)
		expect(t, failure(t, notify.Mail, want == "not sent"), []string{want, notify.SMTPURLVariable}, []string{"wrong-password"})
	}
	if len(server.Inbox()) != 1 {
		t.Errorf("a failed send was delivered: %+v", server.Inbox())
	}
}

// loopbackCertificate writes a certificate for 127.0.0.1 and its key.
func loopbackCertificate(t *testing.T) (certificate, key string) {
	server := httptest.NewTLSServer(nil)
	defer server.Close()
	private, err := x509.MarshalPKCS8PrivateKey(server.TLS.Certificates[0].PrivateKey)
	if err != nil {
		t.Fatal(err)
	}
	write := func(kind string, der []byte) string {
		path := filepath.Join(t.TempDir(), "file.pem")
		if err := os.WriteFile(path, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	return write("CERTIFICATE", server.Certificate().Raw), write("PRIVATE KEY", private)
}

func TestMailGoesOverTLSToAServerThatIsTrusted(t *testing.T) {
	certificate, key := loopbackCertificate(t)
	t.Setenv(notify.MailToVariable, "ops@example.com")
	for scheme, requirement := range map[string]string{"smtp": "--smtp-require-starttls", "smtps": "--smtp-require-tls"} {
		server := testkit.StartMailpit(t, "--smtp-tls-cert", certificate, "--smtp-tls-key", key, requirement)
		t.Setenv(notify.SMTPURLVariable, server.URL(scheme)+"?tls=required")
		t.Setenv(notify.MailCAVariable, "")
		expect(t, failure(t, notify.Mail, false), []string{"certificate"}, []string{testkit.MailPassword})
		t.Setenv(notify.MailCAVariable, certificate)
		if err := notify.Mail.Send(t.Context(), urgent("en")); err != nil || len(server.Inbox()) != 1 {
			t.Errorf("%s: %v", scheme, err)
		}
	}
}
