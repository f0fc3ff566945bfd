// Package temporal ties lpgplan to Temporal: the connection, the local server,
// the worker's host, the nightly schedule, and the recorder of the desk's entries.
package temporal
