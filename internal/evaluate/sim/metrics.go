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
	SentBack float64 `json:"sent_back"`

	RunOut       float64 `json:"run_out"` // customers below zero at the end of a calendar day
	RunOutEvents int     `json:"run_out_events"`
	Dry          float64 `json:"dry"` // as RunOut, but only once the reserve is spent too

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
}

// Summarise returns the metrics of the rows of one or more depots.
func Summarise(visits []Visit, days []Day) Metrics {
	var m Metrics
	m.addVisits(visits)
	m.addDays(ByDate(days))
	m.MinutesPerCustomer, m.KmPerCustomer = ratio(m.Minutes, float64(m.Visits)), ratio(m.Km, float64(m.Visits))
	m.MinutesPerTonne, m.KmPerTonne = ratio(m.Minutes, m.Tonnes), ratio(m.Km, m.Tonnes)
	return m
}

func (m *Metrics) addVisits(visits []Visit) {
	if m.Visits = len(visits); m.Visits == 0 {
		return
	}
	var rates []float64
	var out, over, carriedKg, returnedKg, putBackKg float64
	for _, v := range visits {
		rates = append(rates, v.Rate)
		carriedKg, returnedKg, putBackKg = carriedKg+v.CapacityKg, returnedKg+v.ReturnedKg, putBackKg+v.PutBackKg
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
	m.SentBack, m.Tonnes = ratio(returnedKg, carriedKg), putBackKg/1000
}

func (m *Metrics) addDays(days []Day) {
	var total Day
	var workload []float64
	for _, d := range days {
		total.add(d)
		if d.Working || d.Visits > 0 {
			workload = append(workload, d.WorkMin)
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
	if len(workload) > 0 {
		m.WorkloadMeanMin, m.WorkloadSDMin = meanAndSD(workload)
		m.WorkloadLeastMin, m.WorkloadMostMin = slices.Min(workload), slices.Max(workload)
	}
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

func (d *Day) add(e Day) {
	d.Working = d.Working || e.Working
	d.RunOut += e.RunOut
	d.RunOutEvents += e.RunOutEvents
	d.Dry += e.Dry
	d.Visits += e.Visits
	d.Trips += e.Trips
	d.Km += e.Km
	d.DriveMin += e.DriveMin
	d.WorkMin += e.WorkMin
	d.BurntKg += e.BurntKg
	d.UnmetKg += e.UnmetKg
	d.HeldKg += e.HeldKg
	d.ListSolves += e.ListSolves
	d.ListFallbacks += e.ListFallbacks
	d.RouteSolves += e.RouteSolves
	d.RouteFallbacks += e.RouteFallbacks
	d.SolverErrors += e.SolverErrors
	d.SolveSeconds += e.SolveSeconds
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
