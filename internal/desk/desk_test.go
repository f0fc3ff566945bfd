package desk

import (
	"io/fs"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/desk/gate"
	"github.com/lpgplan/lpgplan/internal/input/generate"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/publish/words"
	"github.com/lpgplan/lpgplan/internal/temporal/connection"
)

var today = civil.NewDate(2024, 11, 19)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// newDesk has three customers, C0001 to C0003, and neither a plan nor Temporal.
func newDesk(t *testing.T) *Desk {
	door := must(gate.Place{Listen: "127.0.0.1:0"}.Open())
	t.Cleanup(func() { _ = door.Close() })
	d := must(New(t.Context(), Options{
		Input: activities.Input{Data: t.TempDir()}, Out: t.TempDir(), Temporal: &connection.Conn{}, Door: door, Users: gate.Folder(t.TempDir()),
		LinkKey: strings.Repeat("k", 32), Now: func() time.Time { return today.Time() }, Logger: slog.New(slog.DiscardHandler),
	}))
	must(0, generate.Write(t.Context(), d.data, generate.Options{Customers: 3, From: today - 30, To: today - 1}))
	return d
}

func (d *Desk) ask(method, address, body string, header ...string) *httptest.ResponseRecorder {
	w, r := httptest.NewRecorder(), httptest.NewRequest(method, d.Door.URL+strings.TrimPrefix(address, d.Door.URL), strings.NewReader(body))
	r.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	for i := 0; i < len(header); i += 2 {
		r.Header.Set(header[i], header[i+1])
	}
	d.Door.Guard(d.routes()).ServeHTTP(w, r)
	return w
}

func (d *Desk) cookie() string {
	return d.ask("GET", d.OneTimeLink("office"), "").Header().Get("Set-Cookie")
}

func TestAStrangerGetsNothingFromAnyOfTheOfficesAddresses(t *testing.T) {
	d := newDesk(t)
	name, _, _ := strings.Cut(d.cookie(), "=")
	signedOut := d.cookie()
	d.ask("POST", "/sign-out", "", "Cookie", signedOut)
	_, driver, _ := strings.Cut(must(d.links.URL(t.Context(), "t1", today, time.UTC)), "#")
	fill := strings.NewReplacer("{date}", today.String(), "{depot}", "main", "{file}", "plan.json", "{batch}", "A", "{$}", "")
	for pattern := range d.officeRoutes() {
		method, address, _ := strings.Cut(fill.Replace(pattern), " ")
		for who, header := range map[string][]string{
			"nobody": nil, "a made-up cookie": {"Cookie", name + "=AAAA"}, "one who has signed out": {"Cookie", signedOut},
			"a driver": {"Authorization", "Bearer " + driver, "Cookie", name + "=" + driver},
		} {
			if w := d.ask(method, address+"?id=C0001&truck=t1", "", header...); w.Code != http.StatusUnauthorized || w.Body.String() != "Sign in first.\n" {
				t.Errorf("%s gave %s %d: %s", pattern, who, w.Code, w.Body)
			}
		}
	}
	if w := d.ask("GET", "/review", "", "Accept", "text/html"); w.Header().Get("Location") != "/sign-in?next=%2Freview" {
		t.Errorf("a browser is led to %q", w.Header().Get("Location"))
	}
	if w := d.ask("GET", "/day/2024-11-19/main/customer?id=C0001", "", "Cookie", d.cookie()); !strings.Contains(w.Body.String(), "Plot 1") {
		t.Errorf("the office gets %d: %s", w.Code, w.Body)
	}
}

func TestThereIsNoDefaultPasswordAndASignInStaysOnTheDesk(t *testing.T) {
	d := newDesk(t)
	for _, form := range []string{"", "name=admin&password=admin", "name=demo&password="} {
		if w := d.ask("POST", signInPath, form); w.Code != http.StatusUnauthorized || w.Header().Get("Set-Cookie") != "" {
			t.Errorf("%q gave %d", form, w.Code)
		}
	}
	must(0, d.Users.SetPassword("office", "0123456789"))
	for next, want := range map[string]string{"/day/2024-11-19/main/": "/day/2024-11-19/main/", "//other.example/": "/", `/\other.example`: "/", "https://other.example/review": "/"} {
		if w := d.ask("POST", signInPath, "name=office&password=0123456789&next="+next); w.Header().Get("Location") != want {
			t.Errorf("%s leads to %q", next, w.Header().Get("Location"))
		}
	}
	link := d.OneTimeLink("demo")
	if first, second := d.ask("GET", link, ""), d.ask("GET", link, ""); first.Code != http.StatusSeeOther || second.Code != http.StatusForbidden {
		t.Errorf("a link that works once gave %d and %d", first.Code, second.Code)
	}
}

func TestWhatTheOfficeCannotAskIsRefusedWithItsReason(t *testing.T) {
	d := newDesk(t)
	cookie := d.cookie()
	must(0, os.WriteFile(filepath.Join(d.Out, "secret"), []byte("secret"), 0o600))
	const day = "/day/2024-11-19/main/"
	for _, c := range []struct {
		address, form string
		status        int
		want          string
	}{
		{day + "..%2F..%2Fsecret", "", 404, "no such page"},
		{"/day/2024-11-19/..%2F../plan.json", "", 404, "no such page"},
		{"/day/..%2F../main/plan.json", "", 404, "no such page"},
		{day + "publication", "draft=../../secret", 422, "has no draft"},
		{day + "customer?id=C0009&lang=ja", "", 404, "顧客「C0009」はありません"},
		{day + "entries", "kind=no_gas&customer=C0009", 404, "no customer"},
		{day + "entries", "kind=no_gas&customer=C0001&note=" + strings.Repeat("x", largestForm), 413, "too large"},
		{day + "entries", "entry=12345678&kind=no_gas", 422, "customer_id"},
		{day + "entries", "entry=12345678&kind=paid&customer=C0001", 422, "kind"},
		{day + "entries", "entry=12345678&kind=away&customer=C0001&until=2024-11-01", 422, "until"},
		{day + "entries", "kind=visit&customer=C0001&truck=t9", 404, "no truck"},
		{day + "entries", "kind=reading&customer=C0001&meter=M0002&index=5", 422, "this customer's meter"},
		{day + "entries", "kind=reading&customer=C0001&meter=M0001&index=99999999", 409, "can hardly be right"},
		{day + "entries", "entry=12345678&kind=reading&customer=C0001&meter=M0001&index=NaN&sure=on", 422, "index_m3"},
		{"/day/2024-11-18/main/entries", "kind=hold&customer=C0001", 409, "day is over"},
		{"/day/2024-11-18/main/replan", "keep_loads=on", 409, "day is over"},
		{"/day/2024-11-20/main/entries", "kind=done&customer=C0001", 409, "not come yet"},
		{"/day/2024-11-19/", "", 404, "no such page"},
		{"/review?from=2024-11-19&to=2024-11-01&lang=ja", "", 422, "終了日は開始日以降"},
		{"/review?from=yesterday", "", 422, "not a date"},
	} {
		method := map[bool]string{true: "GET", false: "POST"}[c.form == ""]
		w := d.ask(method, c.address, c.form, "Cookie", cookie)
		if w.Code != c.status || !strings.Contains(w.Body.String(), c.want) || !strings.HasPrefix(w.Header().Get("Content-Type"), "text/plain") {
			t.Errorf("%s %.60s gave %d: %s", c.address, c.form, w.Code, w.Body)
		}
	}
	if w := d.ask("POST", day+"revoke", "truck=t1", "Cookie", cookie, "Sec-Fetch-Site", "cross-site"); w.Code != http.StatusForbidden {
		t.Errorf("a post from another site gave %d", w.Code)
	}
}

func TestEveryPhraseThatTheDeskNamesExists(t *testing.T) {
	var text strings.Builder
	for _, name := range append(must(fs.Glob(assets, "assets/*")), must(filepath.Glob("*.go"))...) {
		text.Write(must(os.ReadFile(name)))
	}
	named := regexp.MustCompile(`(?:\bsay[ (]"([a-z_.]+)"|"(desk\.[a-z_.]*[a-z])")`).FindAllStringSubmatch(text.String(), -1)
	for _, table := range schema.Tables {
		if table != schema.Truth {
			named = append(named, []string{"", "", "desk.table." + table.Name})
		}
	}
	for _, match := range named {
		if key := match[1] + match[2]; !words.Has(key) {
			t.Errorf("there is no phrase %s", key)
		}
	}
}
