package store

import (
	"crypto/sha256"
	"fmt"
	"strings"
)

// Name turns a user's text, such as a depot's ID, into one safe part of a
// key. Plain lower-case names stay as they are. Others get a digest, so that
// two texts never share a name, even where the file system ignores case.
func Name(text string) string {
	const longest = 40
	plain := strings.Map(func(r rune) rune {
		if r >= 'a' && r <= 'z' || r >= '0' && r <= '9' || r == '-' || r == '_' {
			return r
		}
		return '_'
	}, strings.ToLower(text))
	plain = plain[:min(len(plain), longest)]
	if plain == text && text != "" {
		return plain
	}
	digest := sha256.Sum256([]byte(text))
	return fmt.Sprintf("%s.%x", plain+"_", digest[:6])
}
