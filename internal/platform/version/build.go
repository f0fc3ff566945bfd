package version

import (
	"crypto/rand"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"sync"
)

// Build returns a name that two programs share only if they run the same code.
// That is the commit, where Go recorded one with no edit on top of it. Under
// `go run`, or with edits, it is a digest of the program's own file.
var Build = sync.OnceValue(func() string {
	info, _ := debug.ReadBuildInfo()
	return buildOf(info, ownFile())
})

func buildOf(info *debug.BuildInfo, program string) string {
	recorded := map[string]string{}
	if info != nil {
		for _, setting := range info.Settings {
			recorded[setting.Key] = setting.Value
		}
	}
	if commit := recorded["vcs.revision"]; commit != "" && recorded["vcs.modified"] == "false" {
		return commit
	}
	digest, err := digestOf(program)
	if err != nil {
		return rand.Text() // code that cannot be told is taken to be new
	}
	return digest
}

// ownFile prefers Linux's link to the running program, which outlasts an upgrade of the file.
func ownFile() string {
	const running = "/proc/self/exe"
	if _, err := os.Stat(running); err == nil {
		return running
	}
	name, _ := os.Executable() // with no name there is no digest
	return name
}

func digestOf(name string) (string, error) {
	file, err := os.Open(name)
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }()
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return fmt.Sprintf("%x", hash.Sum(nil)), err
}
