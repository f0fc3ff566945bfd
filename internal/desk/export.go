package desk

import (
	"context"
	"errors"
	"net/http"
	"strings"
	"time"

	"github.com/lpgplan/lpgplan/internal/desk/upload"
	"github.com/lpgplan/lpgplan/internal/input"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

// uploadPath takes the one request that may be large.
const uploadPath = "/export/files"

// exportView is what validate says of the input with a batch in it.
type exportView struct {
	Batch            string
	Trial            *upload.Trial
	Errors, Warnings []string
	Text             string
}

func (d *Desk) exportForm(w http.ResponseWriter, r *request) error {
	return sendFragment(w, r, "export", r)
}

func (d *Desk) receiveExport(w http.ResponseWriter, r *request) error {
	done, err := d.takeTurn(r.Context())
	if err != nil {
		return err
	}
	defer done()
	if err := http.NewResponseController(w).SetReadDeadline(time.Now().Add(writeTimeout)); err != nil {
		return err
	}
	r.Body = http.MaxBytesReader(w, r.Body, upload.MostBytes)
	form, err := r.MultipartReader()
	if err != nil {
		return refuse(http.StatusBadRequest, "desk.bad_form")
	}
	batch, err := d.tray.Receive(r.User, form)
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return refuse(http.StatusRequestEntityTooLarge, "desk.export.too_large", words.Count(upload.MostBytes>>20))
	} else if err != nil {
		return err
	}
	trial, err := batch.Try(r.Context(), d.data, r.company.Settings, nil, r.Now)
	if err != nil {
		return err
	}
	return d.sendFindings(w, r, batch, trial)
}

// settleExport checks a batch again with other places for its files, accepts it, or discards it.
func (d *Desk) settleExport(w http.ResponseWriter, r *request) error {
	batch := d.tray.Find(r.User, r.PathValue("batch"))
	if batch == nil {
		return refuse(http.StatusNotFound, "desk.export.gone")
	}
	if r.PostForm.Has("discard") {
		d.tray.Remove(batch)
		return d.exportForm(w, r)
	}
	done, err := d.takeTurn(r.Context())
	if err != nil {
		return err
	}
	defer done()
	trial, err := batch.Try(r.Context(), d.data, r.company.Settings, r.PostForm["place"], r.Now)
	if err != nil {
		return err
	}
	if !r.PostForm.Has("accept") || trial.Empty() {
		return d.sendFindings(w, r, batch, trial)
	}
	if err := trial.Accept(context.WithoutCancel(r.Context())); err != nil { // a closed page must not leave half of it
		return err
	}
	d.tray.Remove(batch)
	d.company.Forget()
	d.records.forget()
	for _, m := range trial.Moves {
		if m.Key != "" {
			d.Logger.Info("took a file into the input", "user", r.User, "key", m.Key, "bytes", m.Size)
		}
	}
	return sendFragment(w, r, "export taken", trial.Moves)
}

func (d *Desk) sendFindings(w http.ResponseWriter, r *request, batch *upload.Batch, trial *upload.Trial) error {
	view := exportView{Batch: batch.ID, Trial: trial}
	if !trial.Empty() {
		var text strings.Builder
		warnings, err := input.Examine(r.Context(), &text, trial, d.Config)
		if bad, isFault := errors.AsType[*fault.Error](err); isFault {
			view.Errors = tellFaults(r.language, trial.AsDropped(bad.Faults))
		} else if err != nil {
			return err
		}
		view.Warnings, view.Text = tellFaults(r.language, trial.AsDropped(warnings)), text.String()
	}
	return sendFragment(w, r, "export findings", view)
}
