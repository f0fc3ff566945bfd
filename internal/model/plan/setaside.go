package plan

import "github.com/lpgplan/lpgplan/internal/model/notice"

const ownRowBad notice.Kind = "input_own_row_bad"

// SetAside is a row of the input that could not be used. A whole file has no row.
type SetAside struct {
	File   string `json:"file"`
	Row    int    `json:"row"`
	Column string `json:"column"`
	Value  string `json:"value"`
	// CustomerID is the customer whom the row touches, if that is known.
	CustomerID string `json:"customer_id,omitempty"`
	Problem    string `json:"problem"`
	Remedy     string `json:"remedy,omitempty"`
	// Instead is what the plan does for want of the row, if it does more than leave it out.
	Instead string `json:"instead,omitempty"`
	// Unplanned says that this is the customer's own row, and that it has no last good one.
	Unplanned bool `json:"unplanned,omitempty"`
	// Notice is the problem, its remedy and what is done instead, as data.
	Notice notice.Notice `json:"notice,omitzero"`
}

// LeftOutByBadRows names, once each, the customers who have no row that could
// be read. Nothing is known of their stock, so they count as urgent.
func LeftOutByBadRows(rows []SetAside) (all []Unplanned) {
	named := map[string]bool{}
	for _, row := range rows {
		if !row.Unplanned || named[row.CustomerID] {
			continue
		}
		named[row.CustomerID] = true
		left := Unplanned{CustomerID: row.CustomerID, Urgent: true, Risk: 1}
		left.Because(CauseBadRow, ownRowBad.With(notice.Fields{"file": row.File, "row": notice.Int(row.Row)}))
		all = append(all, left)
	}
	return all
}
