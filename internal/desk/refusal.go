package desk

import (
	"errors"
	"net/http"
	"strings"

	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/publish/words"
	"github.com/lpgplan/lpgplan/workflows"
)

// refusal is a request that cannot be met, with the phrase that says why.
type refusal struct {
	status int
	phrase string
	args   []string
}

func (r *refusal) Error() string { return words.English.Say(r.phrase, r.args...) }

func refuse(status int, phrase string, args ...string) error { return &refusal{status, phrase, args} }

var errNotFound = refuse(http.StatusNotFound, "desk.not_found")

// sendError says why a request was not met: as a page to a browser, and as plain text to the script.
func (d *Desk) sendError(w http.ResponseWriter, r *request, err error) {
	status, lines := http.StatusBadGateway, []string{r.language.Say("desk.failed", workflows.Reason(err))}
	if refused, is := errors.AsType[*refusal](err); is {
		status, lines = refused.status, []string{r.language.Say(refused.phrase, refused.args...)}
	} else if bad, is := errors.AsType[*fault.Error](err); is {
		status, lines = http.StatusUnprocessableEntity, tellFaults(r.language, bad.Faults)
	} else {
		d.Logger.Error("the desk could not answer", "route", r.Pattern, "user", r.User, "error", err)
	}
	if !wantsPage(r.Request) || sendProblemPage(w, r, status, lines) != nil {
		http.Error(w, strings.Join(lines, "\n"), status)
	}
}

func tellFaults(l words.Language, faults []fault.Fault) (lines []string) {
	for _, f := range faults {
		lines = append(lines, l.Tell(f.Notice()))
	}
	return lines
}

func sendProblemPage(w http.ResponseWriter, r *request, status int, lines []string) error {
	body, err := render(r.language, "problem", lines)
	if err != nil {
		return err
	}
	page, err := plainPage(newBar(r), r.language.Say("desk.title"), body)
	if err != nil {
		return err
	}
	return page.Serve(w, status)
}
