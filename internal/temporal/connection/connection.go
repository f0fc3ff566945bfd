// Package connection connects to Temporal and finds lpgplan's runs there.
package connection

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"time"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/api/operatorservice/v1"
	"go.temporal.io/api/workflowservice/v1"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/log"

	"github.com/lpgplan/lpgplan/workflows"
)

const answerTimeout = 10 * time.Second

// Conn is a connection to one namespace.
type Conn struct {
	client.Client
	Address   string
	Namespace string
}

// Dial connects by Temporal's standard variables and config file, TLS and API key included.
func Dial(ctx context.Context, logger *slog.Logger) (*Conn, error) {
	options, err := loadOptions()
	if err != nil {
		return nil, err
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
		return nil, explain(options.HostPort, err)
	}
	return &Conn{c, options.HostPort, options.Namespace}, nil
}

// explain says which setting a failure to connect points to.
func explain(address string, err error) error {
	mentions := func(words ...string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(strings.ToLower(err.Error()), word) })
	}
	switch {
	case mentions("unauthorized", "unauthenticated", "permission", "jwt"):
		return fmt.Errorf("the Temporal server at %s refuses the credentials (check TEMPORAL_API_KEY and TEMPORAL_NAMESPACE, or the profile): %w", address, err)
	case mentions("tls", "x509", "server preface"):
		return fmt.Errorf("no connection to the Temporal server at %s could be agreed (check TEMPORAL_TLS and TEMPORAL_TLS_*, or the profile): %w", address, err)
	}
	return fmt.Errorf("no Temporal server answers at %s (check TEMPORAL_ADDRESS or the profile, or run `lpgplan serve`): %w", address, err)
}

// Attributes returns the names of lpgplan's search attributes. All are keywords.
func Attributes() []string {
	return []string{workflows.PlanDateKey.GetName(), workflows.DepotKey.GetName(), workflows.StateKey.GetName()}
}

// Searchable reports whether the namespace is known to have all of them.
func (c *Conn) Searchable(ctx context.Context) bool {
	missing, err := c.missingAttributes(ctx)
	if err == nil {
		return len(missing) == 0
	}
	// Temporal Cloud refuses the operator service. A query that names an unknown attribute fails on any cluster.
	ctx, cancel := context.WithTimeout(ctx, answerTimeout)
	defer cancel()
	query := strings.Join(Attributes(), " = 'none' AND ") + " = 'none'"
	_, err = c.ListWorkflow(ctx, &workflowservice.ListWorkflowExecutionsRequest{Namespace: c.Namespace, Query: query, PageSize: 1})
	return err == nil
}

// RegisterAttributes adds those that the namespace lacks.
func (c *Conn) RegisterAttributes(ctx context.Context) error {
	missing, err := c.missingAttributes(ctx)
	if err == nil && len(missing) > 0 {
		_, err = c.OperatorService().AddSearchAttributes(ctx, &operatorservice.AddSearchAttributesRequest{Namespace: c.Namespace, SearchAttributes: missing})
	}
	if err == nil || c.Searchable(ctx) {
		return nil
	}
	return fmt.Errorf("%w; have the cluster's operator add the Keyword attributes %s, on Temporal Cloud in the namespace's settings", err, strings.Join(Attributes(), ", "))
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
