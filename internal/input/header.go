package input

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/input/table"
	"github.com/lpgplan/lpgplan/internal/model/fault"
)

// namesSomeone matches a header under which customers or trucks are likely to stand.
var namesSomeone = regexp.MustCompile(`(?i)cust|client|account|truck|vehicle|lorry|客|需要家|得意先|車|トラック`)

// checkHeader reports whether the rows under a header can be read.
func (r *reader) checkHeader(t *tableFiles, s *table.Sheet, layout schema.Layout) bool {
	ignored := ignoredHeaders(s.Header, layout.Place)
	for _, choice := range layout.Missing {
		r.breakTable(t, fault.Fault{File: s.Name, Row: s.HeaderRow, Column: strings.Join(schema.Names(choice), " or "), Problem: "the column is missing",
			Remedy: fmt.Sprintf("add it, or name your header for it in the settings: columns: {%s: {%s: HEADER}}%s", t.Name, choice[0], listHeaders(ignored))})
	}
	for _, c := range layout.Doubled {
		r.breakTable(t, fault.Fault{File: s.Name, Row: s.HeaderRow, Column: s.Header[layout.Place[c]], Problem: "two columns have this header", Remedy: "remove or rename one"})
	}
	for _, c := range slices.Concat(t.OneOf, t.Optional) {
		if _, found := layout.Place[c]; found {
			continue
		}
		if i := slices.IndexFunc(ignored, func(header string) bool { return resembles(header, c) }); i >= 0 {
			f := fault.Fault{File: s.Name, Row: s.HeaderRow, Column: ignored[i], Problem: "the column is ignored", Remedy: "if it means " + c.String() + ", rename it"}
			r.log.warnings.add(t.Name, allDepots, f)
		}
	}
	if t.Table == schema.Closures && len(layout.Place) == 1 {
		if i := slices.IndexFunc(ignored, namesSomeone.MatchString); i >= 0 {
			r.breakTable(t, fault.Fault{File: s.Name, Row: s.HeaderRow, Column: ignored[i], Problem: "the column is not recognised, and without it these closures would stop the whole company",
				Remedy: "head it customer_id or truck_id, or remove it"})
		}
	}
	return len(layout.Missing)+len(layout.Doubled) == 0
}

func ignoredHeaders(header []string, place map[schema.Column]int) []string {
	ignored := slices.Clone(header)
	for _, i := range place {
		ignored[i] = ""
	}
	return slices.DeleteFunc(ignored, func(h string) bool { return h == "" })
}

func listHeaders(headers []string) string {
	const mostListed = 12
	if len(headers) == 0 {
		return ""
	}
	return fmt.Sprintf(" (not recognised: %.40q)", headers[:min(len(headers), mostListed)])
}

// resembles reports whether a header looks like a slip for a column's name.
func resembles(header string, c schema.Column) bool {
	const lettersPerSlip = 5
	key, name := cell.Key(header), cell.Key(c.String())
	return len(key) <= 2*len(name) && levenshtein.ComputeDistance(key, name) <= min(len(name)/lettersPerSlip, 2)
}
