package store_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/test/testkit"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestEveryStore(t *testing.T) {
	testkit.StartS3(t).Use()
	cases := map[string]func(*testing.T, store.Store){
		"round trip": roundTrip, "listing": listing, "long listing": longListing, "large file": largeFile, "bad keys": badKeys,
	}
	for name, run := range cases {
		for kind, url := range map[string]string{"folder": t.TempDir() + "/new", "s3": "s3://" + testkit.S3Bucket + "/" + name + "/"} {
			t.Run(kind+"/"+name, func(t *testing.T) {
				s, err := store.Open(t.Context(), url)
				must(t, err)
				run(t, s)
			})
		}
	}
}

func roundTrip(t *testing.T, s store.Store) {
	const key = "a b/検針+1%.csv"
	if _, err := store.Get(t.Context(), s, key); !errors.Is(err, store.ErrNotFound) {
		t.Fatalf("before the write: %v", err)
	}
	for _, want := range []string{"first, and longer", "second", ""} {
		must(t, store.PutBytes(t.Context(), s, key, []byte(want)))
		got, err := store.Get(t.Context(), s, key)
		if err != nil || string(got) != want {
			t.Fatalf("got %q, %v; want %q", got, err, want)
		}
	}
}

func listing(t *testing.T, s store.Store) {
	for _, key := range []string{"plan/a", "plan/deep/b", "plans/c", "top"} {
		must(t, store.PutBytes(t.Context(), s, key, []byte("xy")))
	}
	expect := func(folder string, want ...store.Entry) {
		t.Helper()
		got, err := s.List(t.Context(), folder)
		must(t, err)
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("listing %q: %s", folder, diff)
		}
	}
	expect("plan", store.Entry{Name: "a", Size: 2}, store.Entry{Name: "deep", Folder: true})
	expect("nowhere")
	must(t, s.Remove(t.Context(), "plan"))
	expect("", store.Entry{Name: "plans", Folder: true}, store.Entry{Name: "top", Size: 2})
}

func longListing(t *testing.T, s store.Store) {
	const files = 1010 // S3 sends 1,000 on a page
	for i := range files {
		must(t, store.PutBytes(t.Context(), s, fmt.Sprint("many/", i), nil))
	}
	if got, err := s.List(t.Context(), "many"); err != nil || len(got) != files {
		t.Fatalf("listed %d: %v", len(got), err)
	}
}

func largeFile(t *testing.T, s store.Store) {
	data := append(make([]byte, 33<<20), "end"...)
	must(t, store.PutBytes(t.Context(), s, "large", data))
	f, err := s.Open(t.Context(), "large")
	must(t, err)
	tail := make([]byte, 3)
	if _, err := f.ReadAt(tail, 33<<20); err != nil || string(tail) != "end" {
		t.Errorf("tail %q: %v", tail, err)
	}
	if all, err := io.ReadAll(f); err != nil || !bytes.Equal(all, data) {
		t.Errorf("read %d bytes: %v", len(all), err)
	}
	must(t, f.Close())
}

func badKeys(t *testing.T, s store.Store) {
	for _, key := range []string{"", "../out", "/abs", "a/../../b"} {
		if store.PutBytes(t.Context(), s, key, nil) == nil || s.Remove(t.Context(), key) == nil {
			t.Errorf("key %q was accepted", key)
		}
	}
}

func TestS3RefusalsNameTheRemedyAndNoKey(t *testing.T) {
	testkit.StartS3(t).Use()
	refusal := func(url string) string {
		s, err := store.Open(t.Context(), url)
		must(t, err)
		_, err = s.List(t.Context(), "")
		if _, bad := errors.AsType[*fault.Error](err); !bad {
			t.Fatalf("%s: %v", url, err)
		}
		return err.Error()
	}
	if got := refusal("s3://absent/x"); !strings.Contains(got, "no such bucket") {
		t.Error(got)
	}
	t.Setenv("AWS_SECRET_ACCESS_KEY", "mistyped")
	if got := refusal("s3://" + testkit.S3Bucket); !strings.Contains(got, "check AWS_ACCESS_KEY_ID") || strings.Contains(got, testkit.S3AccessKey) {
		t.Error(got)
	}
}

func TestNamesAreSafeAndDistinct(t *testing.T) {
	seen := map[string]string{}
	for _, text := range []string{"main", "Main", "", ".", "..", "../x", "a/b", "a_b", "本社", "支店", strings.Repeat("x", 300), strings.Repeat("x", 301)} {
		name := store.Name(text)
		if strings.ContainsAny(name, `/\`) || name[0] == '.' || len(name) > 60 {
			t.Errorf("%q became %q", text, name)
		}
		if other, taken := seen[strings.ToLower(name)]; taken {
			t.Errorf("%q and %q share %q", text, other, name)
		}
		seen[strings.ToLower(name)] = text
	}
	if got := store.Name("main"); got != "main" {
		t.Errorf("a plain name became %q", got)
	}
}
