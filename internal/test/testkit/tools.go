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

// Address returns a free loopback address.
func Address(t testing.TB) string {
	t.Helper()
	address, err := tools.FreeAddress()
	if err != nil {
		t.Fatal(err)
	}
	return address
}
