package devserver

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"
)

// lines hands each line of a process's output to a function.
type lines struct {
	each    func(string)
	pending []byte
}

func (l *lines) Write(p []byte) (int, error) {
	l.pending = append(l.pending, p...)
	for {
		line, rest, whole := bytes.Cut(l.pending, []byte("\n"))
		if !whole {
			return len(p), nil
		}
		l.each(string(line))
		l.pending = rest
	}
}

var (
	loggedError = regexp.MustCompile(`level=(?:ERROR|FATAL)`)
	loggedField = regexp.MustCompile(`\b(?:msg|error)=("(?:[^"\\]|\\.)*")`)
	lastWords   = regexp.MustCompile(`^(?:Error|panic|fatal error): `)
	stackTrace  = regexp.MustCompile(`^(?:\s|goroutine |created by |\[signal )|\.go:\d+|\)$`)
	wrongSchema = regexp.MustCompile(`no such (?:table|column)|has no column named|file is not a database|disk image is malformed`)
)

// complaintIn returns the error that a line of the server's output reports, with no stack trace, or "".
func complaintIn(line string) string {
	if lastWords.MatchString(line) {
		return shortened(strings.TrimPrefix(line, "Error: "))
	}
	if !loggedError.MatchString(line) {
		return ""
	}
	var parts []string
	for _, field := range loggedField.FindAllStringSubmatch(line, 2) {
		text, _ := strconv.Unquote(field[1])
		text, _, _ = strings.Cut(text, "\n")
		parts = append(parts, strings.TrimSuffix(text, "."))
	}
	return shortened(strings.Join(parts, ": "))
}

func shortened(text string) string {
	const mostRunes = 300
	return fmt.Sprintf("%.*s", mostRunes, text)
}

// complaints gathers the errors in a server's output.
type complaints struct {
	// passOn hears each error, though not twice in a minute.
	passOn func(string)
	// unusable is called when the database turns out not to fit the server.
	unusable func()

	mu            sync.Mutex
	first, latest string
	onDatabase    string
	// other is the first line that is neither an error of the server's nor part of a trace.
	other    string
	passedOn map[string]time.Time
}

func (c *complaints) read(line string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	text := complaintIn(line)
	if text == "" {
		if c.other == "" && !stackTrace.MatchString(line) {
			c.other = shortened(line)
		}
		return
	}
	c.first, c.latest = cmp.Or(c.first, text), text
	if c.onDatabase == "" && wrongSchema.MatchString(text) {
		c.onDatabase = text
		c.unusable()
	}
	const mostRemembered = 100
	if c.passedOn == nil || len(c.passedOn) > mostRemembered {
		c.passedOn = map[string]time.Time{}
	}
	if time.Since(c.passedOn[text]) > time.Minute {
		c.passedOn[text] = time.Now()
		c.passOn(text)
	}
}
