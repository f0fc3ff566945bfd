package store

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"

	"github.com/lpgplan/lpgplan/internal/model/fault"
)

// PatienceVariable is the environment variable that says how long S3 may stay silent.
const PatienceVariable = "LPGPLAN_S3_TIMEOUT"

const (
	defaultPatience = 20 * time.Second
	// An upload counts as sent while its end may still lie in the system's
	// buffers, so it gets the time that those take to drain on a slow line.
	mostBufferedBytes     = 4 << 20
	slowestBytesPerSecond = 32 << 10
)

// ErrStalled is wrapped by the error for a request to S3 that made no progress.
var ErrStalled = errors.New("the S3 server went silent")

type stalledError struct{ waited time.Duration }

func (e stalledError) Error() string { return fmt.Sprintf("%v for %s", ErrStalled, e.waited) }
func (stalledError) Unwrap() error   { return ErrStalled }

// RetryableError stops the SDK from waiting twice more in silence. The step is tried again, and says so.
func (stalledError) RetryableError() bool { return false }

func readPatience() (time.Duration, error) {
	text := os.Getenv(PatienceVariable)
	if text == "" {
		return defaultPatience, nil
	}
	patience, err := time.ParseDuration(text)
	if err != nil || patience <= 0 {
		return 0, fault.Newf("%s is %q: write a length of time such as 20s or 2m", PatienceVariable, text)
	}
	return patience, nil
}

// watchful ends a request in which no byte has moved for a while. A transfer that moves may take any time.
type watchful struct {
	next     aws.HTTPClient
	patience time.Duration
}

func (w watchful) Do(request *http.Request) (*http.Response, error) {
	ctx, cancel := context.WithCancelCause(request.Context())
	alarm := time.AfterFunc(w.patience, func() { cancel(stalledError{w.patience}) })
	end := func() {
		alarm.Stop()
		cancel(nil)
	}
	explain := func(err error) error {
		if cause := context.Cause(ctx); err != nil && errors.Is(cause, ErrStalled) {
			return cause
		}
		return err
	}

	request = request.WithContext(ctx)
	if request.Body != nil && request.Body != http.NoBody {
		buffered := min(max(request.ContentLength, 0), mostBufferedBytes)
		draining := time.Duration(buffered) * time.Second / slowestBytesPerSecond
		request.Body = watchedBody{request.Body, func() { alarm.Reset(w.patience + draining) }, explain, func() {}}
	}
	response, err := w.next.Do(request)
	if err != nil {
		end()
		return nil, explain(err)
	}
	alarm.Reset(w.patience)
	response.Body = watchedBody{response.Body, func() { alarm.Reset(w.patience) }, explain, end}
	return response, nil
}

// watchedBody reports each read of a request's or a response's body.
type watchedBody struct {
	body    io.ReadCloser
	moved   func()
	explain func(error) error
	closed  func()
}

func (b watchedBody) Read(p []byte) (int, error) {
	n, err := b.body.Read(p)
	if n > 0 {
		b.moved()
	}
	return n, b.explain(err)
}

func (b watchedBody) Close() error {
	defer b.closed()
	return b.body.Close()
}
