package activities

import (
	"cmp"
	"context"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/publish/notify"
)

// Delivery is a message and the channel to send it on.
type Delivery struct {
	Channel notify.Channel `json:"channel"`
	Message notify.Message `json:"message"`
}

// Send makes one attempt at a delivery. Where it goes is in the worker's environment alone.
func (a *Activities) Send(ctx context.Context, delivery Delivery) error {
	return delivery.Channel.Send(ctx, delivery.Message)
}

// Addressed is what it takes to tell of a run that could not be prepared.
type Addressed struct {
	Audience notify.Audience `json:"audience"`
	Language string          `json:"language,omitempty"`
	Date     civil.Date      `json:"date,omitzero"`
	// Guessed says that no calendar could be had, and Date is merely the next day.
	Guessed bool `json:"guessed,omitempty"`
}

// Address finds whom to tell of a run that Prepare failed for, in which
// language and about which day. It never fails: where the settings cannot be
// read it uses those that this worker saw last, and failing that it guesses.
func (a *Activities) Address(ctx context.Context, in PrepareInput) (Addressed, error) {
	const longestRead = 5 * time.Second
	addressed := Addressed{Audience: notify.Listening(), Date: in.Request.Date}
	if len(addressed.Audience.Channels) == 0 {
		return addressed, nil
	}
	ctx, cancel := context.WithTimeout(ctx, longestRead)
	defer cancel()
	week, known := a.weeks.Best(ctx, in.Request, in.Nominal)
	addressed.Language = week.Settings.Language
	addressed.Guessed = !known && addressed.Date.IsZero()
	addressed.Date = cmp.Or(addressed.Date, week.NextDelivery(in.Nominal))
	return addressed, nil
}
