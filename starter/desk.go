package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/lpgplan/lpgplan/internal/desk"
	"github.com/lpgplan/lpgplan/internal/desk/gate"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/publish/driverlink"
	"github.com/lpgplan/lpgplan/internal/temporal/connection"
	"github.com/lpgplan/lpgplan/internal/temporal/devserver"
)

const usualDeskAddress = "127.0.0.1:8080"

// deskFlags are those that `desk` and `serve --desk` share.
type deskFlags struct {
	desk.Options
	place gate.Place
	now   string
}

func (f *deskFlags) add(cmd *cobra.Command, address, help string) {
	flags := cmd.Flags()
	flags.StringVar(&f.place.Listen, "desk", address, help)
	flags.Var(location{&f.Data}, "data", "the desk's input: a folder or s3://bucket/prefix")
	flags.Var(location{&f.Config}, "config", "the settings `file` (default: lpgplan.yaml beside the tables)")
	flags.Var(location{&f.Out}, "out", "where the desk's plans are: a folder or s3://bucket/prefix")
	flags.StringVar(&f.place.URL, "desk-url", os.Getenv(driverlink.URLVariable), "the `URL` at which people open the desk; needed off loopback (or $"+driverlink.URLVariable+")")
	flags.StringVar(&f.place.CertFile, "tls-cert", "", "the desk's certificate, a PEM `file`")
	flags.StringVar(&f.place.KeyFile, "tls-key", "", "the certificate's key, a PEM `file`")
	flags.BoolVar(&f.place.BehindProxy, "behind-proxy", false, "a proxy ends TLS, keeps the Host header and sets X-Forwarded-For")
	flags.StringVar(&f.now, "now", "", "start the desk's clock at this `time`, as 2024-11-19T09:30:00+09:00, to rehearse on old data")
	limitFlags(cmd, &f.Limit)
	usersFlag(cmd, &f.Users)
}

func usersFlag(cmd *cobra.Command, folder *gate.Folder) {
	usual := cmp.Or(os.Getenv("LPGPLAN_DESK_DIR"), filepath.Join(filepath.Dir(devserver.DefaultDatabase()), "desk"))
	cmd.Flags().StringVar((*string)(folder), "desk-dir", usual, "the `folder` of the desk's users and key (or $LPGPLAN_DESK_DIR)")
}

// clockFrom returns a clock that shows start now, and runs on.
func clockFrom(start time.Time) func() time.Time {
	ahead := time.Until(start)
	return func() time.Time { return time.Now().Add(ahead) }
}

// listen checks the flags and takes the port, before anything slow is started. The caller ends with stopListening.
func (f *deskFlags) listen() (err error) {
	if f.Data == "" || f.Out == "" {
		return fault.Newf("the desk needs --data and --out")
	}
	if _, err := os.Stat(f.Data); errors.Is(err, fs.ErrNotExist) && !strings.Contains(f.Data, "://") {
		return fault.Newf("--data is %s, which does not exist: name the input's folder", f.Data)
	}
	if f.Limit, err = f.Limit.Checked(); err != nil {
		return err
	}
	f.Now = time.Now
	if f.now != "" {
		start, err := time.Parse(time.RFC3339, f.now)
		if err != nil {
			return fault.Newf("--now is %q: write a time with its offset, as 2024-11-19T09:30:00+09:00", f.now)
		}
		f.Now = clockFrom(start)
	}
	if f.LinkKey = os.Getenv(driverlink.KeyVariable); f.LinkKey == "" {
		if f.LinkKey, err = f.Users.Key(); err != nil {
			return err
		}
	}
	if len(f.LinkKey) < driverlink.ShortestKey {
		return fault.Newf("%s, or the key in %s, must have at least %d characters: make one with `openssl rand -hex 32`", driverlink.KeyVariable, f.Users, driverlink.ShortestKey)
	}
	f.Door, err = f.place.Open()
	return err
}

func (f *deskFlags) stopListening() { _ = f.Door.Close() } // Serve has closed it, if it ran

// shareLinks lets a worker of this process print the drivers' links on the sheets.
func (f *deskFlags) shareLinks() error {
	return errors.Join(os.Setenv(driverlink.URLVariable, f.Door.URL), os.Setenv(driverlink.KeyVariable, f.LinkKey))
}

// open returns the desk, and says where it is.
func (f *deskFlags) open(cmd *cobra.Command, conn *connection.Conn, logger *slog.Logger) (*desk.Desk, error) {
	f.Temporal, f.Logger = conn, logger
	users, err := f.Users.Users()
	if err != nil {
		return nil, err
	}
	d, err := desk.New(cmd.Context(), f.Options)
	if err != nil {
		return nil, err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "Desk: %s\n", f.Door.URL)
	if len(users) == 0 {
		logger.Warn("nobody can sign in to the desk yet: run `lpgplan desk user add NAME`", "desk_dir", f.Users)
	}
	return d, nil
}

func deskCommand() *cobra.Command {
	var flags deskFlags
	cmd := &cobra.Command{
		Use:   "desk",
		Short: "Serve the dispatcher's desk and the drivers' pages, beside a cluster",
		Long: `Serves the plans in force as a live page, on which the office works the day and
drivers tick off their stops. It needs a worker, on the cluster at
TEMPORAL_ADDRESS or in a running lpgplan serve. On one machine, lpgplan serve
--desk does both. Off loopback it needs TLS or a declared proxy.`,
		Example: `  lpgplan desk user add dispatcher
  lpgplan desk --data ./retailer --out ./plans
  lpgplan desk --data s3://gas/in --out s3://gas/out --desk 0.0.0.0:8443 \
    --desk-url https://desk.example.com:8443 --tls-cert cert.pem --tls-key key.pem`,
	}
	flags.add(cmd, usualDeskAddress, "the `address` to listen on")
	database := cmd.Flags().String("db", devserver.DefaultDatabase(), "the database `file` of a running lpgplan serve; not used with TEMPORAL_ADDRESS")
	cmd.AddCommand(userCommand())
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := flags.listen(); err != nil {
			return err
		}
		defer flags.stopListening()
		s, err := connectLasting(cmd, *database)
		if err != nil {
			return err
		}
		defer s.close()
		if s.server != nil {
			return fault.Newf("no cluster is configured and no `lpgplan serve` is running: set TEMPORAL_ADDRESS, or run `lpgplan serve --desk %s`", flags.place.Listen)
		}
		d, err := flags.open(cmd, s.Conn, slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil)))
		if err != nil {
			return err
		}
		return d.Serve(cmd.Context())
	}
	return cmd
}
