// Package devserver runs Temporal's development server as a child process, on loopback.
package devserver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"strconv"
	"syscall"
	"time"

	"github.com/lpgplan/lpgplan/internal/platform/tools"
)

// Retention is how long a server with a database keeps a closed run's history.
const Retention = 30 * 24 * time.Hour

const (
	loopback      = "127.0.0.1"
	startTimeout  = time.Minute
	startAttempts = 5
)

var silent = slog.New(slog.DiscardHandler)

// Options says how to run the server.
type Options struct {
	Port       int          // 0 takes a free one
	UIPort     int          // 0 runs no UI
	Database   string       // a file that outlives the process; without one, all is in memory
	Attributes []string     // keyword search attributes to register
	Logger     *slog.Logger // hears the server's errors; it may be nil
}

// Server is a running server.
type Server struct {
	Address string
	UI      string // its URL, if there is one
	Version string // of Temporal's command line
	PID     int
	// Exited is closed once the process has ended.
	Exited <-chan struct{}

	kill       context.CancelFunc
	complaints complaints
}

// errExited is the cause of a start that ended with the server's process.
var errExited = errors.New("it exited")

// Start returns once the server answers. It runs until Stop, whatever becomes of ctx.
func Start(ctx context.Context, o Options) (*Server, error) {
	program, err := tools.Temporal.Find()
	if err != nil {
		return nil, err
	}
	o.Logger = cmp.Or(o.Logger, silent)
	if o.Database != "" {
		setAsideCopy(o.Database)
	}
	// The server's ports, most of which it picks itself, are free only when
	// picked. If another process takes one first it exits, and the next try picks others.
	for attempt := 1; ; attempt++ {
		s, err := start(ctx, program, o)
		if !errors.Is(err, errExited) || attempt == startAttempts {
			return s, err
		}
	}
}

func start(ctx context.Context, program string, o Options) (*Server, error) {
	s := &Server{}
	args, err := s.arguments(o)
	if err != nil {
		return nil, err
	}
	starting, giveUp := context.WithCancelCause(ctx)
	defer giveUp(nil)
	defer time.AfterFunc(startTimeout, func() { giveUp(fmt.Errorf("it did not answer in %s", startTimeout)) }).Stop()

	var life context.Context
	life, s.kill = context.WithCancel(context.WithoutCancel(ctx))
	s.complaints.unusable = func() { giveUp(nil) }
	s.complaints.passOn = func(text string) {
		if life.Err() == nil { // on its way down it complains of all that it cancels
			o.Logger.Error("the Temporal server reports an error", "error", text)
		}
	}
	listening := make(chan string, 1)
	cmd := tools.Command(life, program, args...)
	cmd.Stdout, cmd.Stderr = s.banner(listening), &lines{each: s.complaints.read}
	if o.Database != "" { // let it close the file; it is killed if that takes long
		cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	}
	if err := cmd.Start(); err != nil {
		s.kill()
		return nil, fmt.Errorf("starting %s: %w", program, err)
	}
	exited := make(chan struct{})
	s.PID, s.Exited = cmd.Process.Pid, exited
	go func() {
		_ = cmd.Wait() // it only ever ends by a signal or a fault, which its output tells
		giveUp(errExited)
		close(exited)
	}()

	if err := s.await(starting, listening, o); err != nil {
		s.Stop()
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		return nil, s.startFailure(program, o, err)
	}
	if s.Version == "" { // its banner was swallowed, or came late on a busy machine
		s.Version = tools.Temporal.Version(program)
	}
	if o.Database != "" && s.Version != "" {
		if err := os.WriteFile(versionFile(o.Database), []byte(s.Version+"\n"), 0o600); err != nil {
			o.Logger.Warn("the database's version was not recorded", "error", err)
		}
	}
	if o.Database != "" && o.UIPort != 0 {
		go s.keepCopying(life, o.Database, o.Logger)
	}
	return s, nil
}

// startFailure words why a server, which has ended, did not start.
func (s *Server) startFailure(program string, o Options, cause error) error {
	version := tools.Temporal.Version(program)
	if o.Database != "" && s.complaints.onDatabase != "" {
		return unusable(o.Database, version, s.complaints.onDatabase)
	}
	said := cmp.Or(s.complaints.first, s.complaints.other, "it gave no reason")
	if unfit := tools.Temporal.Unfit(version); version != "" && unfit != nil {
		return fmt.Errorf("%s did not start (%s), and will not do (%w): %s", program, said, unfit, tools.Temporal.Remedy())
	}
	return fmt.Errorf("the local Temporal server %s did not start: %w (%s); run the command again, or set TEMPORAL_ADDRESS to use another", program, cause, said)
}

// LastError returns the latest error that the server has reported, or "".
func (s *Server) LastError() string {
	s.complaints.mu.Lock()
	defer s.complaints.mu.Unlock()
	return s.complaints.latest
}

// Stop ends the server and waits for it.
func (s *Server) Stop() {
	s.kill()
	<-s.Exited
}

func (s *Server) arguments(o Options) (args []string, err error) {
	if s.Address, err = claim(o.Port); err != nil {
		return nil, err
	}
	_, port, _ := net.SplitHostPort(s.Address)
	args = []string{"server", "start-dev", "--ip", loopback, "--port", port, "--log-level", "error"}
	if o.UIPort == 0 {
		args = append(args, "--headless")
	} else {
		address, err := claim(o.UIPort)
		if err != nil {
			return nil, err
		}
		s.UI = "http://" + address
		args = append(args, "--ui-port", strconv.Itoa(o.UIPort), "--ui-disable-news-fetch")
	}
	if o.Database != "" {
		args = append(args, "--db-filename", o.Database)
	}
	for _, name := range o.Attributes {
		args = append(args, "--search-attribute", name+"=Keyword")
	}
	return args, nil
}

// claim makes sure that a port is free, so that another server is never taken for ours.
func claim(port int) (string, error) {
	listener, err := net.Listen("tcp", net.JoinHostPort(loopback, strconv.Itoa(port)))
	if err != nil {
		return "", fmt.Errorf("port %d cannot be used; choose another, or stop what holds it: %w", port, err)
	}
	return listener.Addr().String(), listener.Close()
}
