package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"sync/atomic"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/smithy-go"
	smithyhttp "github.com/aws/smithy-go/transport/http"

	"github.com/lpgplan/lpgplan/internal/model/fault"
)

// action is something done to a bucket, and the right that it takes.
type action struct{ doing, right string }

var (
	reading  = action{"reading", "s3:GetObject on it, and s3:ListBucket on the bucket, without which a file that is merely missing is refused too"}
	writing  = action{"writing", "s3:PutObject on it"}
	listing  = action{"listing", "s3:ListBucket on the bucket"}
	deleting = action{"deleting in", "s3:DeleteObject on it"}
)

const accessDenied = "AccessDenied"

// explain names the object and the remedy. A refusal is told by its code
// alone, because servers echo the access key in the message.
func (b bucket) explain(a action, key string, err error) error {
	if err == nil {
		return nil
	}
	what := a.doing + " " + b.URL(key)
	if stalled, is := errors.AsType[stalledError](err); is {
		return fmt.Errorf("%s: %w; check the server, AWS_ENDPOINT_URL and the network, or allow longer in %s", what, stalled, PatienceVariable)
	}
	if missing, is := errors.AsType[noKeysError](err); is {
		if keysWereFound.Load() { // then whatever hands them out may only be away
			return fmt.Errorf("%s: %w", what, missing)
		}
		return fault.Newf("%s: %v", what, missing)
	}
	switch code := codeOf(err); code {
	case "":
		return fmt.Errorf("%s: %w", what, err)
	case "NoSuchKey", "NotFound":
		return fmt.Errorf("%s: %w", what, ErrNotFound)
	case "NoSuchBucket", "InvalidBucketName":
		return fault.Newf("%s: there is no such bucket; create it or correct the name", what)
	case "PermanentRedirect", "MovedPermanently", "AuthorizationHeaderMalformed", "IllegalLocationConstraintException", "InvalidRegion":
		return fault.Newf("%s: the bucket is not in the region %s (the server says %s); set AWS_REGION to %s",
			what, b.client.Options().Region, code, cmp.Or(regionIn(err), "the bucket's region"))
	case accessDenied, "Forbidden":
		return fault.Newf("%s: the server says %s; check AWS_ACCESS_KEY_ID and its rights: it needs %s", what, code, a.right)
	case "InvalidAccessKeyId", "SignatureDoesNotMatch":
		return fault.Newf("%s: the server says %s; check AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY", what, code)
	case "ExpiredToken", "InvalidToken":
		return fmt.Errorf("%s: the server says %s; renew AWS_SESSION_TOKEN, or sign in again", what, code)
	default:
		return fmt.Errorf("%s: the server says %s", what, code)
	}
}

// codeOf returns the code of a server's refusal, or "" for any other error.
func codeOf(err error) string {
	if refusal, is := errors.AsType[smithy.APIError](err); is {
		return refusal.ErrorCode()
	}
	return ""
}

var expectedRegion = regexp.MustCompile(`expecting ['"]([a-z0-9-]+)['"]`)

// regionIn returns the region that a refusal names as the right one, in a header or in its message.
func regionIn(err error) string {
	if reply, is := errors.AsType[*smithyhttp.ResponseError](err); is {
		if region := reply.Response.Header.Get("X-Amz-Bucket-Region"); region != "" {
			return region
		}
	}
	if match := expectedRegion.FindStringSubmatch(err.Error()); match != nil {
		return match[1]
	}
	return ""
}

// keysWereFound is set once this process has had keys.
var keysWereFound atomic.Bool

// keySource bounds the wait for keys, and tells their absence from other errors.
type keySource struct {
	next     aws.CredentialsProvider
	patience time.Duration
}

func (k keySource) Retrieve(ctx context.Context) (aws.Credentials, error) {
	limited, cancel := context.WithTimeout(ctx, k.patience)
	defer cancel()
	keys, err := k.next.Retrieve(limited)
	if err == nil {
		keysWereFound.Store(true)
	} else if ctx.Err() == nil {
		err = noKeysError{err.Error()}
	}
	return keys, err
}

type noKeysError struct{ cause string }

func (e noKeysError) Error() string {
	const remedy = "set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE, wherever the command and the workers run"
	// A cloud machine's role is the SDK's last resort, so its failure means only that nothing was set.
	if strings.Contains(e.cause, "IMDS") {
		return "no AWS credentials were found; " + remedy
	}
	return fmt.Sprintf("no AWS credentials could be had (%s); %s", e.cause, remedy)
}
