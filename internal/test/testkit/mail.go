package testkit

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/lpgplan/lpgplan/internal/platform/tools"
)

const mailpit = "github.com/axllent/mailpit@v1.33.1"

// The only login that the test mail server takes.
const (
	MailUser     = "planner"
	MailPassword = "mail-password-that-must-never-be-printed"
)

// Mailpit is an SMTP server on loopback, which ends with the test.
type Mailpit struct {
	Address string

	t   testing.TB
	api string
}

// Mail is a message as the server understood it.
type Mail struct {
	MessageID     string
	From          Mailbox
	To, Cc, Bcc   []Mailbox
	Subject, Text string
	HTML          string
}

// Mailbox is a sender or a recipient.
type Mailbox struct{ Address string }

// StartMailpit starts a server with an empty inbox, and any further arguments.
func StartMailpit(t testing.TB, args ...string) *Mailpit {
	t.Helper()
	program, dir := GoProgram(t, mailpit), t.TempDir()
	m := &Mailpit{Address: Address(t), t: t, api: Address(t)}
	args = append(args, "--smtp", m.Address, "--listen", m.api, "--database", filepath.Join(dir, "mail.db"), "--disable-version-check", "--smtp-disable-rdns", "--quiet")
	cmd := tools.Command(t.Context(), program, args...)
	cmd.Env = append(cmd.Env, "MP_SMTP_AUTH="+MailUser+":"+MailPassword)
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = cmd.Wait() }) // it is killed as the test ends
	waiting, done := context.WithTimeout(t.Context(), time.Minute)
	defer done()
	for _, address := range []string{m.Address, m.api} {
		if err := tools.AwaitListener(waiting, address); err != nil {
			t.Fatal(err)
		}
	}
	return m
}

// URL returns the server's address with its login.
func (m *Mailpit) URL(scheme string) string {
	return fmt.Sprintf("%s://%s:%s@%s", scheme, MailUser, MailPassword, m.Address)
}

// Inbox returns all that was received, the newest first.
func (m *Mailpit) Inbox() (inbox []Mail) {
	m.t.Helper()
	list := askMailpit[struct{ Messages []struct{ ID string } }](m, "messages?limit=1000")
	for _, entry := range list.Messages {
		inbox = append(inbox, askMailpit[Mail](m, "message/"+entry.ID))
	}
	return inbox
}

func askMailpit[T any](m *Mailpit, path string) (answer T) {
	m.t.Helper()
	reply, err := http.Get("http://" + m.api + "/api/v1/" + path)
	if err != nil {
		m.t.Fatal(err)
	}
	defer func() { _ = reply.Body.Close() }()
	if err := json.NewDecoder(reply.Body).Decode(&answer); err != nil {
		m.t.Fatal(err)
	}
	return answer
}

// GoProgram returns the path of the program at a package and version, and
// builds it into the cache if it is not there.
func GoProgram(t testing.TB, pinned string) string {
	t.Helper()
	cache, err := tools.CacheDir()
	if err != nil {
		t.Fatal(err)
	}
	home := filepath.Join(cache, filepath.Base(pinned))
	err = tools.Provide(t.Context(), home, func(dir string) error {
		install := tools.Command(t.Context(), "go", "install", pinned)
		install.Dir = dir
		install.Env = append(install.Env, "GOBIN="+dir)
		if out, err := install.CombinedOutput(); err != nil {
			return fmt.Errorf("building %s: %w\n%s", pinned, err, out)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	name, _, _ := strings.Cut(filepath.Base(pinned), "@")
	return filepath.Join(home, name)
}
