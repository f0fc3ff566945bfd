package tools

import (
	"context"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

// versionTimeout ends a program that does not answer --version.
const versionTimeout = 20 * time.Second

// VersionIn returns the tool's version as its output names it, or "".
func (t Tool) VersionIn(output []byte) string {
	pattern := regexp.MustCompile(`(?i)\b` + t.Name + ` (?:version |CLI )?v?(\d+\.\d+\.\d+)`)
	if match := pattern.FindSubmatch(output); match != nil {
		return string(match[1])
	}
	return ""
}

// Flawed reports whether a version is known to give wrong results.
func (t Tool) Flawed(version string) bool { return t.flaws[version] != "" }

// Unfit says why a version of the tool will not do, or returns nil.
func (t Tool) Unfit(version string) error {
	if t.Flawed(version) {
		return fmt.Errorf("version %s %s", version, t.flaws[version])
	}
	if slices.Compare(numbers(version), numbers(t.oldest)) < 0 {
		return fmt.Errorf("version %s is too old, as lpgplan needs %s or later", version, t.oldest)
	}
	return nil
}

func numbers(version string) (parts []int) {
	for text := range strings.SplitSeq(version, ".") {
		n, _ := strconv.Atoi(text)
		parts = append(parts, n)
	}
	return parts
}

// Remedy says how to come by a copy that will do.
func (t Tool) Remedy() string {
	if os.Getenv(t.Setting) != "" {
		return fmt.Sprintf("name another copy in %s, or unset it and run `lpgplan setup`", t.Setting)
	}
	return fmt.Sprintf("run `lpgplan setup`, or name the program in %s", t.Setting)
}

// Version asks the program at path, and returns "" if it does not say.
func (t Tool) Version(path string) string {
	info, err := os.Stat(path)
	if err != nil {
		return ""
	}
	key := fmt.Sprint(path, info.Size(), info.ModTime())
	versions.Lock()
	defer versions.Unlock()
	known, asked := versions.byFile[key]
	// No answer may have been the machine's fault, so that is asked again after a while.
	if !asked || known.version == "" && time.Since(known.at) > time.Minute {
		ctx, cancel := context.WithTimeout(context.Background(), versionTimeout)
		defer cancel()
		output, _ := Command(ctx, path, "--version").CombinedOutput() // what it printed is all that counts
		known = answer{t.VersionIn(output), time.Now()}
		versions.byFile[key] = known
	}
	return known.version
}

// versions remembers the answers, since a tool is looked for at every solve.
var versions = struct {
	sync.Mutex
	byFile map[string]answer
}{byFile: map[string]answer{}}

type answer struct {
	version string
	at      time.Time
}

// check says why a copy that was come across will not do, or returns nil.
func (t Tool) check(path string) error {
	if t.oldest == "" {
		return nil
	}
	version := t.Version(path)
	if version == "" {
		return fmt.Errorf("%s is passed over: it does not tell its version", path)
	}
	if err := t.Unfit(version); err != nil {
		return fmt.Errorf("%s is passed over: %w", path, err)
	}
	return nil
}
