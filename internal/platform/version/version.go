// Package version says which build of lpgplan is running.
package version

import "runtime/debug"

// Release is set by the release script's linker flags.
var Release string

// String returns the release, or else the module version that Go recorded.
func String() string {
	if Release != "" {
		return Release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
