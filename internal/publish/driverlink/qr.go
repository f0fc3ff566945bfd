package driverlink

import (
	"errors"
	"fmt"
	"html/template"
	"strings"

	"github.com/yeqown/go-qrcode/v2"
)

// quietZone is the margin that a scanner needs, in modules.
const quietZone = 4

// QR returns a link as an inline SVG of class "qr", which scales to its box.
func QR(link string) (template.HTML, error) {
	var picture svg
	code, err := qrcode.NewWith(link, qrcode.WithErrorCorrectionLevel(qrcode.ErrorCorrectionMedium))
	if err == nil {
		err = code.Save(&picture)
	}
	if err != nil { // whose text may hold the link
		return "", errors.New("the link is too long for a QR code")
	}
	return template.HTML(picture.String()), nil
}

// svg draws each run of dark modules as one stroke.
type svg struct{ strings.Builder }

func (s *svg) Write(m qrcode.Matrix) error {
	side := m.Width() + 2*quietZone
	fmt.Fprintf(&s.Builder, `<svg class="qr" viewBox="0 0 %[1]d %[1]d" shape-rendering="crispEdges" role="img" aria-label="QR"><path fill="#fff" d="M0 0h%[1]dv%[1]dH0z"/><path stroke="#000" d="`, side)
	for y, modules := range m.Bitmap() {
		for x := 0; x < len(modules); x++ {
			start := x
			for x < len(modules) && modules[x] {
				x++
			}
			if x > start {
				fmt.Fprintf(&s.Builder, "M%d %d.5h%d", start+quietZone, y+quietZone, x-start)
			}
		}
	}
	s.WriteString(`"/></svg>`)
	return nil
}

func (*svg) Close() error { return nil }
