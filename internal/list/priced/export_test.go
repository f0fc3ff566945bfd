package priced

import (
	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/notice"
)

// Divided returns the candidates of a list's first district and what the list would say of its division, without the cost of a search.
func Divided(in *list.Input, p Params) (members []int, said []notice.Notice) {
	m := newModel(in, newLongView(in, p), p, false)
	tours := m.intendedTours()
	d := m.divide(tours, round{})[0]
	return d.members, m.report(outcome{tours: tours, passedOver: d.passedOver}).Notices
}
