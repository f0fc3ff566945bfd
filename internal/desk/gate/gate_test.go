package gate

import (
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

const password = "a long enough one"

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, p Place) *Door {
	t.Helper()
	door, err := p.Open()
	must(t, err)
	t.Cleanup(func() { _ = door.Close() })
	return door
}

// office returns sessions behind a proxy, with one user and a clock that the test moves.
func office(t *testing.T) (*Sessions, *time.Time) {
	folder, now := Folder(filepath.Join(t.TempDir(), "desk")), time.Now()
	must(t, folder.SetPassword("Office", password))
	s := NewSessions(open(t, Place{Listen: "127.0.0.1:0", URL: "https://desk.example", BehindProxy: true}), folder)
	s.now = func() time.Time { return now }
	return s, &now
}

// signIn returns a later request of the same browser.
func signIn(s *Sessions, forwardedFor, name, password string) (*http.Request, error) {
	w, r := httptest.NewRecorder(), httptest.NewRequest(http.MethodPost, "/", nil)
	r.Header.Set("X-Forwarded-For", forwardedFor)
	err := s.SignIn(w, r, name, password)
	r.Header.Set("Cookie", w.Header().Get("Set-Cookie"))
	return r, err
}

func TestOffLoopbackNeedsTLSOrAProxy(t *testing.T) {
	for _, c := range []struct {
		place Place
		want  string
	}{
		{Place{Listen: "0.0.0.0:0"}, "--tls-cert"},
		{Place{Listen: "[::]:0", URL: "https://desk.example"}, "--behind-proxy"},
		{Place{Listen: "desk.example:0"}, "not on loopback"},
		{Place{Listen: "0.0.0.0:0", BehindProxy: true}, "--desk-url"},
		{Place{Listen: "0.0.0.0:0", BehindProxy: true, URL: "http://desk.example"}, "must be https"},
		{Place{Listen: "127.0.0.1:0", URL: "https://desk.example"}, "--behind-proxy"},
		{Place{Listen: "127.0.0.1:0", BehindProxy: true, URL: "https://desk.example/gas"}, "a host alone"},
		{Place{Listen: "127.0.0.1:0", CertFile: "missing.pem"}, "PEM"},
		{Place{Listen: "8080"}, "127.0.0.1:8080"},
	} {
		if _, err := c.place.Open(); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v gave %v, want a word of %q", c.place, err, c.want)
		}
	}
	if door := open(t, Place{Listen: ":0"}); !strings.HasPrefix(door.Addr().String(), "127.0.0.1:") {
		t.Errorf("with no host it listens on %s", door.Addr())
	}
}

func TestTheDoorServesTLS(t *testing.T) {
	known := httptest.NewTLSServer(nil) // for its certificate, and a client that trusts it
	defer known.Close()
	key, err := x509.MarshalPKCS8PrivateKey(known.TLS.Certificates[0].PrivateKey)
	must(t, err)
	file := filepath.Join(t.TempDir(), "both.pem")
	must(t, os.WriteFile(file, append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: known.Certificate().Raw}), pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})...), 0o600))
	door := open(t, Place{Listen: "127.0.0.1:0", CertFile: file, KeyFile: file})
	go func() { _ = http.Serve(door, door.Guard(http.NotFoundHandler())) }()
	answer, err := known.Client().Get(door.URL)
	must(t, err)
	must(t, answer.Body.Close())
	if answer.TLS == nil || answer.StatusCode != http.StatusNotFound || answer.Header.Get("Strict-Transport-Security") == "" {
		t.Errorf("%s gave %+v", door.URL, answer)
	}
}

func TestForeignHostsCrossSitePostsAndFloodsAreRefused(t *testing.T) {
	door := open(t, Place{Listen: "127.0.0.1:0"})
	status := func(method, host string, header ...string) int {
		w, r := httptest.NewRecorder(), httptest.NewRequest(method, "/", nil)
		if r.Host = host; len(header) > 0 {
			r.Header.Set(header[0], header[1])
		}
		door.Guard(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {})).ServeHTTP(w, r)
		return w.Code
	}
	for i, c := range [][2]int{
		{status("GET", "localhost:8080"), http.StatusOK},
		{status("POST", "[::1]:8080", "Sec-Fetch-Site", "same-origin"), http.StatusOK},
		{status("GET", "other.example:8080"), http.StatusMisdirectedRequest},
		{status("GET", "127.0.0.1.other.example"), http.StatusMisdirectedRequest},
		{status("GET", ""), http.StatusMisdirectedRequest},
		{status("POST", "localhost:8080", "Sec-Fetch-Site", "cross-site"), http.StatusForbidden},
		{status("POST", "localhost:8080", "Sec-Fetch-Site", "same-site"), http.StatusForbidden},
		{status("POST", "localhost:8080", "Origin", "http://other.example"), http.StatusForbidden},
	} {
		if c[0] != c[1] {
			t.Errorf("case %d gave %d, want %d", i, c[0], c[1])
		}
	}
	door.requests = NewLimits(time.Hour, 1)
	if first, second := status("GET", "localhost"), status("GET", "localhost", "X-Forwarded-For", "192.0.2.9"); first != http.StatusOK || second != http.StatusTooManyRequests {
		t.Errorf("with one turn, and no proxy to believe, two requests gave %d and %d", first, second)
	}
}

func TestOnlyAHashIsStoredAndOnlyItsOwnerCanReadIt(t *testing.T) {
	s, _ := office(t)
	stored, err := os.ReadFile(s.folder.path(usersFile))
	must(t, err)
	info, err := os.Stat(s.folder.path(usersFile))
	must(t, err)
	if strings.Contains(string(stored), password) || !strings.Contains(string(stored), "$argon2id$") || info.Mode().Perm() != 0o600 {
		t.Errorf("the file has mode %s and holds %s", info.Mode(), stored)
	}
	for name, weak := range map[string]string{"a": "short", "dispatcher1": "Dispatcher1", "=cmd": password, "": password, "a b": password} {
		if s.folder.SetPassword(name, weak) == nil {
			t.Errorf("%q with the password %q was taken", name, weak)
		}
	}
	first, err := s.folder.Key()
	must(t, err)
	if again, _ := s.folder.Key(); again != first || len(first) < 32 {
		t.Errorf("the key was %q and then %q", first, again)
	}
}

func TestASessionEnds(t *testing.T) {
	for how, end := range map[string]func(*Sessions, *time.Time, *http.Request){
		"signing out": func(s *Sessions, _ *time.Time, r *http.Request) { s.SignOut(httptest.NewRecorder(), r) },
		"time":        func(_ *Sessions, now *time.Time, _ *http.Request) { *now = now.Add(sessionLife) },
		"a new password": func(s *Sessions, _ *time.Time, _ *http.Request) {
			must(t, s.folder.SetPassword("office", password+"2"))
		},
		"removal": func(s *Sessions, _ *time.Time, _ *http.Request) { must(t, s.folder.Remove("office")) },
	} {
		s, now := office(t)
		r, err := signIn(s, "192.0.2.1", "ｏｆｆｉｃｅ", password)
		if err != nil || s.User(r) != "office" {
			t.Fatalf("signed in as %q: %v", s.User(r), err)
		}
		for _, part := range []string{"__Host-", "HttpOnly", "Secure", "SameSite=Lax"} {
			if !strings.Contains(r.Header.Get("Cookie"), part) {
				t.Errorf("the cookie lacks %s", part)
			}
		}
		if end(s, now, r); s.User(r) != "" {
			t.Errorf("the session outlasts %s", how)
		}
	}
}

func TestGuessesAreSlowedByAddressAndByName(t *testing.T) {
	s, now := office(t)
	gives := func(want error, forwardedFor, name, password string) {
		t.Helper()
		if r, err := signIn(s, forwardedFor, name, password); !errors.Is(err, want) || (s.User(r) != "") != (want == nil) {
			t.Fatalf("%s from %s gave %v, want %v", name, forwardedFor, err, want)
		}
	}
	for range guessesByCaller + 1 { // a right password costs no turn
		gives(nil, "192.0.2.1", "office", password)
	}
	for i := range guessesByCaller {
		gives(ErrWrong, fmt.Sprintf("198.51.100.%d, 192.0.2.2", i), fmt.Sprint("nobody", i), "")
	}
	gives(ErrSlowed, "192.0.2.2", "office", password)
	for i := range guessesByName {
		gives(ErrWrong, fmt.Sprint("203.0.113.", i), "office", "a guess")
	}
	gives(ErrSlowed, "192.0.2.3", "office", password)
	gives(nil, "192.0.2.1", "office", password) // its usual place is not shut out
	*now = now.Add(guessEvery)
	gives(nil, "192.0.2.2", "office", password)
}

func TestATicketWorksOnceAndNotForLong(t *testing.T) {
	s, now := office(t)
	used, kept := s.Ticket("demo"), s.Ticket("demo")
	redeem := func(ticket string) bool { return s.Redeem(httptest.NewRecorder(), ticket) }
	if redeem("") || !redeem(used) || redeem(used) {
		t.Error("a ticket must work exactly once")
	}
	if *now = now.Add(ticketLife); redeem(kept) {
		t.Error("an old ticket works")
	}
}
