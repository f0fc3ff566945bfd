package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/lpgplan/lpgplan/internal/solver/vrplib"
)

// solveFolder solves every instance of a folder, and prints the gaps to the best
// known costs. An instance that fails is reported and does not stop the others.
func solveFolder(ctx context.Context, s settings, stdout io.Writer) error {
	entries, err := os.ReadDir(s.path)
	if err != nil {
		return err
	}
	best, err := readBestKnown(filepath.Join(s.path, "bks.csv"))
	if err != nil {
		return err
	}
	var failures []error
	solved, gaps, sum := 0, 0, 0.0
	fmt.Fprintf(stdout, "%-16s %10s %12s %12s %8s\n", "instance", "iterations", "cost", "best known", "gap")
	for _, entry := range entries {
		ext := filepath.Ext(entry.Name())
		if ext != ".vrp" && ext != ".json" || ctx.Err() != nil {
			continue
		}
		r, err := solveFile(ctx, s, filepath.Join(s.path, entry.Name()))
		if err != nil {
			failures = append(failures, err)
			continue
		}
		solved++
		name := strings.TrimSuffix(entry.Name(), ext)
		fmt.Fprintf(stdout, "%-16s %10d %12.1f", name, r.iterations, r.cost)
		if known := best[name]; known > 0 {
			gap := 100 * (r.cost - known) / known
			gaps, sum = gaps+1, sum+gap
			fmt.Fprintf(stdout, " %12.1f %7.3f%%", known, gap)
		}
		fmt.Fprintln(stdout)
	}
	if gaps > 0 {
		fmt.Fprintf(stdout, "mean gap %.3f%% over %d instances\n", sum/float64(gaps), gaps)
	}
	if solved+len(failures) == 0 {
		return fmt.Errorf("%s holds no .vrp or .json file", s.path)
	}
	return errors.Join(append(failures, ctx.Err())...)
}

// readBestKnown gives no costs, and no error, when the file does not exist.
func readBestKnown(path string) (map[string]float64, error) {
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	best, err := vrplib.ReadBestKnown(strings.NewReader(string(text)))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return best, nil
}
