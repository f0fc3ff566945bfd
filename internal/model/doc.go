// Package model holds the trade's nouns: dates, places, the retailer, its
// stock, a day's tours, the plan and what is said about it. It imports nothing
// else of lpgplan's.
package model
