package priced

import (
	"cmp"
	"errors"
	"math/bits"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/solver/formulate"
)

// Params are the settings of the priced list. Every price is in minutes of work.
type Params struct {
	// DryDayPriceMin is the work worth spending to spare one customer one day without gas.
	DryDayPriceMin float64 `yaml:"dry_day_price_min"`
	// ReserveDayShare is the share of that price paid for a day on the reserve bank.
	ReserveDayShare float64 `yaml:"reserve_day_share"`
	// ReserveUseShare is the share of that price paid, once, for using up the whole reserve bank; half of the bank pays a quarter.
	ReserveUseShare float64 `yaml:"reserve_use_share"`
	// SwapBothBanks lets a visit replace both banks of a site that has two.
	SwapBothBanks bool `yaml:"swap_both_banks"`
	// EvenDays is the price of uneven days: at 1, a change of a tenth from one day to the next costs a hundredth of a day's work.
	EvenDays float64 `yaml:"even_days"`
	// KmPriceMin is what a kilometre costs beyond its driving time, when days are chosen.
	KmPriceMin float64 `yaml:"list_km_price_min"`
	// HorizonDays is the number of working days that are planned together; 0 takes a working week, and at least five.
	HorizonDays int `yaml:"priced_horizon_days"`
	// LaterDetour is the detour expected of a visit after the horizon, in distances to its neighbours.
	LaterDetour float64 `yaml:"later_detour"`
	// LaterHaul is the share of a full trip's way out and back that such a visit pays by its load.
	LaterHaul float64 `yaml:"later_haul"`
	// EarlyShare is the most of a bank that a visit may send back for being early.
	EarlyShare float64 `yaml:"early_share"`
	// LeastStops is the lower bound on a trip's stops that the MIP starts from.
	LeastStops int `yaml:"least_stops"`
	// StepsPerCandidate is the length of the search, for each shortlisted customer.
	StepsPerCandidate int `yaml:"list_steps_per_candidate"`
	// Pay is shared with the routes, and has its own keys.
	Pay formulate.Pay `yaml:"-"`
}

// DefaultParams returns the settings of the default policy.
func DefaultParams() Params {
	return Params{
		DryDayPriceMin: 15, ReserveUseShare: 0.03, EvenDays: 1, KmPriceMin: 4,
		LaterDetour: 0.7, LaterHaul: 1, EarlyShare: 0.2,
		LeastStops: 1, StepsPerCandidate: 140, Pay: formulate.DefaultPay(),
	}
}

// horizon returns the working days that are planned together.
func (p Params) horizon(depot *retailer.Depot, date civil.Date) []civil.Date {
	const leastWeekDays = 5
	week := max(bits.OnesCount8(uint8(depot.Calendar.Workdays)), leastWeekDays)
	return depot.Calendar.Days(date, cmp.Or(p.HorizonDays, week))
}

// Check reports every setting that is out of range.
func (p Params) Check() error {
	const mostPriceMin, mostHorizonDays, mostSteps = 1e6, 15, 1e6
	return errors.Join(
		fault.Within("dry_day_price_min", p.DryDayPriceMin, 0.01, mostPriceMin),
		fault.Within("reserve_day_share", p.ReserveDayShare, 0, 1),
		fault.Within("reserve_use_share", p.ReserveUseShare, 0, 10),
		fault.Within("even_days", p.EvenDays, 0, 100),
		fault.Within("list_km_price_min", p.KmPriceMin, 0, 1000),
		fault.Within("priced_horizon_days", p.HorizonDays, 0, mostHorizonDays),
		fault.Within("later_detour", p.LaterDetour, 0, 10),
		fault.Within("later_haul", p.LaterHaul, 0, 10),
		fault.Within("early_share", p.EarlyShare, 0, 1),
		fault.Within("least_stops", p.LeastStops, 0, 1000),
		fault.Within("list_steps_per_candidate", p.StepsPerCandidate, 1, mostSteps),
	)
}
