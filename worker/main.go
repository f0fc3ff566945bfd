// Command lpgplan-worker joins a Temporal cluster and does lpgplan's work.
package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/platform/version"
	"github.com/lpgplan/lpgplan/internal/temporal/connection"
	"github.com/lpgplan/lpgplan/internal/temporal/host"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process without the drain
	if err := command().ExecuteContext(ctx); err != nil {
		fmt.Fprintln(os.Stderr, "lpgplan-worker:", err)
		if _, usage := errors.AsType[*fault.Error](err); usage {
			os.Exit(2)
		}
		os.Exit(1)
	}
}

func command() *cobra.Command {
	var (
		options   host.Options
		logFormat string
		register  bool
	)
	cmd := &cobra.Command{
		Use:   "lpgplan-worker",
		Short: "Join a Temporal cluster and run lpgplan's workflows and activities",
		Long: `Joins the cluster named by Temporal's standard settings (TEMPORAL_ADDRESS,
TEMPORAL_NAMESPACE, TEMPORAL_API_KEY, TEMPORAL_TLS_*) and polls the task queue
"lpgplan". On SIGTERM it takes no more work and lets running steps finish.`,
		Example:       "  TEMPORAL_ADDRESS=127.0.0.1:7233 lpgplan-worker --cores 4 --listen 127.0.0.1:9464",
		Version:       version.String(),
		SilenceUsage:  true,
		SilenceErrors: true,
		RunE: func(cmd *cobra.Command, args []string) error {
			handlers := map[string]slog.Handler{"text": slog.NewTextHandler(os.Stderr, nil), "json": slog.NewJSONHandler(os.Stderr, nil)}
			if handlers[logFormat] == nil || len(args) > 0 {
				return fault.Newf("the worker takes no arguments, and --log-format is text or json")
			}
			options.Logger = slog.New(handlers[logFormat])
			return run(cmd.Context(), options, register)
		},
	}
	cmd.SetFlagErrorFunc(func(_ *cobra.Command, err error) error { return fault.Newf("%v; see --help", err) })
	flags := cmd.Flags()
	options.Flags(flags)
	flags.StringVar(&logFormat, "log-format", "text", "text or json")
	flags.BoolVar(&register, "register-attributes", false, "add the search attributes PlanDate, Depot and PlanState to the namespace")
	return cmd
}

func run(ctx context.Context, options host.Options, register bool) error {
	logger := options.Logger
	conn, err := connection.Dial(ctx, logger)
	if err != nil {
		return err
	}
	defer conn.Close()
	if register {
		if err := conn.RegisterAttributes(ctx); err != nil {
			logger.Warn("the search attributes were not registered; runs work without them", "error", err)
		}
	}
	worker, err := host.Start(conn, options)
	if err != nil {
		return err
	}
	defer worker.Stop()
	logger.Info("polling", "address", conn.Address, "namespace", conn.Namespace, "version", version.String())
	select {
	case <-ctx.Done():
		logger.Info("draining", "at_most", options.Drain)
		return nil
	case err := <-worker.Failed:
		return err
	}
}
