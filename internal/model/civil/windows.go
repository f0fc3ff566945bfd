package civil

import (
	"slices"
	"strings"
)

// Windows are parts of a day, in order and apart from each other.
type Windows []Window

// Without returns what is left of the windows when the given parts are cut
// out. The parts may overlap, and stand in any order.
func (ws Windows) Without(parts ...Window) Windows {
	for _, cut := range parts {
		var left Windows
		for _, w := range ws {
			if end := min(w.End, cut.Start); w.Start < end {
				left = append(left, Window{w.Start, end})
			}
			if start := max(w.Start, cut.End); start < w.End {
				left = append(left, Window{start, w.End})
			}
		}
		ws = left
	}
	return ws
}

// Union returns the time that some parts of a day cover. They may overlap, and stand in any order.
func Union(parts ...Window) Windows {
	day := Windows{AllDay}
	return day.Without(day.Without(parts...)...)
}

// Span returns the time from the first window's start to the last one's end. It is zero if there are none.
func (ws Windows) Span() Window {
	if len(ws) == 0 {
		return Window{}
	}
	return Window{ws[0].Start, ws[len(ws)-1].End}
}

// Gaps returns the times between the windows.
func (ws Windows) Gaps() Windows { return Windows{ws.Span()}.Without(ws...) }

// Length returns the time that the windows cover in all.
func (ws Windows) Length() (length Clock) {
	for _, w := range ws {
		length += w.End - w.Start
	}
	return length
}

// Fit returns the earliest start, from a time on, of work that lasts so long
// and lies wholly inside one window. It reports false if there is none.
func (ws Windows) Fit(from, length Clock) (Clock, bool) {
	for _, w := range ws {
		if start := max(from, w.Start); start+length <= w.End {
			return start, true
		}
	}
	return 0, false
}

// OpensAt reports whether one of the windows starts at a time.
func (ws Windows) OpensAt(at Clock) bool {
	return slices.ContainsFunc(ws, func(w Window) bool { return w.Start == at })
}

// String returns the windows as the input writes them: 09:00-12:00;14:00-17:00.
func (ws Windows) String() string {
	parts := make([]string, len(ws))
	for i, w := range ws {
		parts[i] = w.String()
	}
	return strings.Join(parts, ";")
}
