package pipeline

import (
	"github.com/lpgplan/lpgplan/internal/forecast"
	"github.com/lpgplan/lpgplan/internal/forecast/filling"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
)

// coming forecasts the working days after the date, and gives each the trips that the list intends for it.
func (d *Day) coming(picks []plan.Pick) []plan.Workload {
	in := filling.Input{Depot: &d.Depot, Date: d.Date, Customers: d.Customers, Outlooks: d.Outlooks,
		Served: map[string]int{}, Habit: d.habit(), Foretold: d.Foretold}
	days := filling.Days
	for _, pick := range picks {
		if pick.Date == d.Date {
			in.Served[pick.CustomerID] = d.visit(pick).Customer.Cylinders
		}
		for pick.Date > d.Depot.Calendar.Days(d.Date+1, days)[days-1] {
			days++
		}
	}
	workloads := filling.Forecast(in, days)
	for i := range workloads {
		workloads[i].Trips = plan.TripsOn(workloads[i].Date, d.Depot.ID, picks)
	}
	return workloads
}

// habit says how much gas the policy's visits find, and how evenly they fall over the
// days. The figures for the priced list were measured in simulation.
func (d *Day) habit() filling.Habit {
	p := &d.Policy
	habit := filling.Habit{LeftShare: (p.Risk.AlphaHigh + p.Risk.AlphaMdr) / 2, Unevenness: 2}
	if p.Steps.List == policy.ListPriced {
		habit = filling.Habit{LeftShare: 0.09, Tails: 0.8, UsesStandby: true, BothBanks: p.Priced.SwapBothBanks, Unevenness: 0.7}
	}
	habit.Doubt = 0.15
	if p.Forecast.Method != forecast.Pooled { // it knows nothing of the weather, and so lags the season
		habit.Doubt = 0.25
	}
	return habit
}
