// Package devserver runs Temporal's development server as a child process, on loopback.
package devserver

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"strconv"
	"syscall"
	"time"

	"go.temporal.io/api/namespace/v1"
	"go.temporal.io/api/workflowservice/v1"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/lpgplan/lpgplan/internal/platform/tools"
	"github.com/lpgplan/lpgplan/internal/temporal/connection"
)

// Retention is how long a server with a database keeps a closed run's history.
const Retention = 30 * 24 * time.Hour

const (
	loopback     = "127.0.0.1"
	startTimeout = time.Minute
)

// Options says how to run the server.
type Options struct {
	Port       int      // 0 takes a free one
	UIPort     int      // 0 runs no UI
	Database   string   // a file that outlives the process; without one, all is in memory
	Attributes []string // keyword search attributes to register
}

// Server is a running server.
type Server struct {
	Address string
	UI      string // its URL, if there is one
	PID     int
	// Exited is closed once the process has ended.
	Exited <-chan struct{}

	kill context.CancelFunc
}

// Start returns once the server answers. It runs until Stop, whatever becomes of ctx.
func Start(ctx context.Context, o Options) (*Server, error) {
	program, err := tools.Temporal.Find()
	if err != nil {
		return nil, err
	}
	s := &Server{}
	args, err := s.arguments(o)
	if err != nil {
		return nil, err
	}
	var (
		life   context.Context
		output tail
		exited = make(chan struct{})
	)
	life, s.kill = context.WithCancel(context.WithoutCancel(ctx))
	cmd := tools.Command(life, program, args...)
	cmd.Stderr = &output
	if o.Database != "" { // let it close the file; it is killed if that takes long
		cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	}
	if err := cmd.Start(); err != nil {
		s.kill()
		return nil, fmt.Errorf("starting %s: %w", program, err)
	}
	s.PID, s.Exited = cmd.Process.Pid, exited
	starting, giveUp := context.WithTimeout(ctx, startTimeout)
	defer giveUp()
	go func() {
		_ = cmd.Wait() // it only ever ends by a signal or a fault, which its output tells
		close(exited)
		giveUp()
	}()
	if err := s.await(starting, o); err != nil {
		s.Stop()
		return nil, errors.Join(ctx.Err(), fmt.Errorf("the Temporal server %s did not start: %w\n%s", program, err, bytes.TrimSpace(output)))
	}
	return s, nil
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

// await returns when the default namespace is served, with its attributes and retention.
func (s *Server) await(ctx context.Context, o Options) error {
	if err := tools.AwaitListener(ctx, s.Address); err != nil {
		return err
	}
	for {
		err := s.configure(ctx, o)
		if err == nil || ctx.Err() != nil {
			return err
		}
		time.Sleep(50 * time.Millisecond)
	}
}

func (s *Server) configure(ctx context.Context, o Options) error {
	conn, err := connection.DialLocal(ctx, s.Address, slog.New(slog.DiscardHandler))
	if err != nil {
		return err
	}
	defer conn.Close()
	if len(o.Attributes) > 0 && !conn.Searchable(ctx) {
		return errors.New("its search attributes are not registered")
	}
	if o.Database == "" {
		return conn.Healthy(ctx)
	}
	config := &namespace.NamespaceConfig{WorkflowExecutionRetentionTtl: durationpb.New(Retention)}
	_, err = conn.WorkflowService().UpdateNamespace(ctx, &workflowservice.UpdateNamespaceRequest{Namespace: conn.Namespace, Config: config})
	return err
}

// tail keeps the end of a long-lived process's output.
type tail []byte

func (t *tail) Write(p []byte) (int, error) {
	const kept = 2000
	*t = append(*t, p...)
	*t = (*t)[max(len(*t)-kept, 0):]
	return len(p), nil
}
