package vrp

import (
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"
)

// street has a depot at 0 and one required stop at each given point of a line.
// Driving a unit of distance takes a unit of time, and costs 1.
func street(points ...int) *Problem {
	p := &Problem{Costs: Costs{PerDistance: 1}, Vehicles: []Vehicle{{End: 1000}}}
	points = append([]int{0}, points...)
	for i, a := range points {
		var row []int32
		for _, b := range points {
			row = append(row, int32(max(a-b, b-a)))
		}
		p.Travel = append(p.Travel, row)
		if i > 0 {
			p.Stops = append(p.Stops, Stop{Place: i, Service: 10, Setup: 6, Weight: 5, Large: 1, Small: 1, Required: true})
		}
	}
	return p
}

func TestEvaluateADayWorkedByHand(t *testing.T) {
	p := street(20, 22, 50)
	p.WalkDistance, p.Costs = 2, Costs{PerDistance: 1, PerDriving: 2, PerWork: 3, Balance: 1}
	p.Stops[0].Open = 50
	p.Stops[2].Release, p.Stops[2].Days = 105, []DayCost{{Cost: 7}}
	p.Vehicles[0] = Vehicle{End: 400, Reload: 12, Break: Break{150, 160, 30}, FixedCost: 100, TripCost: 5}
	got, err := p.Evaluate(Assignment{0, [][]int{{0, 1}, {}, {2}}})
	want := Route{
		Trips: []Trip{
			{
				Depart: 30, Return: 88, Visits: []Visit{{0, 50, 50, 60, false}, {1, 62, 62, 66, true}},
				Weight: 10, Large: 2, Small: 2, Distance: 44, Driving: 44, Work: 58, Cost: 3*44 + 3*58 + 5,
			},
			{
				Depart: 105, Return: 245, Visits: []Visit{{2, 155, 185, 195, false}},
				Weight: 5, Large: 1, Small: 1, Distance: 100, Driving: 100, Work: 110, Cost: 3*100 + 3*110 + 5 + 7,
			},
		},
		Break: &Rest{155, 185}, Distance: 144, Driving: 144, Work: 180, Leave: 30, Cost: 311 + 642 + 3*12 + 100 + 180*180/400,
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v\nwant %+v", got, err, want)
	}
}

func TestEvaluateNamesTheBrokenRule(t *testing.T) {
	for want, change := range map[string]func(*Problem, *Vehicle){
		"payload":       func(_ *Problem, v *Vehicle) { v.Payload = 9 },
		"deck":          func(_ *Problem, v *Vehicle) { v.Deck = []int{9, 9, 1} },
		"2 large":       func(_ *Problem, v *Vehicle) { v.Deck = []int{9, 9} },
		"limit of 1":    func(_ *Problem, v *Vehicle) { v.MaxTrips = 1 },
		"shift's end":   func(_ *Problem, v *Vehicle) { v.End = 129 },
		"break":         func(_ *Problem, v *Vehicle) { v.End, v.Break = 135, Break{50, 60, 6} },
		"window closes": func(p *Problem, _ *Vehicle) { p.Stops[0].Close = 19 },
		"on day 0":      func(p *Problem, _ *Vehicle) { p.Stops[0].Days = []DayCost{{Day: 1}} },
		"no road":       func(p *Problem, _ *Vehicle) { p.Travel[1][2] = Unreachable },
	} {
		p := street(10, 20, 30)
		change(p, &p.Vehicles[0])
		if _, err := p.Evaluate(Assignment{0, [][]int{{0, 1}, {2}}}); !errors.Is(err, ErrInfeasible) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := street(1).Evaluate(Assignment{0, [][]int{{0}, {0}}}); !errors.Is(err, ErrInfeasible) {
		t.Errorf("serving a stop twice gave %v", err)
	}
}

func TestSolveRefusesBadInput(t *testing.T) {
	for want, change := range map[string]func(*Problem, *Options){
		"Travel row 1":        func(p *Problem, _ *Options) { p.Travel[1] = nil },
		"Travel[0][1] is -5":  func(p *Problem, _ *Options) { p.Travel[0][1] = -5 },
		"Distance has 1 rows": func(p *Problem, _ *Options) { p.Distance = p.Travel[:1] },
		"stop 0: place 9":     func(p *Problem, _ *Options) { p.Stops[0].Place = 9 },
		"prize NaN":           func(p *Problem, _ *Options) { p.Stops[0].Prize = math.NaN() },
		"vehicle 0: shift":    func(p *Problem, _ *Options) { p.Vehicles[0].Start = 2000 },
		"set one or both":     func(_ *Problem, o *Options) { o.Iterations = 0 },
		"warm start":          func(_ *Problem, o *Options) { o.WarmStart = []Assignment{{0, [][]int{{4}}}} },
	} {
		p, opts := street(10), Options{Iterations: 1}
		change(p, &opts)
		if _, err := Solve(t.Context(), p, opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestPayWorkedByHand(t *testing.T) {
	p := &Problem{
		Travel:   [][]int32{{0, 40, 40}, {40, 0, 20}, {40, 20, 0}},
		Stops:    []Stop{{Place: 1, Service: 20, Close: 200}, {Place: 2, Service: 20, Open: 400, Due: 410}},
		Vehicles: []Vehicle{{End: 1000, Pay: Pay{PerWait: 0.5, Regular: 300, PerOvertime: 2, PerLate: 7}}},
		Costs:    Costs{PerWork: 1}, Delay: 0.5,
	}
	// A slow day needs 90 for the first stop, so the driver leaves at 110. It is
	// home at 460 after 140 of work: 210 of waiting, and 50 of overtime. The second
	// stop cannot end before 420, and so is not late then.
	got, err := p.Evaluate(Assignment{Trips: [][]int{{0, 1}}})
	if want := 140 + 0.5*210 + 2*50; err != nil || got.Leave != 110 || got.Wait != 210 || got.Late != 0 || !near(got.Cost, want) {
		t.Errorf("got %+v, %v; want a cost of %v", got, err, want)
	}
	p.Stops[0].Close = 70
	if got, err = p.Evaluate(Assignment{Trips: [][]int{{0, 1}}}); err != nil || got.Leave != 0 || got.Late != 20 {
		t.Errorf("with no room for slack: %+v, %v", got, err)
	}
}
