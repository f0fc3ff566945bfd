package activities

import (
	"context"
	"errors"
	"sync"

	"go.temporal.io/sdk/temporal"

	"github.com/lpgplan/lpgplan/internal/model/entry"
	"github.com/lpgplan/lpgplan/internal/publish/daybook"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// Overtaken is the type of error of a write whose number is not the highest in the store.
const Overtaken = "Overtaken"

// Entry is one thing entered at the desk or on a phone.
type Entry = entry.Entry

// DepotDay names a depot and day of an input.
type DepotDay struct {
	Data  string `json:"data"`
	Depot string `json:"depot"`
	Date  Date   `json:"date"`
}

// EntriesInput is a numbered write to a depot and day.
type EntriesInput struct {
	Day     DepotDay `json:"day"`
	Number  int      `json:"number"`
	Entries []Entry  `json:"entries"`
}

// Clerk has the steps that write entries into the input. Its zero value is ready for use.
type Clerk struct {
	opened sync.Map // of stores by URL, so that a tick waits for no new connection to S3
}

// LastWrite returns the number of the newest write to a day.
func (c *Clerk) LastWrite(ctx context.Context, day DepotDay) (int, error) {
	data, err := c.open(ctx, day.Data)
	if err != nil {
		return 0, err
	}
	return daybook.LastWrite(ctx, data, day.Depot, day.Date)
}

// WriteEntries makes entries rows of the input's tables.
func (c *Clerk) WriteEntries(ctx context.Context, in EntriesInput) error {
	data, err := c.open(ctx, in.Day.Data)
	if err != nil {
		return err
	}
	err = daybook.Write(ctx, data, in.Day.Depot, in.Day.Date, in.Number, in.Entries)
	if errors.Is(err, daybook.ErrOvertaken) {
		return temporal.NewNonRetryableApplicationError(err.Error(), Overtaken, nil)
	}
	return err
}

func (c *Clerk) open(ctx context.Context, url string) (store.Store, error) {
	if data, found := c.opened.Load(url); found {
		return data.(store.Store), nil
	}
	data, err := store.Open(context.WithoutCancel(ctx), url)
	if err == nil {
		c.opened.Store(url, data)
	}
	return data, err
}
