package desk

import (
	"context"
	"encoding/json"
	"html/template"
	"net/http"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/entry"
)

// liveState is the part of the page that changes during the day. The script asks for it every few seconds.
type liveState struct {
	// Folder names the revision. When it changes, the page loads anew.
	Folder string `json:"folder"`
	// Parts are pieces of the page, by the ID of the element that holds them.
	Parts map[string]template.HTML `json:"parts,omitempty"`
	// States has the state of each customer with a tick or a stop.
	States map[string]string `json:"states"`
}

// liveView is what the live templates show.
type liveView struct {
	*request
	Day  *progress
	Runs runs
	// Board has today and tomorrow for each depot.
	Board [][2]*progress
	*reported
}

// Newest returns the day's latest entries, the last first.
func (v liveView) Newest() []entry.Entry {
	const most = 200
	newest := slices.Clone(v.Day.Entries[max(len(v.Day.Entries)-most, 0):])
	slices.Reverse(newest)
	return newest
}

// Address returns that of a day's page.
func (p *progress) Address() string { return dayAddress(p.Date, p.Depot) }

func (d *Desk) readLive(r *request) (*liveState, *reported, error) {
	ctx := r.Context()
	shown, err := d.readProgress(ctx, r.Date, r.Depot)
	if err != nil {
		return nil, nil, err
	}
	for _, id := range r.Trucks() {
		shown.truck(id)
	}
	slices.SortStableFunc(shown.Trucks, func(a, b *truckProgress) int { return slices.Index(r.Trucks(), a.ID) - slices.Index(r.Trucks(), b.ID) })
	view := liveView{request: r, Day: shown}
	if view.reported, err = d.dayIn(r, shown.Part); err != nil {
		return nil, nil, err
	}
	if view.Board, err = d.readBoard(r, shown); err != nil {
		return nil, nil, err
	}
	if view.Runs, err = d.readRuns(ctx); err != nil {
		return nil, nil, err
	}
	state := &liveState{Folder: shown.Folder, Parts: map[string]template.HTML{}, States: map[string]string{}}
	for _, name := range []string{"board", "live-alarms", "progress", "journal"} {
		if state.Parts[name], err = render(r.language, name, view); err != nil {
			return nil, nil, err
		}
	}
	for id, tick := range shown.ticks {
		state.States[id] = string(tick.Kind)
	}
	for id, stop := range shown.stops {
		state.States[id] = stop.State
	}
	return state, view.reported, nil
}

// readBoard takes the day that is shown as it is, and the others as they were a moment ago.
func (d *Desk) readBoard(r *request, shown *progress) ([][2]*progress, error) {
	const readsAtOnce = 8
	board := make([][2]*progress, len(r.company.Depots))
	var reads errgroup.Group
	reads.SetLimit(readsAtOnce)
	for i, depot := range r.company.Depots {
		for j, date := range []civil.Date{r.Today, r.Tomorrow} {
			if board[i][j] = shown; depot.ID == shown.Depot && date == shown.Date {
				continue
			}
			reads.Go(func() (err error) {
				board[i][j], err = d.boardDays.Get(r.Context(), dayAddress(date, depot.ID), func(ctx context.Context) (*progress, error) {
					return d.readProgress(ctx, date, depot.ID)
				})
				return err
			})
		}
	}
	return board, reads.Wait()
}

func (d *Desk) live(w http.ResponseWriter, r *request) error {
	state, _, err := d.readLive(r)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "application/json")
	return json.NewEncoder(w).Encode(state)
}
