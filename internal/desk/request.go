package desk

import (
	"cmp"
	"context"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/publish/words"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

const languageCookie = "lpgplan-language"

// company is the retailer's settings and working days.
type company struct {
	settings.Settings
	calendar retailer.Calendar
	zone     *time.Location
}

// readCompany falls back on the last good settings, as the nightly plan does.
func (d *Desk) readCompany(ctx context.Context) (company, error) {
	return d.company.Get(ctx, "", func(ctx context.Context) (company, error) {
		set, calendar, err := activities.PlanRequest{Input: d.Input, Out: d.Out, SkipBadRows: new(true)}.Calendar(ctx, d.Now())
		return company{set, calendar, set.Location()}, err
	})
}

// request is what a signed-in user asks for, with the day as it stands.
type request struct {
	*http.Request
	company  company
	language words.Language

	User string
	Now  time.Time // in the retailer's zone
	// Tomorrow is the next working day.
	Today, Tomorrow civil.Date
	// Depot and Date are those of the address, if it has them.
	Depot string
	Date  civil.Date
}

// Clock returns the time of day, to the minute.
func (r *request) Clock() civil.Clock { return civil.NewClock(r.Now.Hour(), r.Now.Minute()) }

// Past reports whether the page's day is over.
func (r *request) Past() bool { return r.Date < r.Today }

// Working reports whether trucks go out on a date.
func (r *request) Working(date civil.Date) bool { return r.company.calendar.Working(date) }

// TimeOf returns a moment by the retailer's clock, with its date if that is not today.
func (r *request) TimeOf(moment time.Time) string {
	moment = moment.In(r.company.zone)
	switch {
	case moment.IsZero():
		return ""
	case civil.DateOf(moment) == r.Today:
		return moment.Format("15:04")
	}
	return r.language.Day(civil.DateOf(moment)) + moment.Format(" 15:04")
}

// Trucks returns the IDs of the depot's trucks.
func (r *request) Trucks() (ids []string) {
	for _, t := range r.company.Trucks {
		if t.Depot == r.Depot {
			ids = append(ids, t.ID)
		}
	}
	return ids
}

func dayAddress(date civil.Date, depot string) string {
	return "/day/" + date.String() + "/" + store.Name(depot) + "/"
}

type handler func(http.ResponseWriter, *request) error

// forOffice lets only a signed-in user reach h.
func (d *Desk) forOffice(h handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, raw *http.Request) {
		r := &request{Request: raw, User: d.sessions.User(raw)}
		if r.User == "" {
			if wantsPage(raw) {
				http.Redirect(w, raw, signInPath+"?next="+url.QueryEscape(raw.URL.RequestURI()), http.StatusSeeOther)
			} else {
				http.Error(w, "Sign in first.", http.StatusUnauthorized)
			}
			return
		}
		err := d.complete(w, r)
		if err == nil {
			err = h(w, r)
		}
		if err != nil && r.Context().Err() == nil {
			d.sendError(w, r, err)
		}
	})
}

// wantsPage tells a browser that opens an address from a script that fetches it.
func wantsPage(r *http.Request) bool {
	return r.Method == http.MethodGet && strings.Contains(r.Header.Get("Accept"), "text/html")
}

// complete fills in all of a request but its user.
func (d *Desk) complete(w http.ResponseWriter, r *request) (err error) {
	r.company, err = d.readCompany(r.Context())
	r.language = chooseLanguage(w, r.Request, r.company.Language)
	if err != nil {
		return err
	}
	r.Now = d.Now().In(r.company.zone)
	r.Today = civil.DateOf(r.Now)
	r.Tomorrow = r.company.calendar.Next(r.Today)
	if r.URL.Path != uploadPath {
		r.Body = http.MaxBytesReader(w, r.Body, largestForm)
		if r.ParseForm() != nil {
			return refuse(http.StatusRequestEntityTooLarge, "desk.bad_form")
		}
	}
	if r.PathValue("depot") == "" {
		return nil
	}
	at := slices.IndexFunc(r.company.Depots, func(d settings.Depot) bool { return store.Name(d.ID) == r.PathValue("depot") })
	if r.Date, err = civil.ParseDate(r.PathValue("date")); err != nil || r.Date.IsZero() || at < 0 {
		return errNotFound
	}
	r.Depot = r.company.Depots[at].ID
	return nil
}

// chooseLanguage returns the language that the address asks for, and remembers it; or else the remembered one, or the settings'.
func chooseLanguage(w http.ResponseWriter, r *http.Request, usual string) words.Language {
	const year = 365 * 24 * 60 * 60
	code := r.URL.Query().Get("lang")
	if _, err := words.Parse(code); err == nil && code != "" {
		http.SetCookie(w, &http.Cookie{Name: languageCookie, Value: code, Path: "/", MaxAge: year, HttpOnly: true, SameSite: http.SameSiteLaxMode})
	} else if cookie, err := r.Cookie(languageCookie); err == nil {
		code = cookie.Value
	}
	l, _ := words.Parse(cmp.Or(code, usual)) // an unknown one gives none
	return cmp.Or(l, words.English)
}
