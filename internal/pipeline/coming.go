package pipeline

import (
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
)

// coming sums the picks of each working day after the date, up to the last that has any.
func (d *Day) coming(picks []plan.Pick) []plan.Workload {
	var last civil.Date
	for _, pick := range picks {
		last = max(last, pick.Date)
	}
	var days []plan.Workload
	for day := d.Depot.Calendar.Next(d.Date); day <= last; day = d.Depot.Calendar.Next(day) {
		load := plan.Workload{Date: day}
		for _, pick := range picks {
			if pick.Date == day {
				c := &d.Customers[d.index(pick.CustomerID)]
				load.Stops, load.Cylinders, load.LoadKg = load.Stops+1, load.Cylinders+c.Cylinders, load.LoadKg+c.LoadKg()
			}
		}
		days = append(days, load)
	}
	return days
}
