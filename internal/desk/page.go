package desk

import (
	"errors"
	"html/template"
	"mime"
	"net/http"
	"path"
	"slices"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/publish/offline"
	"github.com/lpgplan/lpgplan/internal/publish/report"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// downloads are the files of a revision that the desk hands out.
var downloads = []string{report.WorkbookName, report.CSVName, report.GeoJSONName, report.PageName, publish.PlanFile}

// tiles tells the script where the map's streets come from.
type tiles struct {
	URL         string    `json:"url"`
	Attribution string    `json:"attribution"`
	MaxZoom     int       `json:"maxZoom"`
	Origin      geo.Point `json:"origin"` // of the report's flat map
}

// home leads to the first depot's day: today's, unless nobody works today and there is no plan.
func (d *Desk) home(w http.ResponseWriter, r *request) error {
	date, depot := r.Today, r.company.Depots[0].ID
	part, err := d.partInForce(r.Context(), date, depot)
	if err != nil {
		return err
	}
	if part.Folder == "" && !r.Working(date) {
		date = r.Tomorrow
	}
	http.Redirect(w, r.Request, dayAddress(date, depot), http.StatusSeeOther)
	return nil
}

// dayView is the frame around a day's live parts.
type dayView struct {
	Bar   bar
	Parts map[string]template.HTML
}

func (d *Desk) dayPage(w http.ResponseWriter, r *request) error {
	state, day, err := d.readLive(r)
	if err != nil {
		return err
	}
	view := dayView{Bar: newBar(r), Parts: state.Parts}
	view.Bar.Script.Live = &liveState{Folder: state.Folder, States: state.States}
	var page offline.Document
	if day == nil {
		page, err = pageWithNoPlan(view)
	} else {
		page, err = d.liveReport(view, day.day)
	}
	if err != nil {
		return err
	}
	return page.Serve(w, http.StatusOK)
}

func pageWithNoPlan(view dayView) (offline.Document, error) {
	l := view.Bar.language
	body, err := render(l, "no plan", view)
	if err != nil {
		return offline.Document{}, err
	}
	return plainPage(view.Bar, l.Say("title")+" "+view.Bar.Date.String(), body)
}

func (d *Desk) liveReport(view dayView, day report.Day) (page offline.Document, err error) {
	r, streets := view.Bar.request, view.Bar.company.Map
	view.Bar.Search = true
	if streets.TileURL != "" && len(day.Depots) > 0 {
		view.Bar.Script.Tiles = &tiles{streets.TileURL, streets.Attribution, streets.MaxZoom, day.Depots[0].At}
	}
	if !r.Past() {
		if day.Links, err = publish.DriverLinks(r.Context(), d.links, day); err != nil {
			return page, err
		}
	}
	above, aboveErr := render(r.language, "above", view)
	first, firstErr := render(r.language, "first", view)
	if err := errors.Join(aboveErr, firstErr); err != nil {
		return page, err
	}
	page, err = report.Live(day, r.language, report.Additions{Above: above, First: first, Style: style, Script: commonScript + reportScript})
	page.ImageOrigin = streets.Origin()
	return page, err
}

func (d *Desk) download(w http.ResponseWriter, r *request) error {
	name := r.PathValue("file")
	part, err := d.partInForce(r.Context(), r.Date, r.Depot)
	if err != nil {
		return err
	}
	if part.Folder == "" || !slices.Contains(downloads, name) {
		return errNotFound
	}
	file, err := d.out.Open(r.Context(), path.Join(part.Folder, name))
	if errors.Is(err, store.ErrNotFound) {
		return errNotFound
	} else if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	w.Header().Set("Content-Type", "application/octet-stream")
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": r.Date.String() + "-" + r.PathValue("depot") + "-" + name}))
	http.ServeContent(w, r.Request, "", time.Time{}, file)
	return nil
}
