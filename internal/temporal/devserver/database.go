package devserver

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"github.com/lpgplan/lpgplan/internal/platform/tools"
)

// DefaultDatabase returns the file that `lpgplan serve` keeps its state in.
func DefaultDatabase() string {
	dir, err := os.UserConfigDir()
	if err != nil {
		return "temporal.db"
	}
	return filepath.Join(dir, "lpgplan", "temporal.db")
}

// Lease is the right to run a server on a database file. Two servers on one
// file would corrupt it, so others use the holder's server instead.
type Lease struct {
	lock     *flock.Flock
	database string
}

// ErrInUse is wrapped by the error for a database that another process serves.
var ErrInUse = errors.New("is in use by another lpgplan")

// Acquire takes the lease on a database, making its folder if need be.
func Acquire(database string) (*Lease, error) {
	if err := os.MkdirAll(filepath.Dir(database), 0o700); err != nil {
		return nil, err
	}
	lease := &Lease{flock.New(database + ".lock"), database}
	if free, err := lease.lock.TryLock(); err != nil {
		return nil, err
	} else if !free {
		return nil, fmt.Errorf("%s %w", database, ErrInUse)
	}
	return lease, os.RemoveAll(addressFile(database))
}

// Announce tells other processes where the server is.
func (l *Lease) Announce(s *Server) error {
	return os.WriteFile(addressFile(l.database), []byte(s.Address), 0o600)
}

// Release gives the lease up.
func (l *Lease) Release() error {
	return errors.Join(os.RemoveAll(addressFile(l.database)), l.lock.Close())
}

// AddressOf returns where the holder of a database's lease serves it, waiting if that is still starting.
func AddressOf(ctx context.Context, database string) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, startTimeout)
	defer cancel()
	for {
		if address, _ := os.ReadFile(addressFile(database)); len(address) > 0 {
			return string(address), nil
		}
		select {
		case <-ctx.Done():
			return "", fmt.Errorf("%s %w, which serves nothing: %w", database, ErrInUse, ctx.Err())
		case <-time.After(100 * time.Millisecond):
		}
	}
}

func addressFile(database string) string { return database + ".address" }

// versionFile holds the version of Temporal's command line that last served a database.
func versionFile(database string) string { return database + ".version" }

// unusable words the error for a database that a server of a given version cannot work on.
func unusable(database, version, complaint string) error {
	writer := "another version of Temporal, or is damaged"
	if recorded, _ := os.ReadFile(versionFile(database)); len(recorded) > 0 {
		if text := strings.TrimSpace(string(recorded)); text != version {
			writer = "Temporal " + text
		}
	}
	return fmt.Errorf("%s cannot use the database %s (%s). It was written by %s, and this development server does not upgrade its database. "+
		"Run `lpgplan schedule migrate --db %[2]s` to carry the schedules into a new one, or name the version that wrote it in %[5]s",
		strings.TrimSpace("Temporal "+version), database, complaint, writer, tools.Temporal.Setting)
}

// setAsideCopy keeps the schedules of a database that has been deleted from being overwritten by a new one's.
func setAsideCopy(database string) {
	if _, err := os.Stat(database); errors.Is(err, fs.ErrNotExist) {
		_ = os.Rename(SchedulesFile(database), SchedulesFile(database+".previous")) // there is seldom one
	}
}
