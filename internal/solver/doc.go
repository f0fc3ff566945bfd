// Package solver holds the optimisers, which know nothing of gas: HiGHS behind
// package mip, the router in vrp, and its benchmark files in vrplib. Package
// formulate translates a depot for the router.
package solver
