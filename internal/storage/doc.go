// Package storage keeps data: in a folder or on S3, as Parquet, and between
// the steps of a run.
package storage
