package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/lpgplan/lpgplan/internal/solver/vrp"
	"github.com/lpgplan/lpgplan/internal/solver/vrplib"
)

// result is one solved instance: its .sol text, and its cost in the file's units.
type result struct {
	sol        string
	cost       float64
	iterations int
}

func solveFile(ctx context.Context, s settings, path string) (result, error) {
	if filepath.Ext(path) == ".json" {
		return solveJSON(ctx, s, path)
	}
	in, err := vrplib.Read(path)
	if err != nil {
		return result{}, err
	}
	solution, err := solve(ctx, s, in.Problem())
	if err != nil {
		return result{}, fmt.Errorf("%s: %w", path, err)
	}
	routes := vrplib.RoutesOf(solution)
	distance, err := in.Verify(routes)
	if err != nil {
		return result{}, fmt.Errorf("%s: no feasible solution found: %w", path, err)
	}
	return result{routes.Format(in.StatedCost(distance)), float64(distance) / float64(in.Scale), solution.Iterations}, nil
}

func solveJSON(ctx context.Context, s settings, path string) (result, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return result{}, err
	}
	var p vrp.Problem
	if err := json.Unmarshal(text, &p); err != nil {
		return result{}, fmt.Errorf("%s: %w", path, err)
	}
	solution, err := solve(ctx, s, &p)
	if err != nil {
		return result{}, fmt.Errorf("%s: %w", path, err)
	}
	sol := vrplib.RoutesOf(solution).Format(solution.Cost) +
		fmt.Sprintf("Missed: %d\nSkipped: %d\n", len(solution.Missed), len(solution.Skipped))
	return result{sol, solution.Cost, solution.Iterations}, nil
}

func solve(ctx context.Context, s settings, p *vrp.Problem) (vrp.Solution, error) {
	if s.cpuTime {
		start, err := cpuTime()
		if err != nil {
			return vrp.Solution{}, fmt.Errorf("reading the CPU time: %w", err)
		}
		s.options.Elapsed = func() time.Duration {
			now, _ := cpuTime() // it worked a moment ago
			return now - start
		}
	}
	return vrp.Solve(ctx, p, s.options)
}

func verifyFile(path, solPath string, stdout io.Writer) error {
	in, err := vrplib.Read(path)
	if err != nil {
		return err
	}
	text, err := os.ReadFile(solPath)
	if err != nil {
		return err
	}
	routes, err := vrplib.ParseRoutes(string(text))
	if err != nil {
		return fmt.Errorf("%s: %w", solPath, err)
	}
	distance, err := in.Verify(routes)
	if err != nil {
		return fmt.Errorf("%s: %w", solPath, err)
	}
	fmt.Fprintln(stdout, float64(distance)/float64(in.Scale))
	return nil
}
