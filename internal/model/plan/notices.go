package plan

import "github.com/lpgplan/lpgplan/internal/model/notice"

// The kinds of notice that a page shows in a section of their own, and not among its warnings.
const (
	UrgentLeftOut    notice.Kind = "urgent_left_out"
	RowsSetAside     notice.Kind = "rows_left_aside"
	MoreFlags        notice.Kind = "more_flags"
	DepotWithoutPlan notice.Kind = "depot_without_plan"
	DepotKeepsPlan   notice.Kind = "depot_keeps_plan"
)

const atDepot notice.Kind = "at_depot"

// Warn adds notices to the plan, each with its sentence.
func (p *Plan) Warn(notices ...notice.Notice) {
	p.Notices, p.Warnings = append(p.Notices, notices...), append(p.Warnings, notice.Sentences(notices)...)
}

// Said returns the plan's notices, or its sentences if it was stored with those alone.
func (p *Plan) Said() []notice.Notice { return notice.OrVerbatim(p.Notices, p.Warnings...) }

// AtDepot names the depot that a notice is about, for the plan of a whole company.
func AtDepot(depotID string, n notice.Notice) notice.Notice {
	return atDepot.With(notice.Fields{"depot": depotID}).Quoting("notice", n)
}

// WithoutDepot is the inverse of AtDepot. It returns any other notice as it is.
func WithoutDepot(n notice.Notice) notice.Notice {
	if n.Kind == atDepot {
		return n.Parts["notice"]
	}
	return n
}
