// Package plot lays out the chart of one customer: the gas left by its meters,
// its replacements and sightings, the forecast's band, and its daily use.
package plot

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

// The chart reaches back to the start of the last whole cycle, within these bounds. Any further, and the forecast would be a sliver.
const (
	fewestDays = 28
	mostDays   = 90
)

// The layout, in pixels from the top left.
const (
	wide, narrow         = 580, 340
	left, rightMargin    = 34, 8
	gasTop, gasBottom    = 30, 220
	useTop, useBottom    = 256, 306
	height               = 328
	pixelsForEachDateTag = 80
)

// Chart is a drawing, with each line as the data of an SVG path.
type Chart struct {
	Width, Height, Left, Right           float64
	GasTop, GasBottom, UseTop, UseBottom float64
	Zero, Today                          float64

	Metered, Unread, Forecast, Band, Use, Reserve string
	Readings, Replacements, Sightings             []Mark
	GasTicks, UseTicks, Dates                     []Mark

	first, last      civil.Date
	lowestKg, fullKg float64
}

// Mark is a point, with what it stands for.
type Mark struct {
	X, Y  float64
	Date  civil.Date
	Value float64
	Seen  retailer.Seen
}

// level is the gas left at the start of a day. A replacement gives a day two.
type level struct {
	day  civil.Date
	kg   float64
	read bool // a reading ends on the day
	gap  bool // it does not follow from the level before
}

// Draw lays out the one customer of a snapshot. Its forecast may be empty.
func Draw(snap *retailer.Snapshot, forecast []stock.Row, onPhone bool) *Chart {
	customer := &snap.Customers[0]
	c := &Chart{Width: wide, Height: height, Left: left, GasTop: gasTop, GasBottom: gasBottom, UseTop: useTop, UseBottom: useBottom}
	if onPhone {
		c.Width = narrow
	}
	c.Right, c.last = c.Width-rightMargin, snap.AsOf+1
	shown := snap.AsOf
	if len(forecast) > 0 {
		c.last, shown = max(c.last, forecast[len(forecast)-1].Date), min(shown, forecast[0].Date)
	}
	cycleBegan := customer.LastReplaced(customer.LastReplaced(shown-1) - 1)
	c.first = min(max(cycleBegan-2, shown-mostDays), shown-fewestDays)

	use := dailyUse(snap.Meters, min(c.first, cmp.Or(customer.LastReplaced(c.first), c.first)), snap.AsOf)
	levels := slices.DeleteFunc(follow(snap, use), func(l level) bool { return l.day < c.first })
	c.fitGas(customer, levels, forecast)
	c.drawMetered(levels, forecast)
	c.drawForecast(forecast)
	c.drawRecords(customer)
	c.drawUse(use)
	c.Zero, c.Today = c.y(0), c.x(snap.AsOf)
	step := 7 * int(math.Ceil(float64(c.last.Sub(c.first))/7/((c.Right-left)/pixelsForEachDateTag)))
	for day := snap.AsOf; c.x(day) > left+10; day = day.Add(-step) {
		c.Dates = append(c.Dates, Mark{X: c.x(day), Date: day})
	}
	return c
}

func (c *Chart) x(day civil.Date) float64 {
	return tenth(left + (c.Right-left)*float64(day.Sub(c.first))/float64(c.last.Sub(c.first)))
}

func (c *Chart) y(kg float64) float64 {
	return tenth(gasBottom - (gasBottom-gasTop)*(max(kg, c.lowestKg)-c.lowestKg)/(c.fullKg-c.lowestKg))
}

func tenth(pixels float64) float64 { return math.Round(10*pixels) / 10 }

// fitGas chooses the range of the upper axis. Far below the reserve, a figure says no more than that the site is dry.
func (c *Chart) fitGas(customer *retailer.Customer, levels []level, forecast []stock.Row) {
	c.fullKg = max(customer.CapacityKg(), 1)
	for _, l := range levels {
		c.lowestKg, c.fullKg = min(c.lowestKg, l.kg), max(c.fullKg, l.kg)
	}
	for _, row := range forecast {
		c.lowestKg, c.fullKg = min(c.lowestKg, row.RemainingP05Kg), max(c.fullKg, row.RemainingP95Kg)
	}
	c.lowestKg = max(c.lowestKg, -customer.ReserveKg()-c.fullKg/2)
	step := roundStep((c.fullKg - c.lowestKg) / 5)
	for kg := math.Ceil(c.lowestKg/step) * step; kg <= c.fullKg; kg += step {
		c.GasTicks = append(c.GasTicks, Mark{Y: c.y(kg), Value: kg})
	}
	if reserveKg := customer.ReserveKg(); reserveKg > 0 && c.lowestKg < 0 {
		c.Reserve = fmt.Sprintf("M%d %gH%gV%gH%dz", left, c.y(0), c.Right, c.y(-reserveKg), left)
	}
}

// roundStep returns the least of 1, 2 or 5 times a power of ten that is no less than a value.
func roundStep(value float64) float64 {
	power := math.Pow10(int(math.Floor(math.Log10(value))))
	for _, times := range []float64{1, 2, 5} {
		if times*power >= value {
			return times * power
		}
	}
	return 10 * power
}

func (c *Chart) drawMetered(levels []level, forecast []stock.Row) {
	var metered, unread strings.Builder
	for i, l := range levels {
		move := "L"
		if i == 0 || l.gap {
			move = "M"
		}
		fmt.Fprintf(&metered, "%s%g %g", move, c.x(l.day), c.y(l.kg))
		if l.read {
			c.Readings = append(c.Readings, Mark{X: c.x(l.day), Y: c.y(l.kg), Date: l.day, Value: l.kg})
		}
	}
	if n := len(levels); n > 0 && len(forecast) > 0 && levels[n-1].day < forecast[0].Date {
		fmt.Fprintf(&unread, "M%g %gL%g %g", c.x(levels[n-1].day), c.y(levels[n-1].kg), c.x(forecast[0].Date), c.y(forecast[0].RemainingKg))
	}
	c.Metered, c.Unread = metered.String(), unread.String()
}

func (c *Chart) drawForecast(forecast []stock.Row) {
	var likely, edge []string
	for _, row := range forecast {
		likely = append(likely, fmt.Sprintf("%g %g", c.x(row.Date), c.y(row.RemainingKg)))
		edge = append(edge, fmt.Sprintf("%g %g", c.x(row.Date), c.y(row.RemainingP95Kg)))
	}
	for _, row := range slices.Backward(forecast) {
		edge = append(edge, fmt.Sprintf("%g %g", c.x(row.Date), c.y(row.RemainingP05Kg)))
	}
	if len(forecast) > 0 {
		c.Forecast, c.Band = "M"+strings.Join(likely, "L"), "M"+strings.Join(edge, "L")+"z"
	}
}

func (c *Chart) drawRecords(customer *retailer.Customer) {
	for _, day := range customer.Replaced {
		if day >= c.first {
			c.Replacements = append(c.Replacements, Mark{X: c.x(day), Date: day, Value: customer.PutKg(customer.SwapOn(day))})
		}
	}
	for _, s := range customer.Sightings {
		if s.Date >= c.first {
			c.Sightings = append(c.Sightings, Mark{X: c.x(s.Date), Y: c.y(0), Date: s.Date, Seen: s.Seen})
		}
	}
}

func (c *Chart) drawUse(use []dayOfUse) {
	const leastM3 = 0.1
	use = slices.DeleteFunc(slices.Clone(use), func(u dayOfUse) bool { return u.day < c.first || !u.known })
	mostM3 := leastM3
	for _, u := range use {
		mostM3 = max(mostM3, u.m3)
	}
	mostM3 = roundStep(mostM3)
	var bars strings.Builder
	for _, u := range use {
		top := tenth(useBottom - max((useBottom-useTop)*u.m3/mostM3, 0.5))
		fmt.Fprintf(&bars, "M%g %dV%gH%gV%dz", c.x(u.day), useBottom, top, c.x(u.day+1), useBottom)
	}
	c.Use, c.UseTicks = bars.String(), []Mark{{Y: useBottom}, {Y: useTop, Value: mostM3}}
}
