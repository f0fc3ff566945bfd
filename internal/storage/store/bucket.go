package store

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/config"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/smithy-go"
	"github.com/aws/smithy-go/logging"

	"github.com/lpgplan/lpgplan/internal/model/fault"
)

// largestInMemory is the size above which an object is read through a temporary file.
const largestInMemory = 32 << 20

// bucket is a Store under a prefix of an S3 bucket.
type bucket struct {
	client *s3.Client
	name   string
	prefix string
}

func openBucket(ctx context.Context, location string) (Store, error) {
	name, prefix, _ := strings.Cut(location, "/")
	if name == "" || strings.ContainsAny(name, "@: ") {
		return nil, fault.Newf("an S3 location is s3://bucket/prefix, with keys in the standard AWS settings")
	}
	cfg, err := config.LoadDefaultConfig(ctx, config.WithLogger(logging.Nop{}))
	if err != nil {
		return nil, fmt.Errorf("reading the AWS settings: %w", err)
	}
	if cfg.Region == "" {
		cfg.Region = "us-east-1"
	}
	client := s3.NewFromConfig(cfg, func(o *s3.Options) {
		if o.BaseEndpoint != nil { // other S3 servers differ on host names and checksums
			o.UsePathStyle = true
			o.RequestChecksumCalculation = aws.RequestChecksumCalculationWhenRequired
			o.ResponseChecksumValidation = aws.ResponseChecksumValidationWhenRequired
		}
	})
	return bucket{client, name, strings.Trim(prefix, "/")}, nil
}

func (b bucket) URL(key string) string { return "s3://" + path.Join(b.name, b.prefix, key) }

func (b bucket) object(key string) *string { return aws.String(path.Join(b.prefix, key)) }

// folderPrefix ends in a slash, so that "plan" does not match "plans".
func (b bucket) folderPrefix(folder string) string {
	return strings.TrimPrefix(path.Join(b.prefix, folder)+"/", "/")
}

func (b bucket) Open(ctx context.Context, key string) (File, error) {
	if err := checkKey(key); err != nil {
		return nil, err
	}
	out, err := b.client.GetObject(ctx, &s3.GetObjectInput{Bucket: &b.name, Key: b.object(key)})
	if err != nil {
		return nil, b.explain("reading", key, err)
	}
	defer func() { _ = out.Body.Close() }()
	file, err := spool(out.Body, aws.ToInt64(out.ContentLength))
	return file, b.explain("reading", key, err)
}

func (b bucket) Put(ctx context.Context, key string, body io.ReadSeeker) error {
	if err := checkKey(key); err != nil {
		return err
	}
	in := &s3.PutObjectInput{Bucket: &b.name, Key: b.object(key), Body: body}
	if path.Ext(key) == ".html" { // so that a browser shows the report rather than saving it
		in.ContentType = aws.String("text/html; charset=utf-8")
	}
	_, err := b.client.PutObject(ctx, in)
	return b.explain("writing", key, err)
}

func (b bucket) List(ctx context.Context, folder string) ([]Entry, error) {
	prefix := b.folderPrefix(folder)
	var entries []Entry
	pages := s3.NewListObjectsV2Paginator(b.client, &s3.ListObjectsV2Input{Bucket: &b.name, Prefix: &prefix, Delimiter: aws.String("/")})
	for pages.HasMorePages() {
		page, err := pages.NextPage(ctx)
		if err != nil {
			return nil, b.explain("listing", folder, err)
		}
		for _, p := range page.CommonPrefixes {
			entries = append(entries, Entry{Name: path.Base(aws.ToString(p.Prefix)), Folder: true})
		}
		for _, o := range page.Contents {
			if name := strings.TrimPrefix(aws.ToString(o.Key), prefix); name != "" {
				entries = append(entries, Entry{Name: name, Size: aws.ToInt64(o.Size)})
			}
		}
	}
	slices.SortFunc(entries, func(x, y Entry) int { return strings.Compare(x.Name, y.Name) })
	return entries, nil
}

func (b bucket) Remove(ctx context.Context, folder string) error {
	if err := checkKey(folder); err != nil {
		return err
	}
	pages := s3.NewListObjectsV2Paginator(b.client, &s3.ListObjectsV2Input{Bucket: &b.name, Prefix: aws.String(b.folderPrefix(folder))})
	for pages.HasMorePages() {
		page, err := pages.NextPage(ctx)
		if err != nil {
			return b.explain("listing", folder, err)
		}
		for _, o := range page.Contents {
			if _, err := b.client.DeleteObject(ctx, &s3.DeleteObjectInput{Bucket: &b.name, Key: o.Key}); err != nil {
				return b.explain("deleting in", folder, err)
			}
		}
	}
	return nil
}

// explain names the object and the remedy. A refusal is told by its code
// alone, because servers echo the access key in the message.
func (b bucket) explain(doing, key string, err error) error {
	if err == nil {
		return nil
	}
	var refusal smithy.APIError
	if !errors.As(err, &refusal) {
		return fmt.Errorf("%s %s: %w", doing, b.URL(key), err)
	}
	switch code := refusal.ErrorCode(); code {
	case "NoSuchKey", "NotFound":
		return fmt.Errorf("%s %s: %w", doing, b.URL(key), ErrNotFound)
	case "NoSuchBucket", "InvalidBucketName":
		return fault.Newf("%s %s: there is no such bucket; create it or correct the name", doing, b.URL(key))
	case "AccessDenied", "InvalidAccessKeyId", "SignatureDoesNotMatch":
		return fault.Newf("%s %s: the server says %s; check AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY and their rights", doing, b.URL(key), code)
	default:
		return fmt.Errorf("%s %s: the server says %s", doing, b.URL(key), code)
	}
}

type memoryFile struct{ *bytes.Reader }

func (memoryFile) Close() error { return nil }

// spool makes a download seekable.
func spool(body io.Reader, size int64) (File, error) {
	if size <= largestInMemory {
		data, err := io.ReadAll(body)
		return memoryFile{bytes.NewReader(data)}, err
	}
	temp, err := os.CreateTemp("", "lpgplan-download-")
	if err != nil {
		return nil, err
	}
	// Unlinked at once, the file goes with its handle even if the process is killed.
	if err = os.Remove(temp.Name()); err == nil {
		_, err = io.Copy(temp, body)
	}
	if err == nil {
		_, err = temp.Seek(0, io.SeekStart)
	}
	if err != nil {
		return nil, errors.Join(err, temp.Close())
	}
	return temp, nil
}
