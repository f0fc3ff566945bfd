package devserver

import (
	"cmp"
	"context"
	"errors"
	"net"
	"strings"
	"time"

	"go.temporal.io/api/namespace/v1"
	"go.temporal.io/api/serviceerror"
	"go.temporal.io/api/workflowservice/v1"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/lpgplan/lpgplan/internal/platform/tools"
	"github.com/lpgplan/lpgplan/internal/temporal/connection"
)

// banner reads the server's standard output, and sends its version once that
// names its port. Until then, whatever answers at the port may be another server.
func (s *Server) banner(listening chan<- string) *lines {
	_, port, _ := net.SplitHostPort(s.Address)
	version, seen := "", false
	return &lines{each: func(line string) {
		if seen {
			return
		}
		version = cmp.Or(version, tools.Temporal.VersionIn([]byte(line)))
		if seen = strings.Contains(line, ":"+port); seen {
			listening <- version
		}
	}}
}

// await returns when the default namespace is served, with its attributes and retention.
func (s *Server) await(ctx context.Context, listening <-chan string, o Options) error {
	select {
	case s.Version = <-listening:
	case <-time.After(startTimeout / 4): // a wrapper may swallow the output
	case <-ctx.Done():
	}
	for ctx.Err() == nil {
		if s.with(ctx, func(conn *connection.Conn) error { return configure(ctx, conn, o) }) == nil {
			return nil
		}
		time.Sleep(50 * time.Millisecond)
	}
	return context.Cause(ctx)
}

// with calls use with a connection to the server.
func (s *Server) with(ctx context.Context, use func(*connection.Conn) error) error {
	conn, err := connection.DialLocal(ctx, s.Address, silent)
	if err != nil {
		return err
	}
	defer conn.Close()
	return use(conn)
}

func configure(ctx context.Context, conn *connection.Conn, o Options) error {
	if len(o.Attributes) > 0 && !conn.Searchable(ctx) {
		return errors.New("its search attributes are not registered")
	}
	if o.Database == "" {
		return conn.Healthy(ctx)
	}
	config := &namespace.NamespaceConfig{WorkflowExecutionRetentionTtl: durationpb.New(Retention)}
	if _, err := conn.WorkflowService().UpdateNamespace(ctx, &workflowservice.UpdateNamespaceRequest{Namespace: conn.Namespace, Config: config}); err != nil {
		return err
	}
	// The server starts on a database that lacks some of its tables. Only using them shows it.
	if _, err := conn.ListWorkflow(ctx, &workflowservice.ListWorkflowExecutionsRequest{Namespace: conn.Namespace, PageSize: 1}); err != nil {
		return err
	}
	_, err := conn.ScheduleClient().GetHandle(ctx, "lpgplan-probe").Describe(ctx)
	if _, absent := errors.AsType[*serviceerror.NotFound](err); absent {
		return nil
	}
	return err
}
