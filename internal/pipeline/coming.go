package pipeline

import (
	"strconv"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// coming sums the picks of each working day after the date, up to the last that has any.
func (d *Day) coming(picks []plan.Pick) []plan.Workload {
	var last civil.Date
	for _, pick := range picks {
		last = max(last, pick.Date)
	}
	var days []plan.Workload
	for day := d.Depot.Calendar.Next(d.Date); day <= last; day = d.Depot.Calendar.Next(day) {
		load := plan.Workload{Date: day, BySize: map[string]int{}, Trips: plan.TripsOn(day, d.Depot.ID, picks)}
		for _, pick := range picks {
			if pick.Date == day {
				addVisit(&load, d.visit(pick).Customer)
			}
		}
		days = append(days, load)
	}
	return days
}

func addVisit(load *plan.Workload, c *retailer.Customer) {
	load.Stops++
	load.Cylinders += c.Cylinders
	load.LoadKg += c.LoadKg()
	for _, lot := range c.Bank() {
		load.BySize[strconv.FormatFloat(lot.Kg, 'f', -1, 64)] += lot.Count
	}
}
