package report

import (
	"html/template"

	"github.com/lpgplan/lpgplan/internal/publish/driverlink"
)

// QR returns the code that opens a truck's day on a phone, or nothing if the truck has no link.
func (v *view) QR(truck string) (template.HTML, error) {
	if v.links[truck] == "" {
		return "", nil
	}
	return driverlink.QR(v.links[truck])
}
