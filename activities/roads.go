package activities

import (
	"context"
	"errors"
	"time"

	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/pipeline"
	"github.com/lpgplan/lpgplan/internal/pipeline/roads"
	"github.com/lpgplan/lpgplan/internal/route/travel"
	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/storage/work"
)

// jobRoads fetches, stores and loads a job's travel times. Those that may not
// be kept lie in a folder that goes when the plan is written, and a run that is
// reset after that asks for them again.
type jobRoads struct {
	ctx       context.Context
	files     *work.Files
	day       *pipeline.Day
	service   *travel.Service
	transient bool
}

// roadsOf returns the roads of the job that files belong to. Its errors are those of files.
func roadsOf(ctx context.Context, files *work.Files, brief Brief, day *pipeline.Day) jobRoads {
	r := jobRoads{ctx, files, day, travel.New(brief.Travel, files.Store), travel.Transient(brief.Travel)}
	if r.transient { // the list and the routes still share their legs, so that none is billed twice
		r.service = travel.NewIn(brief.Travel, files.Store, work.TransientFolder(files.Folder))
	}
	return r
}

// fetchForList asks for the roads among the shortlist, and stores them.
func (r jobRoads) fetchForList() (pipeline.Roads, work.Key[pipeline.Roads]) {
	return r.fetch("list-roads", func() (pipeline.Roads, error) {
		if r.transient { // runs that ended with no plan have left theirs
			_ = work.PruneTransient(r.ctx, r.files.Store, time.Now()) // publishing tries again, and reports it
		}
		return roads.ForList(r.ctx, r.service, r.day)
	})
}

// fetchForRoutes asks for the roads among the day's customers, and stores them.
func (r jobRoads) fetchForRoutes(listed list.Result) (pipeline.Roads, work.Key[pipeline.Roads]) {
	return r.fetch("route-roads", func() (pipeline.Roads, error) { return roads.ForRoutes(r.ctx, r.service, r.day, listed) })
}

func (r jobRoads) fetch(name string, ask func() (pipeline.Roads, error)) (pipeline.Roads, work.Key[pipeline.Roads]) {
	if r.files.Err() != nil {
		return pipeline.Roads{}, ""
	}
	among, err := ask()
	r.files.Fail(err)
	if r.transient {
		return among, work.SaveTransient(r.files, name, among)
	}
	return among, work.Save(r.files, name, among)
}

// forList loads what fetchForList stored.
func (r jobRoads) forList(key work.Key[pipeline.Roads]) pipeline.Roads {
	if !r.gone(key) {
		return work.One(r.files, key)
	}
	among, _ := r.fetchForList()
	return among
}

// forRoutes loads what fetchForRoutes stored.
func (r jobRoads) forRoutes(key work.Key[pipeline.Roads], listed list.Result) pipeline.Roads {
	if !r.gone(key) {
		return work.One(r.files, key)
	}
	among, _ := r.fetchForRoutes(listed)
	return among
}

func (r jobRoads) gone(key work.Key[pipeline.Roads]) bool {
	if !r.transient || key == "" || r.files.Err() != nil {
		return false
	}
	_, err := store.Get(r.ctx, r.files.Store, string(key))
	return errors.Is(err, store.ErrNotFound)
}

// forget removes the answers that may not be kept.
func (r jobRoads) forget() error {
	if !r.transient {
		return nil
	}
	return r.files.Store.Remove(r.ctx, work.TransientFolder(r.files.Folder))
}
