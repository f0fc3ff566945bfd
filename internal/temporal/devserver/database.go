package devserver

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"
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
