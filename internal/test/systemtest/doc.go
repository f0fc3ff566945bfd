// Package systemtest holds the tests that run lpgplan as its users do: the two
// built programs, a real Temporal server, HiGHS and an S3 server.
package systemtest
