// Package evaluate measures policies: the simulator and its scorecard, the
// paper's experiments, and the ranking of meters to make smart.
package evaluate
