package notify

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/base64"
	"fmt"
	"net"
	netmail "net/mail"
	"net/url"
	"os"
	"strconv"
	"strings"

	"github.com/wneessen/go-mail"
)

const (
	submissionPort = 587
	smtpsPort      = 465
)

// mailer sends plain text through an SMTP server.
type mailer struct {
	server *url.URL
	port   int
	policy mail.TLSPolicy
	tls    *tls.Config
	from   string
	to     []string
}

func openMailer() (sender, error) {
	server, err := url.Parse(variable(SMTPURLVariable))
	if err != nil || !isSMTP(server) {
		return nil, fmt.Errorf("%s is not a mail server's address: write it as smtp://USER:PASSWORD@HOST:587 or smtps://..., with any @ : / ? # or %% in the login percent-encoded", SMTPURLVariable)
	}
	m := mailer{server: server, port: portOf(server)}
	if m.policy, err = tlsPolicy(server); err != nil {
		return nil, err
	}
	if m.tls, err = tlsConfig(server); err != nil {
		return nil, err
	}
	recipients, err := netmail.ParseAddressList(strings.ReplaceAll(variable(MailToVariable), ";", ","))
	if err != nil {
		return nil, fmt.Errorf("%s is not a list of addresses: write it as ops@example.com,depot@example.com", MailToVariable)
	}
	for _, recipient := range recipients {
		m.to = append(m.to, recipient.String())
	}
	m.from = cmp.Or(variable(MailFromVariable), defaultSender(server))
	if _, err := netmail.ParseAddress(m.from); err != nil {
		return nil, fmt.Errorf("%s is not an address: write it as lpgplan@example.com", MailFromVariable)
	}
	return m, nil
}

// isSMTP also refuses what a password's unencoded / ? or # leaves behind, since
// a part of the login would then be taken for the host, and shown in errors.
func isSMTP(server *url.URL) bool {
	knownScheme := server.Scheme == "smtp" || server.Scheme == "smtps"
	nothingLeftOver := strings.Trim(server.Path, "/") == "" && server.Fragment == "" && !strings.Contains(server.RawQuery, "@")
	return knownScheme && server.Hostname() != "" && nothingLeftOver
}

func portOf(server *url.URL) int {
	if port, err := strconv.Atoi(server.Port()); err == nil {
		return port
	}
	if server.Scheme == "smtps" {
		return smtpsPort
	}
	return submissionPort
}

// tlsPolicy lets no password leave the machine in the clear, unless the URL says tls=off.
func tlsPolicy(server *url.URL) (mail.TLSPolicy, error) {
	switch server.Query().Get("tls") {
	case "off":
		return mail.NoTLS, nil
	case "required":
		return mail.TLSMandatory, nil
	case "":
		onThisMachine := server.Hostname() == "localhost" || net.ParseIP(server.Hostname()).IsLoopback()
		if server.User == nil || onThisMachine {
			return mail.TLSOpportunistic, nil
		}
		return mail.TLSMandatory, nil
	}
	return 0, fmt.Errorf("%s ends in an unknown tls: write ?tls=required or ?tls=off, or leave it out", SMTPURLVariable)
}

// tlsConfig trusts the machine's authorities, or else the one that the environment names for an in-house server.
func tlsConfig(server *url.URL) (*tls.Config, error) {
	config := &tls.Config{ServerName: server.Hostname()}
	if variable(MailCAVariable) == "" {
		return config, nil
	}
	config.RootCAs = x509.NewCertPool()
	certificates, err := os.ReadFile(variable(MailCAVariable))
	if err != nil || !config.RootCAs.AppendCertsFromPEM(certificates) {
		return nil, fmt.Errorf("%s must name a readable file of PEM certificates", MailCAVariable)
	}
	return config, nil
}

// defaultSender is the login if that is an address, as most servers will send as nobody else.
func defaultSender(server *url.URL) string {
	if login, err := netmail.ParseAddress(server.User.Username()); err == nil {
		return login.Address
	}
	host, _ := os.Hostname() // without a name it is localhost
	return "lpgplan@" + cmp.Or(host, "localhost")
}

func (m mailer) send(ctx context.Context, message Message) error {
	err := m.deliver(ctx, message)
	if err == nil {
		return nil
	}
	password, _ := m.server.User.Password()
	asSent := base64.StdEncoding.EncodeToString
	plainLogin := "\x00" + m.server.User.Username() + "\x00" + password
	err = fmt.Errorf("the mail was not sent: %w; check %s and %s", err, SMTPURLVariable, MailToVariable)
	return withoutSecrets(err, password, asSent([]byte(plainLogin)), asSent([]byte(password)))
}

func (m mailer) deliver(ctx context.Context, message Message) error {
	letter, err := m.compose(message)
	if err != nil {
		return err
	}
	client, err := mail.NewClient(m.server.Hostname(), m.options(ctx)...)
	if err != nil {
		return err
	}
	err = client.DialAndSendWithContext(ctx, letter)
	if letter.IsDelivered() { // a failure to say goodbye must not send it again
		return nil
	}
	return err
}

func (m mailer) compose(message Message) (*mail.Msg, error) {
	letter := mail.NewMsg()
	if err := cmp.Or(letter.From(m.from), letter.To(m.to...)); err != nil {
		return nil, err
	}
	letter.Subject("[lpgplan] " + message.subject())
	letter.SetMessageIDWithValue(message.ID + "@lpgplan.invalid")
	letter.SetGenHeader("Auto-Submitted", "auto-generated")
	letter.SetGenHeader("X-Lpgplan-Event", string(message.Event))
	letter.SetBodyString(mail.TypeTextPlain, message.String()+"\n")
	return letter, nil
}

func (m mailer) options(ctx context.Context) []mail.Option {
	options := []mail.Option{mail.WithPort(m.port), mail.WithTLSPolicy(m.policy), mail.WithTLSConfig(m.tls), mail.WithDialContextFunc(m.dialer(ctx))}
	implicitTLS := m.server.Scheme == "smtps"
	if implicitTLS {
		options = append(options, mail.WithSSL())
	}
	if m.server.User == nil {
		return options
	}
	// After STARTTLS the server's own choice is taken, as some offer LOGIN alone.
	method := mail.SMTPAuthPlainNoEnc
	if m.policy == mail.TLSMandatory && !implicitTLS {
		method = mail.SMTPAuthAutoDiscover
	}
	password, _ := m.server.User.Password()
	return append(options, mail.WithSMTPAuth(method), mail.WithUsername(m.server.User.Username()), mail.WithPassword(password))
}

// dialer returns connections that close when attempt ends, so that a server
// which accepts and then says nothing cannot hold the attempt.
func (m mailer) dialer(attempt context.Context) mail.DialContextFunc {
	return func(ctx context.Context, network, address string) (net.Conn, error) {
		conn, err := new(net.Dialer).DialContext(ctx, network, address)
		if err != nil {
			return nil, err
		}
		context.AfterFunc(attempt, func() { _ = conn.Close() })
		if m.server.Scheme == "smtps" {
			return tls.Client(conn, m.tls), nil
		}
		return conn, nil
	}
}
