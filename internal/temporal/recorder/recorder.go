// Package recorder hands entries to the workflow of their depot and day, and
// waits until they are rows of the input.
package recorder

import (
	"context"
	"sync"
	"time"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/sdk/client"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/model/entry"
	"github.com/lpgplan/lpgplan/workflows"
)

const (
	// patience is how long an update is waited for. It may still be written afterwards.
	patience = 30 * time.Second
	// taskTimeout is how soon a dead worker's turn at the workflow goes to another.
	taskTimeout = 5 * time.Second
)

// Recorder records entries in one input. Its methods may be called at the same time.
//
// A day has one update under way, and what arrives meanwhile goes in the next.
// So fifty ticks at once cost two writes, and stay within the ten updates that
// Temporal lets a workflow have in flight.
type Recorder struct {
	client client.Client
	data   string

	mutex sync.Mutex
	// queues has the updates yet to be sent, for each day that has one under way.
	queues map[activities.DepotDay][]*update
}

// update is entries that are sent together.
type update struct {
	entries []entry.Entry
	done    chan struct{}
	err     error
}

// New returns a recorder for the input at a URL, as the workers see it.
func New(c client.Client, dataURL string) *Recorder {
	return &Recorder{client: c, data: dataURL, queues: map[activities.DepotDay][]*update{}}
}

// Submit records entries in their order, and returns nil once they are durable.
// A *fault.Error refuses them all. After any other error they may or may not
// be recorded, and can safely be submitted again under the same IDs.
func (r *Recorder) Submit(ctx context.Context, depot string, entries ...entry.Entry) error {
	for _, e := range entries {
		if err := e.Check(); err != nil {
			return err
		}
	}
	for _, u := range r.enqueue(depot, entries) {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-u.done:
			if u.err != nil {
				return u.err
			}
		}
	}
	return nil
}

// enqueue returns the update of each entry.
func (r *Recorder) enqueue(depot string, entries []entry.Entry) (updates []*update) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	for _, e := range entries {
		day := activities.DepotDay{Data: r.data, Depot: depot, Date: e.Date}
		queue, underWay := r.queues[day]
		if !underWay {
			go r.drain(day)
		}
		if len(queue) == 0 || len(queue[len(queue)-1].entries) == workflows.MostEntries {
			queue = append(queue, &update{done: make(chan struct{})})
		}
		last := queue[len(queue)-1]
		last.entries = append(last.entries, e)
		r.queues[day], updates = queue, append(updates, last)
	}
	return updates
}

// drain sends a day's updates one after another. When one fails so do those
// behind it, which keeps the entries in order, and the queue short in an outage.
func (r *Recorder) drain(day activities.DepotDay) {
	for {
		r.mutex.Lock()
		queue := r.queues[day]
		if len(queue) == 0 {
			delete(r.queues, day)
			r.mutex.Unlock()
			return
		}
		r.queues[day] = nil
		r.mutex.Unlock()

		var err error
		for _, u := range queue {
			if err == nil {
				err = r.send(day, u.entries)
			}
			u.err = err
			close(u.done)
		}
	}
}

func (r *Recorder) send(day activities.DepotDay, entries []entry.Entry) error {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	start := r.client.NewWithStartWorkflowOperation(client.StartWorkflowOptions{
		ID: workflows.DayBookID(day), TaskQueue: workflows.DeskTaskQueue, WorkflowTaskTimeout: taskTimeout,
		WorkflowIDConflictPolicy: enums.WORKFLOW_ID_CONFLICT_POLICY_USE_EXISTING,
	}, workflows.DayBookName, day)
	handle, err := r.client.UpdateWithStartWorkflow(ctx, client.UpdateWithStartWorkflowOptions{
		StartWorkflowOperation: start,
		UpdateOptions: client.UpdateWorkflowOptions{
			UpdateName: workflows.EnterUpdate, Args: []any{entries}, WaitForStage: client.WorkflowUpdateStageCompleted,
		},
	})
	if err != nil {
		return err
	}
	return handle.Get(ctx, nil)
}
