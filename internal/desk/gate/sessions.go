package gate

import (
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"sync"
	"time"
)

const (
	// sessionLife is a long working day.
	sessionLife = 16 * time.Hour
	ticketLife  = time.Hour
	// An address, and a name, may be wrong so many times, and then once in each guessEvery.
	guessEvery      = 30 * time.Second
	guessesByCaller = 5
	guessesByName   = 10
	// hashesAtOnce bounds the memory and the cores that sign-ins take.
	hashesAtOnce = 2
)

// The reasons for which a sign-in is refused.
var (
	ErrWrong  = errors.New("the name or the password is wrong")
	ErrSlowed = errors.New("too many wrong passwords")
)

// digest stands for a secret, so that neither memory nor the time of a lookup gives one away.
type digest [sha256.Size]byte

func digestOf(secret string) digest { return sha256.Sum256([]byte(secret)) }

type session struct {
	user string
	hash string // of the password that began it; empty if a ticket did
	ends time.Time
}

// Sessions knows who is signed in. A restart signs everybody out.
type Sessions struct {
	door    *Door
	folder  Folder
	now     func() time.Time
	callers *Limits
	names   *Limits
	hashing chan struct{}

	mu      sync.Mutex
	open    map[digest]session
	tickets map[digest]session
	// lastCaller is where each user last signed in. Guesses at their name from elsewhere do not shut that place out.
	lastCaller map[string]string
}

// NewSessions returns the sessions of the users in folder.
func NewSessions(door *Door, folder Folder) *Sessions {
	return &Sessions{
		door: door, folder: folder, now: time.Now, hashing: make(chan struct{}, hashesAtOnce),
		callers: NewLimits(guessEvery, guessesByCaller), names: NewLimits(guessEvery, guessesByName),
		open: map[digest]session{}, tickets: map[digest]session{}, lastCaller: map[string]string{},
	}
}

// SignIn begins a session if the password is the user's.
func (s *Sessions) SignIn(w http.ResponseWriter, r *http.Request, name, password string) error {
	name = foldName(name)
	caller, nameKey := s.door.caller(r), fmt.Sprintf("%x", digestOf(name))
	s.mu.Lock()
	if s.lastCaller[name] == caller {
		nameKey += caller
	}
	s.mu.Unlock()
	if !s.callers.Allow(caller, s.now()) || !s.names.Allow(nameKey, s.now()) {
		return ErrSlowed
	}
	hashes, err := s.folder.hashes()
	if err != nil {
		return err
	}
	s.hashing <- struct{}{}
	right := matches(hashes[name], password)
	<-s.hashing
	if !right {
		return ErrWrong
	}
	s.callers.refund(caller, s.now())
	s.names.refund(nameKey, s.now())
	s.mu.Lock()
	defer s.mu.Unlock()
	s.lastCaller[name] = caller
	s.begin(w, session{user: name, hash: hashes[name]})
	return nil
}

// Ticket returns a secret with which Redeem signs a user in, once.
func (s *Sessions) Ticket(user string) string {
	s.mu.Lock()
	defer s.mu.Unlock()
	ticket := rand.Text()
	s.tickets[digestOf(ticket)] = session{user: user, ends: s.now().Add(ticketLife)}
	return ticket
}

// Redeem uses up a ticket, and reports whether it began a session.
func (s *Sessions) Redeem(w http.ResponseWriter, ticket string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	held := s.tickets[digestOf(ticket)]
	delete(s.tickets, digestOf(ticket))
	if !s.now().Before(held.ends) {
		return false
	}
	s.begin(w, held)
	return true
}

// begin needs the lock to be held.
func (s *Sessions) begin(w http.ResponseWriter, begun session) {
	maps.DeleteFunc(s.open, func(_ digest, old session) bool { return !s.now().Before(old.ends) })
	secret := rand.Text()
	begun.ends = s.now().Add(sessionLife)
	s.open[digestOf(secret)] = begun
	http.SetCookie(w, s.cookie(secret, int(sessionLife.Seconds())))
}

// User returns who sent a request, or nothing if it is a stranger.
func (s *Sessions) User(r *http.Request) string {
	s.mu.Lock()
	found := s.open[s.presented(r)]
	s.mu.Unlock()
	if !s.now().Before(found.ends) {
		return ""
	}
	if found.hash != "" {
		if hashes, err := s.folder.hashes(); err != nil || hashes[found.user] != found.hash {
			return ""
		}
	}
	return found.user
}

// SignOut ends the request's session.
func (s *Sessions) SignOut(w http.ResponseWriter, r *http.Request) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.open, s.presented(r))
	http.SetCookie(w, s.cookie("", -1))
}

func (s *Sessions) presented(r *http.Request) digest {
	cookie, err := r.Cookie(s.cookie("", 0).Name)
	if err != nil {
		return digest{}
	}
	return digestOf(cookie.Value)
}

// cookie is named after the desk's address, because a browser shares cookies between the ports of a host.
func (s *Sessions) cookie(secret string, seconds int) *http.Cookie {
	place := digestOf(s.door.URL)
	name := fmt.Sprintf("lpgplan-%x", place[:4])
	if s.door.secure() {
		name = "__Host-" + name
	}
	return &http.Cookie{Name: name, Value: secret, Path: "/", MaxAge: seconds, HttpOnly: true, Secure: s.door.secure(), SameSite: http.SameSiteLaxMode}
}
