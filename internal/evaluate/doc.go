// Package evaluate measures policies: the simulator and its scorecard, the
// paper's experiments, the ranking of meters to make smart, and the review of a real period.
package evaluate
