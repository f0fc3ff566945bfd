package retailer_test

import (
	"math"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

var monday = civil.NewDate(2024, 11, 18)

func TestACallIsOwedAVisitUntilOneIsRecorded(t *testing.T) {
	c := retailer.Customer{Replaced: []civil.Date{monday - 1}, Sightings: []retailer.Sighting{{Date: monday, Seen: retailer.NoGas}}}
	if c.Owed(monday-1) || !c.MustVisit(monday) || !c.MustVisit(monday+9) {
		t.Error("the visit is not owed from the day of the call on")
	}
	if before := c.KnownOn(monday - 1); before.Owed(monday) {
		t.Error("the call is known before its date")
	}
	c.Replace(retailer.Swap{Date: monday, Assumed: true})
	if !c.Owed(monday + 1) {
		t.Error("an assumed stop answers the call")
	}
	c.Replace(retailer.Swap{Date: monday})
	if c.Owed(monday + 1) {
		t.Error("a replacement on the day of the call does not answer it")
	}
}

func TestTheShareOfMissedStopsIsLearnt(t *testing.T) {
	var c retailer.Customer
	for stop := range 4000 { // 40 a day, of which a tenth have been missed for two months
		day := monday.Add(stop/40 - 99)
		if stop%10 == 0 && day > monday-60 {
			c.Missed = append(c.Missed, day)
		} else {
			c.Replaced = append(c.Replaced, day)
		}
	}
	if got := retailer.MissedShare([]retailer.Customer{c}, monday); math.Abs(got-0.1) > 0.012 {
		t.Errorf("the share is %.3f", got)
	}
	if got := retailer.MissedShare([]retailer.Customer{c}, monday-60); got > 0.002 {
		t.Errorf("the share was %.3f before any stop was missed", got)
	}
}
