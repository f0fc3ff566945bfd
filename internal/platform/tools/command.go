package tools

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"time"
)

// Command prepares a child process that cannot be left behind. It has a
// process group of its own, so Ctrl-C reaches lpgplan alone, and the whole
// group is killed when ctx ends. On Linux it also dies when lpgplan is killed.
func Command(ctx context.Context, path string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, path, args...)
	cmd.SysProcAttr = childAttributes()
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	cmd.WaitDelay = 2 * time.Second
	cmd.Env = append(os.Environ(), ownLibraries(path)...)
	return cmd
}

// ownLibraries points the loader at the libraries beside a HiGHS build, whose
// recorded search path is that of the machine it was built on.
func ownLibraries(program string) []string {
	if resolved, err := filepath.EvalSymlinks(program); err == nil {
		program = resolved
	}
	for _, name := range []string{"lib", "lib64"} {
		dir := filepath.Join(filepath.Dir(filepath.Dir(program)), name)
		if found, _ := filepath.Glob(filepath.Join(dir, "libhighs*")); len(found) == 0 {
			continue
		}
		var env []string
		for _, variable := range []string{"LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH"} {
			value := dir
			if before := os.Getenv(variable); before != "" {
				value += string(os.PathListSeparator) + before
			}
			env = append(env, variable+"="+value)
		}
		return env
	}
	return nil
}
