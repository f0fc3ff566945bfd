// Package route puts one day's visits in order. Its packages are the methods:
// search for the default policy, exact for the paper's MIPs, twoopt for the
// paper's post-processing and nearest for a driver with no planner. Package
// repair changes a day that is under way, and travel gives the driving times.
package route
