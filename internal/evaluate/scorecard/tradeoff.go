package scorecard

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"

	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/publish/charts"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

// wastefulRate is the mean gas left at a visit beyond which a policy is
// buying its safety with gas sent back.
const wastefulRate = 0.08

// sweptName splits default:dry_day_price_min=5 before the value of its last setting.
var sweptName = regexp.MustCompile(`^(.+:.+)=([^=,]+)$`)

// family is the policies that differ only in the value of one setting, or a policy alone.
type family struct {
	name    string
	first   int // the position of its first policy
	members []member
}

type member struct {
	sim.Metrics
	label string
	value float64 // of the setting, if it is a number
}

func families(policies []Policy) []family {
	var all []family
	for i, p := range policies {
		name, m := p.Name, member{Metrics: p.Mean, label: p.Name}
		if match := sweptName.FindStringSubmatch(p.Name); match != nil {
			name, m.label = match[1], match[2]
			m.value, _ = strconv.ParseFloat(m.label, 64) // words keep the order that they came in
		}
		at := slices.IndexFunc(all, func(f family) bool { return f.name == name })
		if at < 0 {
			at, all = len(all), append(all, family{name: name, first: i})
		}
		all[at].members = append(all[at].members, m)
	}
	for i := range all {
		f := &all[i]
		if len(f.members) == 1 { // a setting with one value is no sweep
			f.name = policies[f.first].Name
			f.members[0].label = f.name
		}
		slices.SortStableFunc(f.members, func(a, b member) int { return cmp.Compare(a.value, b.value) })
	}
	return all
}

func tradeOff(l words.Language, policies []Policy) charts.Section {
	chart := func(cost charts.Axis, of func(sim.Metrics) float64) charts.Chart {
		c := charts.Scatter{Frame: charts.Frame{X: cost, Y: charts.Axis{Label: l.Say("score.dry_mean_axis"), Scale: dryScale(policies)}}}
		c.Series = make([]charts.Series, len(policies)) // so that a policy has the same colour in every chart
		for _, f := range families(policies) {
			frontier := charts.Series{Name: f.name, Joined: true}
			for _, m := range f.members {
				frontier.Points = append(frontier.Points, charts.Point{X: of(m.Metrics), Y: m.Dry, Label: m.label, Hollow: m.RateAverage > wastefulRate})
			}
			c.Series[f.first] = frontier
		}
		return c
	}
	return charts.Section{
		Title: l.Say("score.trade_off"),
		Note:  l.Say("score.trade_off.note"),
		Charts: []charts.Chart{
			chart(charts.Axis{Label: l.Say("score.metric.paid_per_tonne")}, func(m sim.Metrics) float64 { return m.PaidMinutesPerTonne }),
			chart(charts.Axis{Label: l.Say("score.metric.km_per_tonne")}, func(m sim.Metrics) float64 { return m.KmPerTonne }),
			chart(charts.Axis{Label: l.Say("score.metric.visits")}, func(m sim.Metrics) float64 { return float64(m.Visits) }),
			chart(charts.Axis{Label: l.Say("score.rate_mean_axis"), Scale: charts.Share, Marks: []charts.Mark{{At: wastefulRate, Label: "8%"}}},
				func(m sim.Metrics) float64 { return m.RateAverage }),
		},
	}
}

// dryScale is logarithmic when the policies lie far apart, unless that would hide one that left nobody dry.
func dryScale(policies []Policy) charts.Scale {
	const farApart = 20
	var dry []float64
	for _, p := range policies {
		dry = append(dry, p.Mean.Dry)
	}
	if len(dry) > 0 && slices.Min(dry) > 0 && slices.Max(dry) > farApart*slices.Min(dry) {
		return charts.Log
	}
	return charts.Plain
}
