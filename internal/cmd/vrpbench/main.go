// Command vrpbench measures the router on benchmark files.
//
//	vrpbench --seconds 5 FILE.vrp     prints the solution in .sol form
//	vrpbench --seconds 5 FILE.json    the same for a vrp.Problem
//	vrpbench --seconds 5 FOLDER       prints each file's gap to FOLDER/bks.csv
//	vrpbench --verify X.sol FILE.vrp  checks any solver's solution and prints its cost
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"time"

	"github.com/lpgplan/lpgplan/internal/solver/vrp"
)

// errUsage marks wrong arguments, which have been explained already.
var errUsage = errors.New("wrong usage")

type settings struct {
	path, verify string
	cpuTime      bool
	options      vrp.Options
}

func main() {
	s, err := parseArgs(os.Args[1:], os.Stderr)
	if err != nil {
		os.Exit(2)
	}
	runtime.GOMAXPROCS(s.options.Workers)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err = run(ctx, s, os.Stdout)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "vrpbench:", err)
		os.Exit(1)
	}
}

func parseArgs(args []string, stderr io.Writer) (settings, error) {
	var s settings
	flags := flag.NewFlagSet("vrpbench", flag.ContinueOnError)
	flags.SetOutput(stderr)
	seconds := flags.Float64("seconds", 5, "time for each instance")
	flags.IntVar(&s.options.Iterations, "iterations", 0, "stop after this many steps instead, repeatably")
	flags.Uint64Var(&s.options.Seed, "seed", 1, "random seed")
	flags.IntVar(&s.options.Workers, "cores", 1, "cores to use")
	flags.BoolVar(&s.cpuTime, "cpu-time", false, "count the process's CPU time, not wall time: fair on a shared machine")
	flags.StringVar(&s.verify, "verify", "", "check this .sol `file` instead of solving")
	if err := flags.Parse(args); err != nil {
		return s, err
	}
	if flags.NArg() != 1 || s.options.Workers < 1 {
		fmt.Fprintln(stderr, "usage: vrpbench [flags] FILE.vrp | FILE.json | FOLDER, on one core or more")
		flags.PrintDefaults()
		return s, errUsage
	}
	if s.options.Iterations == 0 {
		s.options.TimeLimit = time.Duration(*seconds * float64(time.Second))
	}
	s.path = flags.Arg(0)
	return s, nil
}

func run(ctx context.Context, s settings, stdout io.Writer) error {
	info, err := os.Stat(s.path)
	switch {
	case err != nil:
		return err
	case s.verify != "":
		return verifyFile(s.path, s.verify, stdout)
	case info.IsDir():
		return solveFolder(ctx, s, stdout)
	}
	r, err := solveFile(ctx, s, s.path)
	if err != nil {
		return err
	}
	fmt.Fprint(stdout, r.sol)
	return nil
}
