// Package platform knows the machine: the outside programs that lpgplan runs,
// which build of lpgplan this is, and how to share its cores and memory among pieces of work.
package platform
