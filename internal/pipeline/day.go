// Package pipeline holds the steps of planning one depot's day as plain
// functions. It picks each step's method from the policy, so that the
// workflow's activities and in-process runs do exactly the same work.
package pipeline

import (
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
)

// Day is a depot's customers with their forecasts and risks, all sorted by
// customer ID: what the list and the routes are made from.
type Day struct {
	Policy    policy.Policy
	Depot     retailer.Depot
	Date      civil.Date
	AsOf      civil.Date
	Customers []retailer.Customer
	Outlooks  []stock.Outlook
	Ratings   []stock.Rating
	// Intended are the trips that the last plan intended for its coming days.
	Intended []plan.IntendedTrip
	// Foretold is what it told the filling plant of them.
	Foretold []plan.Foretold
}

// Roads is the driving between the depot, place 0, and the customers Places[i], place i+1.
type Roads struct {
	Places   []string
	Matrix   geo.Matrix
	Warnings []notice.Notice
}

// Points returns where the depot and then the given customers are.
func (d *Day) Points(customerIDs []string) []geo.Point {
	points := []geo.Point{d.Depot.At}
	for _, id := range customerIDs {
		points = append(points, d.Customers[d.index(id)].At)
	}
	return points
}

func (d *Day) index(customerID string) int {
	i, _ := findCustomer(d.Customers, customerID)
	return i
}

func findCustomer(sorted []retailer.Customer, id string) (int, bool) {
	return slices.BinarySearchFunc(sorted, id, func(c retailer.Customer, id string) int { return strings.Compare(c.ID, id) })
}

func (d *Day) candidate(i int) list.Candidate {
	return list.Candidate{Customer: &d.Customers[i], Outlook: &d.Outlooks[i], Rating: &d.Ratings[i]}
}

// due reports whether customer i must be visited on the date, or named as left out.
func (d *Day) due(i int) bool {
	if d.candidate(i).ForcedOn(d.Date) {
		return true
	}
	_, class := d.Ratings[i].On(d.Date)
	return class == stock.High && d.Customers[i].Active(d.Date)
}

// Candidate returns a customer with its stock and risk, if the day has it.
func (d *Day) Candidate(customerID string) (list.Candidate, bool) {
	i, found := findCustomer(d.Customers, customerID)
	if !found {
		return list.Candidate{}, false
	}
	return d.candidate(i), true
}

// Due reports whether a customer of the day must be visited on the date, or named as left out.
func (d *Day) Due(customerID string) bool { return d.due(d.index(customerID)) }
