// Package notify tells people what became of a night's plan, by webhook and by mail.
//
// Addresses and passwords come from the environment at the moment of sending.
// They are in no Message and in no error, so they reach no history or log.
package notify

import (
	"strings"
	"unicode"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
)

// Event is what a message is about, for the programs that receive it.
type Event string

// The events.
const (
	EventPublished       Event = "published"
	EventFailed          Event = "failed"
	EventWaiting         Event = "waiting"
	EventUrgentUnplanned Event = "urgent_unplanned"
	EventRowsSetAside    Event = "rows_set_aside"
	EventTest            Event = "test"
)

// Message is one thing to tell. It is worded only when it is sent.
type Message struct {
	// ID is the same in every attempt and on every channel, so that a receiver can drop a repeat.
	ID       string          `json:"id"`
	Event    Event           `json:"event"`
	Date     civil.Date      `json:"date"`
	Language string          `json:"language,omitempty"`
	Subject  notice.Notice   `json:"subject"`
	Lines    []notice.Notice `json:"lines,omitempty"`
	// Report is the place of the plan's page, and Run the ID of the workflow.
	Report string `json:"report,omitempty"`
	Run    string `json:"run,omitempty"`
}

func (m Message) subject() string { return oneLine(m.Subject.In(m.Language)) }

func (m Message) lines() []string {
	lines := []string{}
	for _, line := range m.Lines {
		lines = append(lines, oneLine(line.In(m.Language)))
	}
	if m.Report != "" {
		lines = append(lines, oneLine(reportAt.With(notice.Fields{"report": m.Report}).In(m.Language)))
	}
	if m.Run != "" {
		lines = append(lines, oneLine(fromRun.With(notice.Fields{"run": m.Run}).In(m.Language)))
	}
	return lines
}

// String returns the subject, and under it the lines.
func (m Message) String() string {
	return strings.Join(append([]string{m.subject()}, m.lines()...), "\n")
}

// oneLine keeps a user's text from starting a line or a header of its own, from
// reversing the text around it, and from outgrowing what a chat will show.
func oneLine(text string) string {
	const longest = 600
	text = strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control) {
			return ' '
		}
		return r
	}, text)
	if runes := []rune(text); len(runes) > longest {
		return string(runes[:longest]) + "..."
	}
	return text
}
