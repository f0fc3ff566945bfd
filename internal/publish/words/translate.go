package words

import (
	"maps"
	"regexp"
	"slices"
)

// A plan's warnings are English sentences. Those that a phrase "warning.*"
// spells out, with its arguments in order, can be said in any language.
var warnings = func() (all []warning) {
	argument := regexp.MustCompile(`\\\{\d\\\}`)
	patterns := English.Patterns("warning.")
	for _, key := range slices.Sorted(maps.Keys(patterns)) {
		all = append(all, warning{key, regexp.MustCompile(`(?s)^` + argument.ReplaceAllString(regexp.QuoteMeta(patterns[key]), `(.+?)`) + `$`)})
	}
	return all
}()

type warning struct {
	key      string
	sentence *regexp.Regexp
}

// Translate returns a plan's warning in l, or as it is if no phrase matches it.
func (l Language) Translate(sentence string) string {
	for _, w := range warnings {
		if match := w.sentence.FindStringSubmatch(sentence); match != nil {
			args := match[1:]
			args[len(args)-1] = l.Translate(args[len(args)-1]) // one warning may end in another
			return l.Say(w.key, args...)
		}
	}
	return sentence
}
