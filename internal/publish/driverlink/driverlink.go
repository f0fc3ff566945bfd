// Package driverlink makes and checks the link that opens one truck's day on a
// phone. It is signed, expires, and can be revoked. Its token stands in the
// address's fragment, which a browser sends to no server and puts in no referrer.
package driverlink

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path"
	"strconv"
	"strings"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// The variables that let a worker print links on the nightly sheets.
const (
	URLVariable = "LPGPLAN_DESK_URL"
	KeyVariable = "LPGPLAN_DESK_KEY"
)

const (
	// Path is where the desk serves the phone's page.
	Path = "/drive/"
	// ShortestKey is the least number of bytes in a key.
	ShortestKey = 32

	signatureBytes = 16
	longestToken   = 1200
)

// lastsUntil is the time on the following day at which a link expires. A phone
// that had no signal all evening can still send its ticks the next morning.
var lastsUntil = civil.NewClock(12, 0)

// The reasons for which a token opens nothing.
var (
	ErrInvalid = errors.New("the link is not one of this desk's")
	ErrExpired = errors.New("the link has expired")
	ErrRevoked = errors.New("the link has been revoked")
)

// Links makes and checks the links of one desk.
type Links struct {
	base string
	key  []byte
	out  store.Store
}

// New returns the links of the desk at an address. Revocations are kept in out, beside the plans.
func New(baseURL string, key []byte, out store.Store) *Links {
	return &Links{strings.TrimRight(baseURL, "/"), key, out}
}

// FromEnv returns the links that the environment describes, or nil if it gives no address.
func FromEnv(out store.Store) (*Links, error) {
	base, key := os.Getenv(URLVariable), os.Getenv(KeyVariable)
	if base == "" {
		return nil, nil
	}
	u, err := url.Parse(base)
	isWeb := err == nil && (u.Scheme == "https" || u.Scheme == "http") && u.Host != ""
	if !isWeb || u.User != nil || strings.ContainsAny(base, "?#") {
		return nil, fmt.Errorf("%s is not the desk's address: write it as https://desk.example.com", URLVariable)
	}
	if len(key) < ShortestKey {
		return nil, fmt.Errorf("%s must have at least %d characters, the same for the desk and the workers: make one with `openssl rand -hex 32`", KeyVariable, ShortestKey)
	}
	return New(base, []byte(key), out), nil
}

// Pass is what a token allows: one truck's day.
type Pass struct {
	Truck   string
	Date    civil.Date
	Expires time.Time
}

// head is the part of a token that has a fixed length. The truck's ID and the signature follow.
type head struct {
	Date        int32  // in days since 1970
	ExpiresMin  uint32 // in minutes since 1970
	Revocations uint16 // of the truck's day, before this link was made
}

// URL returns the link to a truck's day. It is the same each time, until it is revoked.
func (l *Links) URL(ctx context.Context, truck string, date civil.Date, zone *time.Location) (string, error) {
	revocations, err := l.revocations(ctx, Pass{Truck: truck, Date: date})
	if err != nil {
		return "", err
	}
	expires := date.Add(1).At(lastsUntil, zone)
	claim, err := binary.Append(nil, binary.BigEndian, head{date.UnixDays(), uint32(expires.Unix() / 60), uint16(revocations)})
	claim = append(claim, truck...)
	return l.base + Path + "#" + base64.RawURLEncoding.EncodeToString(append(claim, l.sign(claim)...)), err
}

func (l *Links) sign(claim []byte) []byte {
	mac := hmac.New(sha256.New, l.key)
	mac.Write([]byte("lpgplan driver link 1\n"))
	mac.Write(claim)
	return mac.Sum(nil)[:signatureBytes]
}

// Check returns what a token allows at a time. Any error but the three above is the store's.
func (l *Links) Check(ctx context.Context, token string, now time.Time) (Pass, error) {
	if len(token) > longestToken || len(l.key) < ShortestKey {
		return Pass{}, ErrInvalid
	}
	raw, err := base64.RawURLEncoding.Strict().DecodeString(token)
	if err != nil || len(raw) <= signatureBytes {
		return Pass{}, ErrInvalid
	}
	claim, signature := raw[:len(raw)-signatureBytes], raw[len(raw)-signatureBytes:]
	var h head
	n, err := binary.Decode(claim, binary.BigEndian, &h)
	if err != nil || !hmac.Equal(signature, l.sign(claim)) {
		return Pass{}, ErrInvalid
	}
	pass := Pass{string(claim[n:]), civil.FromUnixDays(h.Date), time.Unix(int64(h.ExpiresMin)*60, 0)}
	if !now.Before(pass.Expires) {
		return Pass{}, ErrExpired
	}
	revocations, err := l.revocations(ctx, pass)
	if err != nil {
		return Pass{}, err
	}
	if revocations > int(h.Revocations) {
		return Pass{}, ErrRevoked
	}
	return pass, nil
}

// Revoke ends every link made so far to a truck's day. URL then gives a new one.
func (l *Links) Revoke(ctx context.Context, truck string, date civil.Date) error {
	pass := Pass{Truck: truck, Date: date}
	revocations, err := l.revocations(ctx, pass)
	if err != nil {
		return err
	}
	return store.PutDurably(ctx, l.out, path.Join(pass.folder(), strconv.Itoa(revocations+1)), nil)
}

// folder has an empty file, named by its number, for each revocation.
func (p Pass) folder() string {
	return path.Join("revoked-links", p.Date.String(), store.Name(p.Truck))
}

func (l *Links) revocations(ctx context.Context, p Pass) (last int, err error) {
	entries, err := l.out.List(ctx, p.folder())
	for _, e := range entries {
		if number, notOne := strconv.Atoi(e.Name); notOne == nil {
			last = max(last, number)
		}
	}
	return last, err
}
