package gate

import (
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"

	"github.com/lpgplan/lpgplan/internal/model/fault"
)

// Argon2id's costs. A hash takes some 30 ms, which a small office machine can spare.
const (
	memoryKiB = 19 * 1024
	passes    = 2
	saltBytes = 16
	hashBytes = 32
)

const (
	shortestPassword = 10
	longestPassword  = 256
)

// hashPrefix begins a hash in the PHC string format, which goes on with the salt and the digest.
var hashPrefix = fmt.Sprintf("$argon2id$v=%d$m=%d,t=%d,p=1$", argon2.Version, memoryKiB, passes)

func checkPassword(name, password string) error {
	length := utf8.RuneCountInString(password)
	if length < shortestPassword || length > longestPassword || foldName(password) == name {
		return fault.Newf("a password needs %d to %d characters, and cannot be the user's name", shortestPassword, longestPassword)
	}
	return nil
}

func hashPassword(password string) string {
	salt := make([]byte, saltBytes)
	_, _ = rand.Read(salt) // it never fails
	return hashWith(salt, password)
}

func hashWith(salt []byte, password string) string {
	digest := argon2.IDKey([]byte(norm.NFKC.String(password)), salt, passes, memoryKiB, 1, hashBytes)
	return hashPrefix + base64.RawStdEncoding.EncodeToString(salt) + "$" + base64.RawStdEncoding.EncodeToString(digest)
}

// matches takes as long with no hash as with one, so that its time does not tell who is a user.
func matches(hash, password string) bool {
	encoded, _, _ := strings.Cut(strings.TrimPrefix(hash, hashPrefix), "$")
	salt, _ := base64.RawStdEncoding.DecodeString(encoded) // a damaged salt matches nothing
	return subtle.ConstantTimeCompare([]byte(hashWith(salt, password)), []byte(hash)) == 1
}
