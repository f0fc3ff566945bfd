package mip

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/platform/tools"
)

// overrun is how long HiGHS may run past its own limit before it is killed.
const overrun = 3 * time.Second

// iterationsPerNode converts a search's steps into branch-and-bound nodes.
const iterationsPerNode = 100

// readTimeout is logged when the limit passes while the model is still being
// read. HiGHS then exits as if the file were bad.
const readTimeout = "reached timeout"

// refusedOption is logged by a release that lacks one of the options.
const refusedOption = `option "`

// branchOptions are those of Options.Branch.
const branchOptions = `mip_heuristic_effort = 0
mip_heuristic_run_rins = false
mip_heuristic_run_rens = false
mip_heuristic_run_feasibility_jump = false
mip_heuristic_run_root_reduced_cost = false
mip_pscost_minreliable = 0
mip_allow_cut_separation_at_nodes = false
`

// The files of one run, in its own folder.
const (
	modelName     = "model.mps"
	optionsName   = "options.txt"
	startName     = "start.sol"
	solutionName  = "answer.sol"
	incumbentName = "incumbents.sol"
)

// run starts HiGHS once, in a folder that is removed afterwards.
func (m *Model) run(ctx context.Context, o Options, presolve string) (answer, error) {
	program, err := tools.HiGHS.Find()
	if err != nil {
		return answer{}, err
	}
	limited := ctx
	if o.Budget.Iterations <= 0 {
		if o.Budget.Time <= 0 {
			return answer{status: plan.StatusTimeLimit, bound: -Inf}, nil
		}
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, o.Budget.Time+overrun)
		defer cancel()
	}
	dir, err := os.MkdirTemp("", "lpgplan-highs-")
	if err != nil {
		return answer{}, fmt.Errorf("making a folder for HiGHS: %w", err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	args, err := m.writeInput(dir, o, presolve)
	if err != nil {
		return answer{}, fmt.Errorf("writing the model for HiGHS: %w", err)
	}

	cmd := tools.Command(limited, program, args...)
	cmd.Dir = dir
	log, exit := cmd.CombinedOutput()
	// A copy that the user has named is first seen here. One that is merely old is used as long as it answers.
	version := tools.HiGHS.VersionIn(log)
	if tools.HiGHS.Flawed(version) {
		return answer{}, unfit(version)
	}
	if limited.Err() != nil {
		incumbents, _ := os.ReadFile(filepath.Join(dir, incumbentName)) // none found, none written
		if last := lastSolution(incumbents, m.Vars()); last != nil {
			return answer{status: plan.StatusTimeLimit, values: last, bound: -Inf}, nil
		}
		return answer{status: plan.StatusTimeLimit, bound: -Inf, hung: true}, nil
	}
	solution, err := os.ReadFile(filepath.Join(dir, solutionName))
	if err != nil || len(solution) == 0 {
		if bytes.Contains(log, []byte(readTimeout)) {
			return answer{status: plan.StatusTimeLimit, bound: -Inf}, nil
		}
		if bytes.Contains(log, []byte(refusedOption)) { // it stops before it names its version
			version = tools.HiGHS.Version(program)
		}
		if version != "" && tools.HiGHS.Unfit(version) != nil {
			return answer{}, unfit(version)
		}
		return answer{}, crashed(exit, log)
	}
	return readAnswer(solution, log, m.Vars())
}

// writeInput writes the files of a run and returns HiGHS's arguments.
func (m *Model) writeInput(dir string, o Options, presolve string) ([]string, error) {
	write := func(name string, content []byte) error { return os.WriteFile(filepath.Join(dir, name), content, 0o600) }
	args := []string{"--model_file", modelName, "--options_file", optionsName, "--solution_file", solutionName}
	err := errors.Join(write(modelName, m.mps()), write(optionsName, o.file(presolve)))
	if o.Start != nil {
		args = append(args, "--read_solution_file", startName)
		err = errors.Join(err, write(startName, m.startFile(o.Start)))
	}
	return args, err
}

// file returns the options as HiGHS reads them.
func (o Options) file(presolve string) []byte {
	var b bytes.Buffer
	fmt.Fprintf(&b, "presolve = %s\nthreads = %d\n", presolve, max(o.Threads, 1))
	fmt.Fprintf(&b, "mip_rel_gap = %g\nmip_abs_gap = %g\n", o.RelativeGap, max(o.AbsoluteGap, tolerance/10))
	fmt.Fprintf(&b, "mip_improving_solution_save = true\nmip_improving_solution_file = %s\n", incumbentName)
	if o.Branch {
		b.WriteString(branchOptions)
	}
	if o.Budget.Iterations > 0 {
		fmt.Fprintf(&b, "mip_max_nodes = %d\n", max(o.Budget.Iterations/iterationsPerNode, 1))
	} else {
		fmt.Fprintf(&b, "time_limit = %g\n", o.Budget.Time.Seconds())
	}
	return b.Bytes()
}

func unfit(version string) error {
	return fmt.Errorf("this HiGHS will not do (%w): %s", tools.HiGHS.Unfit(version), tools.HiGHS.Remedy())
}

func crashed(exit error, log []byte) error {
	const shown = 200 // bytes of the log's last line
	log = bytes.TrimSpace(log)
	last := log[bytes.LastIndexByte(log, '\n')+1:]
	message := "HiGHS ended without an answer"
	if exit != nil {
		message += " (" + exit.Error() + ")"
	}
	if len(last) > 0 {
		message += fmt.Sprintf(": %q", last[:min(len(last), shown)])
	}
	return errors.New(message)
}
