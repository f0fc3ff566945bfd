package exact

import (
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/route/twoopt"
)

// driver is one truck's part of the problem.
type driver struct {
	twoopt.Driver
	in    *routing.Input
	truck *retailer.Truck
	p     Params
}

func driversOf(in *routing.Input, p Params) []driver {
	var drivers []driver
	trucks := in.Trucks()
	for k, d := range twoopt.Drivers(in, p.WaitWeight) {
		drivers = append(drivers, driver{d, in, &trucks[k], p})
	}
	return drivers
}

func minutes(seconds int) float64 { return float64(seconds) / 60 }
