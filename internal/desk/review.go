package desk

import (
	"cmp"
	"errors"
	"html/template"
	"net/http"

	"github.com/lpgplan/lpgplan/internal/evaluate/review"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

// reviewDays is the period that the review opens with.
const reviewDays = 30

// period is the days that a review covers.
type period struct {
	Phrase   string
	From, To civil.Date
}

func (d *Desk) review(w http.ResponseWriter, r *request) error {
	from, fromErr := r.dateIn("from")
	to, toErr := r.dateIn("to")
	if err := cmp.Or(fromErr, toErr); err != nil {
		return err
	}
	to = cmp.Or(to, r.Today)
	from = cmp.Or(from, to.Add(1-reviewDays))
	if from > to || to.Sub(from) >= review.MostDays {
		return refuse(http.StatusUnprocessableEntity, "desk.review.bad_period", words.Count(review.MostDays))
	}
	done, err := d.takeTurn(r.Context())
	if err != nil {
		return err
	}
	defer done()
	found, err := review.Load(r.Context(), d.data, d.out, r.company.Settings, from, to)
	if err != nil {
		return err
	}
	own, err := found.Page(r.language).Document()
	if err != nil {
		return err
	}
	thisMonth := r.Today.Add(1 - r.Now.Day())
	lastMonthEnd := thisMonth - 1
	body, renderErr := render(r.language, "review", struct {
		period
		Usual []period
		Page  template.HTML
	}{period{From: from, To: to}, []period{
		{"desk.review.week", r.Today.Add(-6), r.Today},
		{"desk.review.month", thisMonth, r.Today},
		{"desk.review.last_month", lastMonthEnd.Add(1 - lastMonthEnd.Time().Day()), lastMonthEnd},
	}, own.Body})
	page, pageErr := plainPage(newBar(r), own.Title, body)
	if err := errors.Join(renderErr, pageErr); err != nil {
		return err
	}
	page.Style += own.Style
	return page.Serve(w, http.StatusOK)
}
