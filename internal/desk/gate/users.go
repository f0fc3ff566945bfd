// Package gate keeps strangers out of the desk: where it may listen, which
// requests it takes, and who of the office may sign in.
package gate

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/gofrs/flock"
	"golang.org/x/text/unicode/norm"

	"github.com/lpgplan/lpgplan/internal/model/fault"
)

const (
	usersFile   = "users.json"
	keyFile     = "key"
	longestName = 40
)

// Folder holds the desk's secrets, apart from the input and the plans, which more people may read.
type Folder string

// Users returns the names of those who may sign in.
func (f Folder) Users() ([]string, error) {
	hashes, err := f.hashes()
	return slices.Sorted(maps.Keys(hashes)), err
}

// SetPassword adds a user, or changes a user's password and so ends their sessions.
func (f Folder) SetPassword(name, password string) error {
	name = foldName(name)
	if err := errors.Join(CheckName(name), checkPassword(name, password)); err != nil {
		return err
	}
	hash := hashPassword(password)
	return f.change(func(hashes map[string]string) error {
		hashes[name] = hash
		return nil
	})
}

// Remove takes a user away, which ends their sessions.
func (f Folder) Remove(name string) error {
	name = foldName(name)
	return f.change(func(hashes map[string]string) error {
		if hashes[name] == "" {
			return fault.Newf("there is no user %q: see `lpgplan desk user list`", name)
		}
		delete(hashes, name)
		return nil
	})
}

// Key returns the secret that signs the drivers' links, and makes it on first use.
func (f Folder) Key() (key string, err error) {
	err = f.locked(func() error {
		stored, err := os.ReadFile(f.path(keyFile))
		if key = strings.TrimSpace(string(stored)); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		key = rand.Text() + rand.Text()
		return f.write(keyFile, []byte(key+"\n"))
	})
	return key, err
}

// foldName removes the differences of case and width, which a keyboard's mode makes.
func foldName(name string) string { return strings.ToLower(norm.NFKC.String(strings.TrimSpace(name))) }

// CheckName refuses a name that could not stand as it is in a table's cell or a log.
func CheckName(name string) error {
	letter := func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }
	odd := func(r rune) bool { return !letter(r) && !strings.ContainsRune("._-@", r) }
	first, _ := utf8.DecodeRuneInString(name)
	if !letter(first) || strings.ContainsFunc(name, odd) || utf8.RuneCountInString(name) > longestName {
		return fault.Newf("%.60q cannot be a user's name: use up to %d letters and digits, with . _ - or @ after the first", name, longestName)
	}
	return nil
}

func (f Folder) path(name string) string { return filepath.Join(string(f), name) }

// hashes reads the file each time, so that a change takes effect at once.
func (f Folder) hashes() (map[string]string, error) {
	hashes := map[string]string{}
	data, err := os.ReadFile(f.path(usersFile))
	if errors.Is(err, fs.ErrNotExist) {
		return hashes, nil
	} else if err != nil {
		return nil, err
	}
	if err := json.Unmarshal(data, &hashes); err != nil || hashes == nil {
		return nil, fmt.Errorf("%s is damaged: delete it, and add the users again", f.path(usersFile))
	}
	return hashes, nil
}

func (f Folder) change(edit func(hashes map[string]string) error) error {
	return f.locked(func() error {
		hashes, err := f.hashes()
		if err != nil {
			return err
		}
		if err := edit(hashes); err != nil {
			return err
		}
		data, err := json.MarshalIndent(hashes, "", "  ")
		if err != nil {
			return err
		}
		return f.write(usersFile, append(data, '\n'))
	})
}

func (f Folder) locked(work func() error) error {
	if err := os.MkdirAll(string(f), 0o700); err != nil {
		return err
	}
	lock := flock.New(f.path("lock"))
	if err := lock.Lock(); err != nil {
		return err
	}
	return errors.Join(work(), lock.Unlock())
}

// write replaces a file whole, with one that only its owner can read.
func (f Folder) write(name string, data []byte) error {
	temp, err := os.CreateTemp(string(f), name+"-")
	if err != nil {
		return err
	}
	_, err = temp.Write(data)
	if err = errors.Join(err, temp.Sync(), temp.Close()); err != nil {
		return errors.Join(err, os.Remove(temp.Name()))
	}
	return os.Rename(temp.Name(), f.path(name))
}
