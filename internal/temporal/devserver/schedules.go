package devserver

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/temporal/connection"
	"github.com/lpgplan/lpgplan/internal/temporal/nightly"
)

// copyEvery is how soon a change made in the UI reaches the copy of the schedules.
const copyEvery = 10 * time.Minute

// SchedulesFile returns the copy of a database's schedules, which outlives a
// database that no longer opens. It is in the form of `schedule list --json`.
func SchedulesFile(database string) string { return database + ".schedules.json" }

// ReadSchedules reads a file in that form.
func ReadSchedules(file string) (all []nightly.Daily, err error) {
	data, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	if err := json.Unmarshal(data, &all); err != nil {
		return nil, fault.Newf("%s is not the output of `lpgplan schedule list --json`: %v", file, err)
	}
	return all, nil
}

// CopySchedules brings a database's SchedulesFile up to date. A listing lags,
// so the schedules in the file and those that may just have changed are asked for by ID.
func CopySchedules(ctx context.Context, conn *connection.Conn, database string, changed ...string) error {
	ctx, cancel := context.WithTimeout(ctx, startTimeout)
	defer cancel()
	all, err := nightly.List(ctx, conn)
	if err != nil {
		return err
	}
	earlier, _ := ReadSchedules(SchedulesFile(database)) // one that is missing or damaged is written anew
	for _, daily := range earlier {
		changed = append(changed, daily.ID)
	}
	for _, id := range changed {
		if slices.ContainsFunc(all, func(d nightly.Daily) bool { return d.ID == id }) {
			continue
		}
		daily, err := nightly.Get(ctx, conn, id)
		if _, absent := errors.AsType[*fault.Error](err); absent {
			continue
		} else if err != nil {
			return err
		}
		all = append(all, daily)
	}
	data, err := json.MarshalIndent(all, "", "  ")
	if err != nil {
		return err
	}
	folder, err := store.Open(ctx, filepath.Dir(database)) // a store replaces a file whole
	if err != nil {
		return err
	}
	return store.PutBytes(ctx, folder, filepath.Base(SchedulesFile(database)), data)
}

// keepCopying copies the schedules now and then, until the server ends.
func (s *Server) keepCopying(ctx context.Context, database string, logger *slog.Logger) {
	for {
		err := s.with(ctx, func(conn *connection.Conn) error { return CopySchedules(ctx, conn, database) })
		if err != nil && ctx.Err() == nil {
			logger.Warn("the schedules were not copied", "file", SchedulesFile(database), "error", err)
		}
		select {
		case <-s.Exited:
			return
		case <-time.After(copyEvery):
		}
	}
}

// Migrate replaces a database by a new one with just these schedules, and
// returns where the old one now is. If it fails, the old one stays in place.
func Migrate(ctx context.Context, database string, schedules []nightly.Daily) (old string, err error) {
	lease, err := Acquire(database)
	if errors.Is(err, ErrInUse) {
		return "", fmt.Errorf("%w: stop `lpgplan serve` first", err)
	} else if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, lease.Release()) }()
	folder, err := os.MkdirTemp(filepath.Dir(database), "migrating-")
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(folder)) }()
	fresh := filepath.Join(folder, "temporal.db")
	if err := fill(ctx, fresh, schedules); err != nil {
		return "", err
	}
	old = database + ".until-" + time.Now().UTC().Format("20060102T150405Z")
	if err := move(database, old); err != nil {
		return "", err
	}
	return old, move(fresh, database)
}

// fill makes a database with schedules in it.
func fill(ctx context.Context, database string, schedules []nightly.Daily) error {
	s, err := Start(ctx, Options{Database: database, Attributes: connection.Attributes()})
	if err != nil {
		return err
	}
	defer s.Stop()
	return s.with(ctx, func(conn *connection.Conn) error {
		var ids []string
		for _, daily := range schedules {
			if _, err := nightly.Put(ctx, conn, daily); err != nil {
				return fmt.Errorf("schedule %s: %w", daily.ID, err)
			}
			ids = append(ids, daily.ID)
		}
		return CopySchedules(ctx, conn, database, ids...)
	})
}

// move renames a database with whichever of the files that belong to it are there, SQLite's own included.
func move(from, to string) error {
	for _, suffix := range []string{"", "-journal", "-wal", "-shm", versionFile(""), SchedulesFile("")} {
		if err := os.Rename(from+suffix, to+suffix); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}
