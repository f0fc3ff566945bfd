package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"

	"github.com/spf13/cobra"

	"github.com/lpgplan/lpgplan/internal/desk"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/temporal/connection"
	"github.com/lpgplan/lpgplan/internal/temporal/devserver"
	"github.com/lpgplan/lpgplan/internal/temporal/host"
)

func serveCommand() *cobra.Command {
	var (
		server      = devserver.Options{Attributes: connection.Attributes()}
		worker      host.Options
		deskOptions deskFlags
	)
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run Temporal, its UI and a worker, until stopped",
		Long: `Runs Temporal's development server with its UI on loopback, and a worker.
Schedules, open runs and 30 days of history are kept in a database file, so it
carries on after a restart. The schedule, runs and retry commands find it by
that file. Temporal does not support that server in production, and a newer
version may not open its database: see lpgplan schedule migrate.

With --desk, --data and --out it also serves the desk: see lpgplan desk.`,
		Example: "  lpgplan serve\n  lpgplan serve --db /var/lib/lpgplan/temporal.db --ui-port 8080\n  lpgplan serve --desk 127.0.0.1:8080 --data ./retailer --out ./plans",
	}
	database := databaseFlag(cmd)
	cmd.Flags().IntVar(&server.Port, "port", 7233, "Temporal's port")
	cmd.Flags().IntVar(&server.UIPort, "ui-port", 8233, "the UI's port")
	worker.Flags(cmd.Flags())
	deskOptions.add(cmd, "", "also serve the desk at this `address`, as "+usualDeskAddress)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if server.Port <= 0 || server.UIPort <= 0 || server.Port == server.UIPort {
			return fault.Newf("--port and --ui-port must be two different ports")
		}
		server.Database, worker.Logger = *database, slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil))
		if deskOptions.place.Listen == "" {
			if deskOptions.Data != "" || deskOptions.Out != "" {
				return fault.Newf("--data and --out are the desk's: add --desk %s", usualDeskAddress)
			}
			return serve(cmd, server, worker, nil)
		}
		if err := deskOptions.listen(); err != nil {
			return err
		}
		defer deskOptions.stopListening()
		if err := deskOptions.shareLinks(); err != nil {
			return err
		}
		return serve(cmd, server, worker, &deskOptions)
	}
	return cmd
}

// serve runs until it is stopped. With no desk it serves none.
func serve(cmd *cobra.Command, options devserver.Options, workerOptions host.Options, deskOptions *deskFlags) (err error) {
	ctx, logger := cmd.Context(), workerOptions.Logger
	lease, err := devserver.Acquire(options.Database)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, lease.Release()) }()
	options.Logger = logger
	server, err := devserver.Start(ctx, options)
	if err != nil {
		return err
	}
	defer func() { server.Stop() }()
	conn, err := connection.DialLocal(ctx, server.Address, logger)
	if err != nil {
		return err
	}
	defer conn.Close()
	worker, err := host.Start(conn, workerOptions)
	if err != nil {
		return err
	}
	defer worker.Stop()
	if err := lease.Announce(server); err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "Temporal UI: %s\nTEMPORAL_ADDRESS=%s\nDatabase: %s\n", server.UI, server.Address, options.Database)
	describeServer(logger, server, options.Database)
	var deskFailed <-chan error
	if deskOptions != nil {
		opened, err := deskOptions.open(cmd, conn, logger)
		if err != nil {
			return err
		}
		var stop func()
		deskFailed, stop = serveDesk(ctx, opened)
		defer stop() // before the worker, which its last requests need
	}

	for {
		select {
		case <-ctx.Done():
			logger.Info("draining", "at_most", workerOptions.Drain)
			return nil
		case err := <-worker.Failed:
			return err
		case err := <-deskFailed:
			return err
		case <-server.Exited:
			logger.Error("the Temporal server stopped; starting it again")
			restarted, err := devserver.Start(context.WithoutCancel(ctx), options)
			if err != nil {
				return err
			}
			server = restarted
		}
	}
}

// describeServer logs what `lpgplan serve` runs on, and whether the other commands will find it.
func describeServer(logger *slog.Logger, server *devserver.Server, database string) {
	logger.Info("this is Temporal's development server; a newer version may not open its database",
		"version", server.Version, "copy_of_schedules", devserver.SchedulesFile(database))
	if connection.Configured() {
		logger.Warn("with these TEMPORAL_ settings or this default profile, the other commands go to the cluster that they name, which may not be this server")
	}
}

// serveDesk runs a desk beside other work. The function that it returns stops the desk, and waits for it.
func serveDesk(ctx context.Context, d *desk.Desk) (failed <-chan error, stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	result, ended := make(chan error, 1), make(chan struct{})
	go func() {
		defer close(ended)
		if err := d.Serve(ctx); err != nil {
			result <- err
		}
	}()
	return result, func() { cancel(); <-ended }
}
