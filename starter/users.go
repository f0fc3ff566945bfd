package main

import (
	"bufio"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/lpgplan/lpgplan/internal/desk/gate"
	"github.com/lpgplan/lpgplan/internal/model/fault"
)

func userCommand() *cobra.Command {
	var folder gate.Folder
	add := &cobra.Command{
		Use: "add NAME", Short: "Add a user, or give one a new password", Args: cobra.ExactArgs(1),
		Long:    "Asks for the password twice, or reads it as one line of standard input. A new\npassword signs the user out everywhere.",
		Example: "  lpgplan desk user add dispatcher\n  lpgplan desk user add dispatcher < password.txt",
		RunE: func(cmd *cobra.Command, args []string) error {
			password, err := readPassword(cmd)
			if err == nil {
				err = folder.SetPassword(args[0], password)
			}
			if err == nil {
				fmt.Fprintf(cmd.ErrOrStderr(), "%s can sign in to a desk that uses %s.\n", args[0], folder)
			}
			return err
		},
	}
	remove := &cobra.Command{
		Use: "remove NAME", Short: "Remove a user, who is signed out at once", Args: cobra.ExactArgs(1),
		Example: "  lpgplan desk user remove dispatcher",
		RunE:    func(_ *cobra.Command, args []string) error { return folder.Remove(args[0]) },
	}
	list := &cobra.Command{
		Use: "list", Short: "List the users", Args: cobra.NoArgs, Example: "  lpgplan desk user list",
		RunE: func(cmd *cobra.Command, _ []string) error {
			names, err := folder.Users()
			for _, name := range names {
				fmt.Fprintln(cmd.OutOrStdout(), name)
			}
			return err
		},
	}
	cmd := &cobra.Command{Use: "user", Short: "Say who may sign in to the desk", Example: add.Example, Args: cobra.NoArgs, RunE: showHelp}
	for _, each := range []*cobra.Command{add, remove, list} {
		usersFlag(each, &folder)
		cmd.AddCommand(each)
	}
	return cmd
}

// readPassword never takes one from an argument, which other users of the machine could see.
func readPassword(cmd *cobra.Command) (string, error) {
	in, isFile := cmd.InOrStdin().(*os.File)
	if !isFile || !term.IsTerminal(int(in.Fd())) {
		lines := bufio.NewScanner(cmd.InOrStdin())
		lines.Scan()
		return strings.TrimPrefix(lines.Text(), "\ufeff"), lines.Err()
	}
	var typed [2]string
	for i, prompt := range []string{"Password: ", "Again: "} {
		fmt.Fprint(cmd.ErrOrStderr(), prompt)
		password, err := term.ReadPassword(int(in.Fd()))
		fmt.Fprintln(cmd.ErrOrStderr())
		if err != nil {
			return "", err
		}
		typed[i] = string(password)
	}
	if typed[0] != typed[1] {
		return "", fault.Newf("the two passwords differ")
	}
	return typed[0], nil
}
