package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"slices"

	"github.com/spf13/cobra"

	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/temporal/connection"
	"github.com/lpgplan/lpgplan/internal/temporal/devserver"
	"github.com/lpgplan/lpgplan/internal/temporal/host"
)

// quiet takes the SDK's logs of a short command, whose progress lines say enough.
var quiet = slog.New(slog.DiscardHandler)

// session is a connection to Temporal, with whatever had to be started for it.
type session struct {
	*connection.Conn
	// server is nil unless this command started it, to end with the command.
	server   *devserver.Server
	progress io.Writer
	// out is where the command's run puts its results, if it starts one.
	out     store.Store
	closers []func()
}

// connect opens the store of a run's results, and joins the configured cluster.
// With none, it starts a server in memory and a worker.
func connect(cmd *cobra.Command, outURL string) (*session, error) {
	out, err := store.Open(cmd.Context(), outURL)
	if err != nil {
		return nil, err
	}
	s := &session{progress: cmd.ErrOrStderr(), out: out}
	if connection.Configured() {
		return s.opened(s.dial(cmd.Context(), ""))
	}
	if err := s.start(cmd.Context(), devserver.Options{}); err != nil {
		return s.opened(err)
	}
	return s.opened(s.work())
}

// connectLasting is for what must outlive the command, such as a schedule. It
// joins the configured cluster, or a running `lpgplan serve`, or else starts a
// server, with no worker, on the database that `serve` uses.
func connectLasting(cmd *cobra.Command, database string) (*session, error) {
	s, ctx := &session{progress: cmd.ErrOrStderr()}, cmd.Context()
	// A database that is named on the command line outranks a default profile.
	usesDefaultProfile := connection.Configured() && !cmd.Flags().Changed("db")
	if connection.Named() || usesDefaultProfile {
		return s.opened(s.dial(ctx, ""))
	}
	err := s.openDatabase(ctx, database)
	if err == nil && cmd.Parent().Name() == "schedule" {
		s.closers = append(s.closers, func() { s.copySchedules(ctx, database, cmd.Flags().Args()) })
	}
	return s.opened(err)
}

// copySchedules keeps the copy beside the database in step with what a schedule command has done.
func (s *session) copySchedules(ctx context.Context, database string, ids []string) {
	err := devserver.CopySchedules(ctx, s.Conn, database, append(ids, defaultScheduleID)...)
	if err != nil && ctx.Err() == nil {
		s.say("The schedules were not copied to %s: %v", devserver.SchedulesFile(database), err)
	}
}

// openDatabase joins the server that holds a database, or else starts one on it.
func (s *session) openDatabase(ctx context.Context, database string) error {
	lease, err := devserver.Acquire(database)
	if errors.Is(err, devserver.ErrInUse) {
		address, err := devserver.AddressOf(ctx, database)
		if err != nil {
			return err
		}
		return s.dial(ctx, address)
	} else if err != nil {
		return err
	}
	s.closers = append(s.closers, func() { _ = lease.Release() }) // the lock ends with the process anyway
	if err := s.start(ctx, devserver.Options{Database: database, Attributes: connection.Attributes()}); err != nil {
		return err
	}
	return lease.Announce(s.server)
}

func databaseFlag(cmd *cobra.Command) *string {
	return cmd.PersistentFlags().String("db", devserver.DefaultDatabase(), "the database `file` of lpgplan serve; not used with TEMPORAL_ADDRESS")
}

func (s *session) opened(err error) (*session, error) {
	if err != nil {
		s.close()
		return nil, err
	}
	return s, nil
}

func (s *session) start(ctx context.Context, options devserver.Options) (err error) {
	if s.server, err = devserver.Start(ctx, options); err != nil {
		return err
	}
	s.closers = append(s.closers, s.server.Stop)
	return s.dial(ctx, s.server.Address)
}

// dial connects to a local address or, with none, to the configured cluster.
func (s *session) dial(ctx context.Context, address string) (err error) {
	if address == "" {
		s.Conn, err = connection.Dial(ctx, quiet)
	} else {
		s.Conn, err = connection.DialLocal(ctx, address, quiet)
	}
	if err != nil {
		return err
	}
	s.closers = append(s.closers, s.Close)
	if address == "" && !connection.Named() {
		s.say("Using Temporal at %s, as %s says.", s.Address, connection.ConfigFile())
	}
	return nil
}

// work runs a worker in this process until the session closes.
func (s *session) work() error {
	worker, err := host.Start(s.Conn, host.Options{Listen: host.ListenNowhere, Logger: quiet})
	if err == nil {
		s.closers = append(s.closers, worker.Stop)
	}
	return err
}

func (s *session) close() {
	for _, closer := range slices.Backward(s.closers) {
		closer()
	}
}

func (s *session) say(format string, args ...any) {
	fmt.Fprintln(s.progress, printable(fmt.Sprintf(format, args...)))
}
