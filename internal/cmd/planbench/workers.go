package main

import (
	"context"
	"fmt"
	"os/exec"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/lpgplan/lpgplan/internal/platform/tools"
)

// crew is the worker processes, with samples of the first one's memory.
type crew struct {
	workers []*exec.Cmd
	stop    context.CancelFunc
	samples chan []int
}

func startWorkers(ctx context.Context, o options, address string) (*crew, error) {
	c := &crew{samples: make(chan []int, 1)}
	ctx, c.stop = context.WithCancel(ctx)
	for range max(o.workers, 1) {
		worker := tools.Command(ctx, o.program, "--listen", "none")
		worker.Env = append(worker.Env, "TEMPORAL_ADDRESS="+address, fmt.Sprint("GOMAXPROCS=", o.cores))
		if err := worker.Start(); err != nil {
			c.stop()
			return nil, err
		}
		c.workers = append(c.workers, worker)
	}
	go func() { c.samples <- sampleMB(ctx, c.workers[0].Process.Pid) }()
	return c, nil
}

func sampleMB(ctx context.Context, pid int) (samples []int) {
	for ctx.Err() == nil {
		text, _ := exec.Command("ps", "-o", "rss=", "-p", strconv.Itoa(pid)).Output()
		if kB, err := strconv.Atoi(strings.TrimSpace(string(text))); err == nil {
			samples = append(samples, kB>>10)
		}
		time.Sleep(time.Second)
	}
	return samples
}

func (c *crew) stopAndPrint() {
	c.stop()
	for i, worker := range c.workers {
		_ = worker.Wait() // it was killed
		state := worker.ProcessState
		peak := state.SysUsage().(*syscall.Rusage).Maxrss
		if runtime.GOOS == "darwin" { // which counts bytes, not kilobytes
			peak >>= 10
		}
		fmt.Printf("worker %d and its solvers: %.1f CPU-s, largest process %d MB\n", i+1, (state.UserTime() + state.SystemTime()).Seconds(), peak>>10)
	}
	if samples := <-c.samples; len(samples) >= 4 {
		fmt.Print("worker 1, most MB in each quarter of the run:")
		for quarter := range slices.Chunk(samples, (len(samples)+3)/4) {
			fmt.Print(" ", slices.Max(quarter))
		}
		fmt.Println()
	}
}
