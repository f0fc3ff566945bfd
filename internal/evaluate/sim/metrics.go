package sim

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
)

// OverRate is the rate above which a visit came too early.
const OverRate = 0.15

// Metrics sum up a period. A rate is the gas left over the bank's capacity at
// the start of a visit's day. A figure with nothing to divide by is zero.
type Metrics struct {
	Days        int `json:"days"`
	WorkingDays int `json:"working_days"` // by the calendar, or with a visit

	Visits      int     `json:"visits"`
	RateAverage float64 `json:"rate_average"`
	RateMedian  float64 `json:"rate_median"`
	FailOut     float64 `json:"fail_out"`  // share of visits with a rate below 0
	FailOver    float64 `json:"fail_over"` // and above OverRate
	Success     float64 `json:"success"`   // and between
	FailTime    int     `json:"fail_time"` // visits that missed the window
	Unrouted    int     `json:"unrouted"`  // recorded visits that fitted no route: their driving is not counted
	// SentBack is the share of the gas carried out that came back on the trucks.
	SentBack         float64 `json:"sent_back"`
	SentBackOneBank  float64 `json:"sent_back_one_bank"`  // from sites with no standby bank
	SentBackTwoBanks float64 `json:"sent_back_two_banks"` // and from those with one
	BothBanks        int     `json:"both_banks"`          // visits that replaced the standby bank too
	NotMade          int     `json:"not_made"`            // stops driven to where nothing was replaced
	// LateShare is the share of the stops with a window that ended after it.
	LateShare float64 `json:"late_share"`

	RunOut       float64 `json:"run_out"` // customers below zero at the end of a calendar day
	RunOutEvents int     `json:"run_out_events"`
	Dry          float64 `json:"dry"`       // as RunOut, but only once the reserve is spent too
	WorstDry     int     `json:"worst_dry"` // on any one day
	Calls        int     `json:"calls"`     // times that a customer was left with no gas

	Tonnes                  float64 `json:"tonnes"` // put back
	Trips                   int     `json:"trips"`
	Km                      float64 `json:"km"`
	Minutes                 float64 `json:"minutes"`
	MinutesPerCustomer      float64 `json:"minutes_per_customer"`
	KmPerCustomer           float64 `json:"km_per_customer"`
	MinutesPerTonne         float64 `json:"minutes_per_tonne"`
	KmPerTonne              float64 `json:"km_per_tonne"`
	DriveMinutesPerDay      float64 `json:"drive_minutes_per_day"` // of a working day
	DriveMinutesPerCustomer float64 `json:"drive_minutes_per_customer"`

	// A truck is paid for from leaving to coming back, with its waiting and its break.
	PaidMinutes         float64 `json:"paid_minutes"`
	PaidMinutesPerTonne float64 `json:"paid_minutes_per_tonne"`
	WaitingShare        float64 `json:"waiting_share"`    // of the paid minutes
	OvertimeMinutes     float64 `json:"overtime_minutes"` // after the end of a shift
	BusiestDayMin       float64 `json:"busiest_day_min"`  // paid, for all trucks
	// DayToDay is the mean change in the paid minutes from one working day to the next, over their mean.
	DayToDay float64 `json:"day_to_day"`

	// The workload is all trucks' minutes on a working day.
	WorkloadMeanMin  float64 `json:"workload_mean_min"`
	WorkloadSDMin    float64 `json:"workload_sd_min"`
	WorkloadLeastMin float64 `json:"workload_least_min"`
	WorkloadMostMin  float64 `json:"workload_most_min"`

	ListSolves     int     `json:"list_solves"`
	ListFallbacks  int     `json:"list_fallbacks"`
	RouteSolves    int     `json:"route_solves"`
	RouteFallbacks int     `json:"route_fallbacks"`
	SolverErrors   int     `json:"solver_errors"`
	SolveSeconds   float64 `json:"solve_seconds"`
	// A gain is the share by which a MIP bettered the answer that it started from. These are its mean over the solves.
	ListGain  float64 `json:"list_gain"`
	RouteGain float64 `json:"route_gain"`
	// These count plans, one for each depot and day, that were made without HiGHS or without the road service.
	DaysWithoutSolver int `json:"days_without_solver"`
	DaysWithoutRoads  int `json:"days_without_roads"`
}

// Summarise returns the metrics of the rows of one or more depots.
func Summarise(visits []Visit, days []Day) Metrics {
	var m Metrics
	m.addVisits(visits)
	m.addDays(ByDate(days))
	m.MinutesPerCustomer, m.KmPerCustomer = ratio(m.Minutes, float64(m.Visits)), ratio(m.Km, float64(m.Visits))
	m.MinutesPerTonne, m.KmPerTonne = ratio(m.Minutes, m.Tonnes), ratio(m.Km, m.Tonnes)
	m.PaidMinutesPerTonne = ratio(m.PaidMinutes, m.Tonnes)
	return m
}

func (m *Metrics) addVisits(visits []Visit) {
	if m.Visits = len(visits); m.Visits == 0 {
		return
	}
	var rates []float64
	var out, over float64
	var all, oneBank, twoBanks carried
	for _, v := range visits {
		rates = append(rates, v.Rate)
		all.add(v)
		if v.TwoBanks {
			twoBanks.add(v)
		} else {
			oneBank.add(v)
		}
		if v.BothBanks {
			m.BothBanks++
		}
		if v.Rate < 0 {
			out++
		} else if v.Rate > OverRate {
			over++
		}
		if v.MissedWindow {
			m.FailTime++
		}
		if v.Truck == "" {
			m.Unrouted++
		}
	}
	slices.Sort(rates)
	n := float64(m.Visits)
	m.RateAverage, _ = meanAndSD(rates)
	m.RateMedian = (rates[(m.Visits-1)/2] + rates[m.Visits/2]) / 2
	m.FailOut, m.FailOver, m.Success = out/n, over/n, (n-out-over)/n
	m.Tonnes = all.putBackKg / 1000
	m.SentBack, m.SentBackOneBank, m.SentBackTwoBanks = all.sentBack(), oneBank.sentBack(), twoBanks.sentBack()
}

// carried is the gas that some visits took out.
type carried struct{ putBackKg, returnedKg float64 }

func (c *carried) add(v Visit) {
	c.putBackKg += v.PutBackKg
	c.returnedKg += v.ReturnedKg
}

func (c *carried) sentBack() float64 { return ratio(c.returnedKg, c.putBackKg+c.returnedKg) }

func (m *Metrics) addDays(days []Day) {
	var total Day
	var workload, paid []float64
	for _, d := range days {
		total.add(d)
		m.WorstDry = max(m.WorstDry, d.Dry)
		if d.Working || d.Visits > 0 {
			workload, paid = append(workload, d.WorkMin), append(paid, d.PaidMin)
		}
	}
	m.Days, m.WorkingDays = len(days), len(workload)
	m.RunOut, m.Dry = ratio(float64(total.RunOut), float64(m.Days)), ratio(float64(total.Dry), float64(m.Days))
	m.RunOutEvents, m.Trips, m.Km, m.Minutes = total.RunOutEvents, total.Trips, total.Km, total.WorkMin
	m.DriveMinutesPerDay = ratio(total.DriveMin, float64(m.WorkingDays))
	m.DriveMinutesPerCustomer = ratio(total.DriveMin, float64(m.Visits))
	m.ListSolves, m.ListFallbacks = total.ListSolves, total.ListFallbacks
	m.RouteSolves, m.RouteFallbacks = total.RouteSolves, total.RouteFallbacks
	m.SolverErrors, m.SolveSeconds = total.SolverErrors, total.SolveSeconds
	m.ListGain = ratio(total.ListGain, float64(m.ListSolves))
	m.RouteGain = ratio(total.RouteGain, float64(m.RouteSolves))
	m.DaysWithoutSolver, m.DaysWithoutRoads = total.WithoutSolver, total.WithoutRoads
	m.Calls, m.NotMade = total.Calls, total.NotMade
	m.LateShare = ratio(float64(total.LateStops), float64(total.WindowStops))
	m.PaidMinutes, m.OvertimeMinutes = total.PaidMin, total.OvertimeMin
	m.WaitingShare = ratio(total.WaitingMin, total.PaidMin)
	if len(workload) > 0 {
		m.BusiestDayMin, m.DayToDay = slices.Max(paid), dayToDay(paid)
		m.WorkloadMeanMin, m.WorkloadSDMin = meanAndSD(workload)
		m.WorkloadLeastMin, m.WorkloadMostMin = slices.Min(workload), slices.Max(workload)
	}
}

// dayToDay returns the mean change between successive values, over their mean.
func dayToDay(values []float64) float64 {
	change := 0.0
	for i := 1; i < len(values); i++ {
		change += math.Abs(values[i]-values[i-1]) / float64(len(values)-1)
	}
	mean, _ := meanAndSD(values)
	return ratio(change, mean)
}

// ByDate adds up the depots' rows into one for each date, in order and with no Depot.
func ByDate(days []Day) []Day {
	byDate := map[civil.Date]Day{}
	for _, d := range days {
		sum := byDate[d.Date]
		sum.Date = d.Date
		sum.add(d)
		byDate[d.Date] = sum
	}
	return slices.SortedFunc(maps.Values(byDate), func(a, b Day) int { return cmp.Compare(a.Date, b.Date) })
}

// meanAndSD returns the mean and the population standard deviation of one or more values.
func meanAndSD(values []float64) (mean, sd float64) {
	for _, v := range values {
		mean += v
	}
	mean /= float64(len(values))
	for _, v := range values {
		sd += (v - mean) * (v - mean)
	}
	return mean, math.Sqrt(sd / float64(len(values)))
}

func ratio(a, b float64) float64 {
	if b == 0 {
		return 0
	}
	return a / b
}
