package report

import (
	"strings"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

// revisionLayout is the time in UTC with which a revision's ID begins.
const revisionLayout = "20060102T150405Z"

// revisionTime returns when the revision was made by the retailer's clock, and false if its ID does not say.
func (v *view) revisionTime() (time.Time, bool) {
	stamp, _, _ := strings.Cut(v.Revision, "-")
	made, err := time.Parse(revisionLayout, stamp)
	if err != nil {
		return made, false
	}
	if len(v.Depots) > 0 {
		if zone, err := time.LoadLocation(v.Depots[0].Timezone); err == nil {
			made = made.In(zone)
		}
	}
	return made, true
}

// revisionCell returns the revision's time for a spreadsheet.
func (v *view) revisionCell() string {
	if made, known := v.revisionTime(); known {
		return made.Format("2006-01-02 15:04")
	}
	return ""
}

// RevisionLine names the revision and its time, by which a driver can tell two sheets of one day apart.
func (v *view) RevisionLine(l words.Language) string {
	if v.Revision == "" {
		return ""
	}
	line := l.Say("sheet.revision", v.Revision)
	if made, known := v.revisionTime(); known {
		line += " · " + l.Say("sheet.made", l.Day(civil.NewDate(made.Date())), made.Format("15:04"))
	}
	return line
}
