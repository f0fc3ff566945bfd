// Package cmd holds the benchmarks and tuning programs, which are not released.
package cmd
