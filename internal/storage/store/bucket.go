package store

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/config"
	"github.com/aws/aws-sdk-go-v2/service/s3"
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
	patience, err := readPatience()
	if err != nil {
		return nil, err
	}
	cfg, err := config.LoadDefaultConfig(ctx, config.WithLogger(logging.Nop{}))
	if err != nil {
		return nil, fault.Newf("the AWS settings cannot be used: %v; check AWS_PROFILE and the files in ~/.aws", err)
	}
	if cfg.Region == "" {
		cfg.Region = "us-east-1"
	}
	client := s3.NewFromConfig(cfg, func(o *s3.Options) {
		o.HTTPClient = watchful{o.HTTPClient, patience}
		o.Credentials = keySource{o.Credentials, patience}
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
	if codeOf(err) == accessDenied && b.lacks(ctx, key) {
		err = ErrNotFound
	}
	if err != nil {
		return nil, b.explain(reading, key, err)
	}
	defer func() { _ = out.Body.Close() }()
	file, err := spool(out.Body, aws.ToInt64(out.ContentLength))
	return file, b.explain(reading, key, err)
}

// lacks reports whether a listing shows that a key holds nothing. AWS refuses to
// read a missing file for one whose right to list is limited to a prefix.
func (b bucket) lacks(ctx context.Context, key string) bool {
	found, err := b.client.ListObjectsV2(ctx, &s3.ListObjectsV2Input{Bucket: &b.name, Prefix: b.object(key), MaxKeys: aws.Int32(1)})
	return err == nil && (len(found.Contents) == 0 || aws.ToString(found.Contents[0].Key) != *b.object(key))
}

func (b bucket) Put(ctx context.Context, key string, body io.ReadSeeker) error {
	if err := checkKey(key); err != nil {
		return err
	}
	in := &s3.PutObjectInput{Bucket: &b.name, Key: b.object(key), Body: body}
	if path.Ext(key) == ".html" { // so that a browser shows the report rather than saving it
		in.ContentType = aws.String("text/html; charset=utf-8")
		in.CacheControl = aws.String("no-cache") // a page at a fixed address changes with every plan
	}
	_, err := b.client.PutObject(ctx, in)
	return b.explain(writing, key, err)
}

func (b bucket) List(ctx context.Context, folder string) ([]Entry, error) {
	prefix := b.folderPrefix(folder)
	var entries []Entry
	pages := s3.NewListObjectsV2Paginator(b.client, &s3.ListObjectsV2Input{Bucket: &b.name, Prefix: &prefix, Delimiter: aws.String("/")})
	for pages.HasMorePages() {
		page, err := pages.NextPage(ctx)
		if err != nil {
			return nil, b.explain(listing, folder, err)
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
			return b.explain(listing, folder, err)
		}
		for _, o := range page.Contents {
			if _, err := b.client.DeleteObject(ctx, &s3.DeleteObjectInput{Bucket: &b.name, Key: o.Key}); err != nil {
				return b.explain(deleting, folder, err)
			}
		}
	}
	return nil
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
