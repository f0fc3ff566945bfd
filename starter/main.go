// Command lpgplan plans an LPG retailer's cylinder replacements.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
	"go.temporal.io/sdk/temporal"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/platform/version"
	"github.com/lpgplan/lpgplan/workflows"
)

// Exit codes.
const (
	exitDone     = 0
	exitFailed   = 1
	exitBadInput = 2
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), stopSignals()...)
	code := run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	os.Exit(code)
}

// stopSignals returns the signals that end a command. Under nohup a hang-up is not among them.
func stopSignals() []os.Signal {
	if signal.Ignored(syscall.SIGHUP) {
		return []os.Signal{os.Interrupt, syscall.SIGTERM}
	}
	return []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP}
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root, understood := rootCommand(), false
	markUnderstood(root, &understood)
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	cmd, err := root.ExecuteContextC(ctx)
	_, badInput := errors.AsType[*fault.Error](err)
	if remote, is := errors.AsType[*temporal.ApplicationError](err); is {
		badInput = remote.Type() == activities.BadInput
	}
	switch {
	case err == nil:
		return exitDone
	case !understood:
		fmt.Fprintf(stderr, "lpgplan: %v\nSee `%s --help`.\n", err, cmd.CommandPath())
		return exitBadInput
	case ctx.Err() != nil:
		fmt.Fprintln(stderr, "lpgplan: interrupted")
		return exitFailed
	}
	fmt.Fprintln(stderr, "lpgplan:", printable(workflows.Reason(err)))
	if badInput {
		return exitBadInput
	}
	return exitFailed
}

// markUnderstood sets a flag once a command starts. Any error before that is one of usage.
func markUnderstood(cmd *cobra.Command, understood *bool) {
	if action := cmd.RunE; action != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			*understood = true
			return action(cmd, args)
		}
	}
	for _, child := range cmd.Commands() {
		markUnderstood(child, understood)
	}
}

// showHelp is the action of a command that only groups others. With none, a mistyped subcommand would exit 0.
func showHelp(cmd *cobra.Command, _ []string) error { return cmd.Help() }

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "lpgplan",
		Short: "Plan whose gas cylinders to replace each day, and in what order",
		Long: `lpgplan forecasts each customer's gas, chooses whom to visit and routes the trucks.

Results go to standard output and progress to standard error. The exit code is
0 when done, 2 for wrong usage or bad input, and 1 for anything else.`,
		Example: `  lpgplan demo
  lpgplan plan --data ./retailer --date 2024-11-19 --out ./plans`,
		Version:       version.String(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	group := func(title string, commands ...*cobra.Command) {
		root.AddGroup(&cobra.Group{ID: title, Title: title})
		for _, cmd := range commands {
			cmd.GroupID = title
			if cmd.Args == nil {
				cmd.Args = cobra.NoArgs
			}
			root.AddCommand(cmd)
		}
	}
	group("Get started:", demoCommand(), setupCommand(), initCommand(), generateCommand(), validateCommand())
	group("Plan:", planCommand(), replanCommand(), forecastCommand(), policiesCommand())
	group("Operate:", serveCommand(), deskCommand(), scheduleCommand(), runsCommand(), retryCommand(), testAlarmCommand())
	group("Analyse:", reviewCommand(), evaluateCommand(), experimentCommand(), rankMetersCommand())
	root.AddCommand(&cobra.Command{
		Use: "version", Short: "Print the version", Example: "  lpgplan version", Args: cobra.NoArgs,
		Run: func(cmd *cobra.Command, _ []string) { fmt.Fprintln(cmd.OutOrStdout(), "lpgplan", version.String()) },
	})
	return root
}
