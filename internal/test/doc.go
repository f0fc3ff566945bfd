// Package test holds the system tests, and the helpers that tests share.
package test
