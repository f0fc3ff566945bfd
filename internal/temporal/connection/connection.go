// Package connection connects to Temporal and finds lpgplan's runs there.
package connection

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"os"
	"time"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/api/operatorservice/v1"
	"go.temporal.io/api/workflowservice/v1"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/contrib/envconfig"
	"go.temporal.io/sdk/log"

	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/workflows"
)

const answerTimeout = 10 * time.Second

// Conn is a connection to one namespace.
type Conn struct {
	client.Client
	Address   string
	Namespace string
}

// Configured reports whether the environment names a cluster.
func Configured() bool {
	return os.Getenv("TEMPORAL_ADDRESS") != "" || os.Getenv("TEMPORAL_PROFILE") != ""
}

// Dial connects by Temporal's standard environment settings, TLS and API key included.
func Dial(ctx context.Context, logger *slog.Logger) (*Conn, error) {
	options, err := envconfig.LoadDefaultClientOptions()
	if err != nil {
		return nil, fault.Newf("the TEMPORAL_ settings cannot be used: %v", err)
	}
	return dial(ctx, options, logger)
}

// DialLocal connects to a server that lpgplan started, whatever the environment says.
func DialLocal(ctx context.Context, address string, logger *slog.Logger) (*Conn, error) {
	return dial(ctx, client.Options{HostPort: address}, logger)
}

func dial(ctx context.Context, options client.Options, logger *slog.Logger) (*Conn, error) {
	options.HostPort, options.Namespace = cmp.Or(options.HostPort, client.DefaultHostPort), cmp.Or(options.Namespace, client.DefaultNamespace)
	options.Logger = log.NewStructuredLogger(logger)
	ctx, cancel := context.WithTimeout(ctx, answerTimeout)
	defer cancel()
	c, err := client.DialContext(ctx, options)
	if err != nil {
		return nil, fmt.Errorf("no Temporal server answers at %s (check TEMPORAL_ADDRESS, or run `lpgplan serve`): %w", options.HostPort, err)
	}
	return &Conn{c, options.HostPort, options.Namespace}, nil
}

// Attributes returns the names of lpgplan's search attributes. All are keywords.
func Attributes() []string {
	return []string{workflows.PlanDateKey.GetName(), workflows.DepotKey.GetName(), workflows.StateKey.GetName()}
}

// Searchable reports whether the namespace is known to have all of them.
func (c *Conn) Searchable(ctx context.Context) bool {
	missing, err := c.missingAttributes(ctx)
	return err == nil && len(missing) == 0
}

// RegisterAttributes adds those that the namespace lacks.
func (c *Conn) RegisterAttributes(ctx context.Context) error {
	missing, err := c.missingAttributes(ctx)
	if err == nil && len(missing) > 0 {
		_, err = c.OperatorService().AddSearchAttributes(ctx, &operatorservice.AddSearchAttributesRequest{Namespace: c.Namespace, SearchAttributes: missing})
	}
	return err
}

func (c *Conn) missingAttributes(ctx context.Context) (map[string]enums.IndexedValueType, error) {
	ctx, cancel := context.WithTimeout(ctx, answerTimeout)
	defer cancel()
	known, err := c.OperatorService().ListSearchAttributes(ctx, &operatorservice.ListSearchAttributesRequest{Namespace: c.Namespace})
	missing := map[string]enums.IndexedValueType{}
	for _, name := range Attributes() {
		if known.GetCustomAttributes()[name] != enums.INDEXED_VALUE_TYPE_KEYWORD {
			missing[name] = enums.INDEXED_VALUE_TYPE_KEYWORD
		}
	}
	return missing, err
}

// HasWorker reports whether a worker has polled lpgplan's queue lately. When
// the cluster will not say, it gives the benefit of the doubt.
func (c *Conn) HasWorker(ctx context.Context) bool {
	queue, err := c.DescribeTaskQueue(ctx, workflows.TaskQueue, enums.TASK_QUEUE_TYPE_WORKFLOW)
	return err != nil || len(queue.GetPollers()) > 0
}

// Healthy returns an error unless the server answers for the namespace.
func (c *Conn) Healthy(ctx context.Context) error {
	_, err := c.WorkflowService().DescribeNamespace(ctx, &workflowservice.DescribeNamespaceRequest{Namespace: c.Namespace})
	return err
}
