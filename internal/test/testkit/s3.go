package testkit

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/s3"

	"github.com/lpgplan/lpgplan/internal/platform/tools"
)

const versitygw = "github.com/versity/versitygw/cmd/versitygw@v1.8.0"

// The keys of the test server, and its one bucket.
const (
	S3AccessKey = "TESTACCESSKEY0123456"
	S3SecretKey = "test-secret-key-that-must-never-be-printed"
	S3Bucket    = "gas"
	// S3LimitedKey has the same secret, and no rights but those given by Allow.
	S3LimitedKey = "TESTLIMITEDKEY012345"
)

// S3 is a versitygw server on loopback, which ends with the test.
type S3 struct {
	Address string
	Dir     string // holds a folder for each bucket

	t     testing.TB
	users string // the folder of its accounts
	stop  func()
}

// StartS3 starts a server with one empty bucket.
func StartS3(t testing.TB) *S3 {
	t.Helper()
	s := &S3{Address: Address(t), Dir: t.TempDir(), t: t, users: t.TempDir()}
	if err := os.Mkdir(filepath.Join(s.Dir, S3Bucket), 0o755); err != nil {
		t.Fatal(err)
	}
	account := fmt.Sprintf(`{"accessAccounts": {%q: {"access": %[1]q, "secret": %q, "role": "user"}}}`, S3LimitedKey, S3SecretKey)
	if err := os.WriteFile(filepath.Join(s.users, "users.json"), []byte(account), 0o600); err != nil {
		t.Fatal(err)
	}
	s.Start()
	t.Cleanup(s.Stop)
	return s
}

// Start brings the server back after Stop, at the same address.
func (s *S3) Start() {
	s.t.Helper()
	ctx, cancel := context.WithCancel(context.Background())
	cmd := tools.Command(ctx, s3Program(s.t), "--quiet", "--port", s.Address, "--access", S3AccessKey, "--secret", S3SecretKey, "--iam-dir", s.users, "posix", s.Dir)
	if err := cmd.Start(); err != nil {
		cancel()
		s.t.Fatal(err)
	}
	s.stop = func() { cancel(); _ = cmd.Wait() }
	waiting, done := context.WithTimeout(ctx, time.Minute)
	defer done()
	if err := tools.AwaitListener(waiting, s.Address); err != nil {
		s.t.Fatal(err)
	}
}

// Stop kills the server and keeps its files.
func (s *S3) Stop() { s.stop() }

// Allow sets the rights of S3LimitedKey: actions, each on a resource such as "gas" or "gas/out/*".
func (s *S3) Allow(rights ...[2]string) {
	s.t.Helper()
	var statements []string
	for _, right := range rights {
		const statement = `{"Effect": "Allow", "Principal": {"AWS": [%q]}, "Action": [%q], "Resource": ["arn:aws:s3:::%s"]}`
		statements = append(statements, fmt.Sprintf(statement, S3LimitedKey, right[0], right[1]))
	}
	owner := s3.New(s3.Options{
		Region: "us-east-1", BaseEndpoint: aws.String("http://" + s.Address), UsePathStyle: true,
		Credentials: aws.CredentialsProviderFunc(func(context.Context) (aws.Credentials, error) {
			return aws.Credentials{AccessKeyID: S3AccessKey, SecretAccessKey: S3SecretKey}, nil
		}),
	})
	policy := `{"Version": "2012-10-17", "Statement": [` + strings.Join(statements, ",") + `]}`
	if _, err := owner.PutBucketPolicy(s.t.Context(), &s3.PutBucketPolicyInput{Bucket: aws.String(S3Bucket), Policy: &policy}); err != nil {
		s.t.Fatal(err)
	}
}

// Env returns the AWS settings that lead to this server and nowhere else.
func (s *S3) Env() map[string]string {
	return map[string]string{
		"AWS_ENDPOINT_URL":            "http://" + s.Address,
		"AWS_ENDPOINT_URL_S3":         "http://" + s.Address,
		"AWS_ACCESS_KEY_ID":           S3AccessKey,
		"AWS_SECRET_ACCESS_KEY":       S3SecretKey,
		"AWS_SESSION_TOKEN":           "",
		"AWS_PROFILE":                 "",
		"AWS_REGION":                  "us-east-1",
		"AWS_EC2_METADATA_DISABLED":   "true",
		"LPGPLAN_S3_TIMEOUT":          "5m", // tests hold requests up on purpose, on a machine that may be busy
		"AWS_CONFIG_FILE":             os.DevNull,
		"AWS_SHARED_CREDENTIALS_FILE": os.DevNull,
	}
}

// Use sets Env in this process for the length of the test.
func (s *S3) Use() {
	for name, value := range s.Env() {
		s.t.Setenv(name, value)
	}
}

// s3Program finds versitygw, or builds it into the cache.
func s3Program(t testing.TB) string {
	t.Helper()
	if path, err := exec.LookPath("versitygw"); err == nil {
		return path
	}
	return GoProgram(t, versitygw)
}
