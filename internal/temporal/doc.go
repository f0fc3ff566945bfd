// Package temporal ties lpgplan to Temporal: the connection, the local server,
// the worker's host and the nightly schedule.
package temporal
