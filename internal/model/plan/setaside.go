package plan

import "github.com/lpgplan/lpgplan/internal/model/notice"

// SetAside is a row of the input that could not be used.
type SetAside struct {
	File   string `json:"file"`
	Row    int    `json:"row"`
	Column string `json:"column"`
	Value  string `json:"value"`
	// CustomerID is the customer whom the row touches, if that is known.
	CustomerID string `json:"customer_id,omitempty"`
	Problem    string `json:"problem"`
	Remedy     string `json:"remedy,omitempty"`
	// Notice is the problem and its remedy as data.
	Notice notice.Notice `json:"notice,omitzero"`
}
