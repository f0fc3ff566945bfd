// Package testkit gives tests the real outside parts: HiGHS, Temporal, OSRM
// and an S3 server. What is missing is fetched; what cannot be had fails the test.
package testkit

import (
	"testing"

	"github.com/lpgplan/lpgplan/internal/platform/tools"
)

// Tool returns the path of a tool, installing it if need be.
func Tool(t testing.TB, tool tools.Tool) string {
	t.Helper()
	path, err := tool.Ensure(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// OldHiGHS returns HiGHS 1.10.0, which refuses some of lpgplan's options.
func OldHiGHS(t testing.TB) string {
	return release(t, tools.HiGHS, "1.10.0", map[string]string{
		"linux/amd64":  "baa294c7d164fd96731bd968f0e76f75e567516854e91b229389a821aba1aebd",
		"linux/arm64":  "0519ebc2ba672d8774957943d4e92ea69944c4c6eec7bd39f6595d8a77ccfd95",
		"darwin/arm64": "56ef05961bfd60b1300aa8c0740ed0d65231b26eb8c86f8f39b3f939f4adc13b",
	})
}

// OldTemporal returns Temporal's command line 1.6.2, whose database the pinned one cannot use.
func OldTemporal(t testing.TB) string {
	return release(t, tools.Temporal, "1.6.2", map[string]string{
		"linux/amd64":  "ff08dda24c065f4122d4d4ac7c828205017aae7ca0a3d58e048ba0e87c9f49c2",
		"linux/arm64":  "c65aca3b378b1219f76010658dbc211c3611dd9ce1f7d33d0cef242d28d08951",
		"darwin/arm64": "9e3904257772f31376ccb312104beaa95be8fbadf9838119b787457350c13ba9",
	})
}

func release(t testing.TB, tool tools.Tool, version string, digests map[string]string) string {
	t.Helper()
	path, err := tool.InstallRelease(t.Context(), version, digests)
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// Address returns a free loopback address.
func Address(t testing.TB) string {
	t.Helper()
	address, err := tools.FreeAddress()
	if err != nil {
		t.Fatal(err)
	}
	return address
}
