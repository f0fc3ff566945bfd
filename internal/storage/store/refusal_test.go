package store

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/test/testkit"
)

// behindProxy starts a real server, and a proxy that gives each request to handle, with the way to that server.
func behindProxy(t *testing.T, handle func(w http.ResponseWriter, r *http.Request, server http.Handler)) {
	s3 := testkit.StartS3(t)
	s3.Use()
	server := httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: s3.Address})
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { handle(w, r, server) }))
	t.Cleanup(proxy.Close)
	t.Setenv("AWS_ENDPOINT_URL", proxy.URL)
	t.Setenv("AWS_ENDPOINT_URL_S3", proxy.URL)
}

func opened(t *testing.T) Store {
	s, err := Open(t.Context(), "s3://"+testkit.S3Bucket)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func expectFault(t *testing.T, err error, texts ...string) {
	t.Helper()
	if _, is := errors.AsType[*fault.Error](err); !is {
		t.Fatalf("no fault: %v", err)
	}
	for _, text := range texts {
		if !strings.Contains(err.Error(), text) || strings.Contains(err.Error(), testkit.S3AccessKey) {
			t.Errorf("%q lacks %q, or shows the key", err, text)
		}
	}
}

func TestASilentServerIsGivenUp(t *testing.T) {
	behindProxy(t, func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
		_, _ = io.Copy(io.Discard, r.Body)
		if strings.HasSuffix(r.URL.Path, "/half") {
			w.Header().Set("Content-Length", "8")
			fmt.Fprint(w, "half")
			_ = http.NewResponseController(w).Flush()
		}
		<-r.Context().Done()
	})
	t.Setenv(PatienceVariable, "200ms")
	ctx, s := t.Context(), opened(t)
	_, unanswered := Get(ctx, s, "file")
	_, brokenOff := Get(ctx, s, "half")
	_, unlisted := s.List(ctx, "")
	for i, err := range []error{unanswered, brokenOff, unlisted, PutBytes(ctx, s, "file", []byte("x")), s.Remove(ctx, "folder")} {
		if !errors.Is(err, ErrStalled) || !strings.Contains(err.Error(), PatienceVariable) {
			t.Errorf("call %d: %v", i, err)
		}
	}
	t.Setenv(PatienceVariable, "soon")
	_, err := Open(ctx, "s3://gas")
	expectFault(t, err, PatienceVariable)
}

func TestASlowTransferThatMovesIsNotGivenUp(t *testing.T) {
	// A clock that is only simulated keeps this apart from the machine's load.
	synctest.Test(t, func(t *testing.T) {
		const size, patience = 1000, 20 * time.Second
		line := clientFunc(func(r *http.Request) (*http.Response, error) {
			if _, err := io.Copy(io.Discard, trickle{r.Context(), r.Body, patience / 2}); err != nil {
				return nil, err
			}
			return &http.Response{Body: io.NopCloser(trickle{r.Context(), bytes.NewReader(make([]byte, size)), patience / 2})}, nil
		})
		response, err := watchful{line, patience}.Do(httptest.NewRequest(http.MethodPut, "/", bytes.NewReader(make([]byte, size))))
		if err != nil {
			t.Fatal(err)
		}
		n, err := io.Copy(io.Discard, response.Body)
		if err := errors.Join(err, response.Body.Close()); err != nil || n != size {
			t.Errorf("%d bytes came: %v", n, err)
		}
	})
}

type clientFunc func(*http.Request) (*http.Response, error)

func (f clientFunc) Do(r *http.Request) (*http.Response, error) { return f(r) }

// trickle passes on one byte after each pause.
type trickle struct {
	ctx   context.Context
	from  io.Reader
	pause time.Duration
}

func (t trickle) Read(p []byte) (int, error) {
	time.Sleep(t.pause)
	if err := t.ctx.Err(); err != nil {
		return 0, err
	}
	return t.from.Read(p[:1])
}

func TestAWrongRegionNamesTheRightOne(t *testing.T) {
	behindProxy(t, func(w http.ResponseWriter, r *http.Request, server http.Handler) {
		if !strings.HasSuffix(r.URL.Path, "/moved") {
			server.ServeHTTP(w, r)
			return
		}
		w.Header().Set("x-amz-bucket-region", "ap-northeast-1") // as AWS answers
		w.WriteHeader(http.StatusMovedPermanently)
		fmt.Fprint(w, "<Error><Code>PermanentRedirect</Code></Error>")
	})
	t.Setenv("AWS_REGION", "eu-west-1")
	_, err := Get(t.Context(), opened(t), "file")
	expectFault(t, err, "not in the region eu-west-1", "set AWS_REGION to us-east-1")
	_, err = Get(t.Context(), opened(t), "moved")
	expectFault(t, err, "set AWS_REGION to ap-northeast-1")
}

func TestMissingKeysAreNamed(t *testing.T) {
	testkit.StartS3(t).Use() // which forbids asking the metadata service
	for _, name := range []string{
		"AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY", "AWS_WEB_IDENTITY_TOKEN_FILE", "AWS_CONTAINER_CREDENTIALS_FULL_URI", "AWS_CONTAINER_CREDENTIALS_RELATIVE_URI",
	} {
		t.Setenv(name, "")
	}
	keysWereFound.Store(false)
	_, err := opened(t).List(t.Context(), "")
	expectFault(t, err, "no AWS credentials were found", "set AWS_ACCESS_KEY_ID")
}

func TestARefusalThatMayHideAMissingFile(t *testing.T) {
	var mayList atomic.Bool
	behindProxy(t, func(w http.ResponseWriter, r *http.Request, server http.Handler) {
		if r.Method == http.MethodPut || r.URL.Query().Has("list-type") && mayList.Load() {
			server.ServeHTTP(w, r)
			return
		}
		w.WriteHeader(http.StatusForbidden)
		fmt.Fprint(w, "<Error><Code>AccessDenied</Code></Error>")
	})
	ctx, s := t.Context(), opened(t)
	if err := PutBytes(ctx, s, "file.txt", nil); err != nil {
		t.Fatal(err)
	}
	_, err := Get(ctx, s, "file")
	expectFault(t, err, "s3:GetObject", "s3:ListBucket")

	mayList.Store(true)
	if _, err := Get(ctx, s, "file"); !errors.Is(err, ErrNotFound) {
		t.Errorf("a file that a listing shows to be missing: %v", err)
	}
	_, err = Get(ctx, s, "file.txt")
	expectFault(t, err, "s3:GetObject")
}
