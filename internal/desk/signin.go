package desk

import (
	"errors"
	"net/http"
	"regexp"

	"github.com/lpgplan/lpgplan/internal/desk/gate"
	"github.com/lpgplan/lpgplan/internal/publish/offline"
	"github.com/lpgplan/lpgplan/internal/publish/report"
)

const signInPath = "/sign-in"

// ownPage matches the addresses that a sign-in may lead on to. None leaves the desk.
var ownPage = regexp.MustCompile(`^/(day/[\d-]+/[\w.-]+/|review(\?[\w=&-]*)?)$`)

// OneTimeLink returns an address that signs a user in with no password, once.
func (d *Desk) OneTimeLink(user string) string {
	return d.Door.URL + "/once/" + d.sessions.Ticket(user)
}

func (d *Desk) redeem(w http.ResponseWriter, r *http.Request) {
	if r.Method == http.MethodHead { // something is only looking at the link
		return
	}
	if d.sessions.Redeem(w, r.PathValue("ticket")) || d.sessions.User(r) != "" {
		http.Redirect(w, r, "/", http.StatusSeeOther)
		return
	}
	d.sendSignIn(w, r, http.StatusForbidden, "desk.sign_in.used")
}

func (d *Desk) signInPage(w http.ResponseWriter, r *http.Request) {
	d.sendSignIn(w, r, http.StatusOK, "")
}

func (d *Desk) signIn(w http.ResponseWriter, r *http.Request) {
	r.Body = http.MaxBytesReader(w, r.Body, largestForm)
	if r.ParseForm() != nil {
		d.sendSignIn(w, r, http.StatusRequestEntityTooLarge, "desk.bad_form")
		return
	}
	switch err := d.sessions.SignIn(w, r, r.PostForm.Get("name"), r.PostForm.Get("password")); {
	case err == nil:
		d.Logger.Info("signed in", "user", r.PostForm.Get("name"))
		http.Redirect(w, r, nextPage(r), http.StatusSeeOther)
	case errors.Is(err, gate.ErrWrong):
		d.Logger.Warn("a sign-in was refused") // with no name, which may be a password typed in the wrong box
		d.sendSignIn(w, r, http.StatusUnauthorized, "desk.sign_in.wrong")
	case errors.Is(err, gate.ErrSlowed):
		w.Header().Set("Retry-After", "30")
		d.sendSignIn(w, r, http.StatusTooManyRequests, "desk.sign_in.slowed")
	default:
		d.Logger.Error("the users cannot be read", "error", err)
		d.sendSignIn(w, r, http.StatusInternalServerError, "desk.sign_in.broken")
	}
}

func nextPage(r *http.Request) string {
	if next := r.Form.Get("next"); ownPage.MatchString(next) {
		return next
	}
	return "/"
}

func (d *Desk) signOut(w http.ResponseWriter, r *request) error {
	d.sessions.SignOut(w, r.Request)
	http.Redirect(w, r.Request, signInPath, http.StatusSeeOther)
	return nil
}

// sendSignIn shows the form, with the phrase of a problem if there is one. It tells a stranger nothing of the retailer.
func (d *Desk) sendSignIn(w http.ResponseWriter, r *http.Request, status int, problem string) {
	if r.Method == http.MethodGet {
		r.Form = r.URL.Query()
	}
	company, _ := d.readCompany(r.Context()) // without it the form is in English
	l := chooseLanguage(w, r, company.Language)
	users, unreadable := d.Users.Users()
	body, err := render(l, "sign in", struct {
		Problem, Name, Next string
		NoUsers             bool
	}{problem, r.PostForm.Get("name"), nextPage(r), unreadable == nil && len(users) == 0})
	if err == nil {
		err = offline.Document{Language: string(l), Title: l.Say("desk.title"), Style: report.Style + style, Body: body}.Serve(w, status)
	}
	if err != nil {
		d.Logger.Error("the sign-in page was not written", "error", err)
		w.WriteHeader(http.StatusInternalServerError)
	}
}
