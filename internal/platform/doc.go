// Package platform knows the machine: the outside programs that lpgplan runs,
// and which build of lpgplan this is.
package platform
