package formulate

import (
	"cmp"
	"errors"

	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/solver/vrp"
)

// Pay is what a driver's day costs beyond its work. Every price is in minutes of work.
type Pay struct {
	// WaitShare is the share of a minute's work that is paid for a minute of waiting on the road.
	WaitShare float64 `yaml:"wait_share"`
	// RegularHours is a driver's day before overtime.
	RegularHours float64 `yaml:"regular_hours"`
	// OvertimePremium is what a minute of overtime costs on top of the minute.
	OvertimePremium float64 `yaml:"overtime_premium"`
	// TruckDayPriceMin is the cost of turning a truck out.
	TruckDayPriceMin float64 `yaml:"truck_day_price_min"`
	// WindowSlack is the slack to keep before a window closes, in standard deviations of the arrival.
	WindowSlack float64 `yaml:"window_slack"`
	// SlackPriceMin is the price of each minute of that slack that is given up.
	SlackPriceMin float64 `yaml:"slack_price_min"`
}

// DefaultPay returns the settings of the default policy. Hours and premium are those of Japan's Labour Standards Act.
func DefaultPay() Pay {
	return Pay{WaitShare: 1, RegularHours: 8, OvertimePremium: 0.25, TruckDayPriceMin: 15, WindowSlack: 1.3, SlackPriceMin: 1}
}

// Check reports every setting that is out of range.
func (p Pay) Check() error {
	return errors.Join(
		fault.Within("wait_share", p.WaitShare, 0, 1),
		fault.Within("regular_hours", p.RegularHours, 0, 24),
		fault.Within("overtime_premium", p.OvertimePremium, 0, 10),
		fault.Within("truck_day_price_min", p.TruckDayPriceMin, 0, 10_000),
		fault.Within("window_slack", p.WindowSlack, 0, 5),
		fault.Within("slack_price_min", p.SlackPriceMin, 0, 1000),
	)
}

// Delay returns how much longer everything takes on the slow day for which slack is kept.
func (p Pay) Delay(depot *retailer.Depot) float64 {
	return p.WindowSlack * cmp.Or(depot.DelayShare, retailer.UsualDelayShare)
}

// Driver returns the prices of a driver's day in the router's terms.
func (p Pay) Driver() vrp.Pay {
	return vrp.Pay{
		PerWait: p.WaitShare * PerSecond, PerLate: p.SlackPriceMin * PerSecond,
		Regular: int(p.RegularHours * 3600), PerOvertime: p.OvertimePremium * PerSecond,
	}
}
