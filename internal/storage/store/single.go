package store

import (
	"context"
	"errors"
	"os"
	"path"

	"github.com/aws/aws-sdk-go-v2/service/s3"
)

// PutDurably stores data so that it outlasts a power cut. Put syncs a file's
// content, but not the folders that lead to it.
func PutDurably(ctx context.Context, s Store, key string, data []byte) error {
	local, isFolder := s.(folder)
	if !isFolder {
		return PutBytes(ctx, s, key, data)
	}
	changed := []string{path.Dir(key)} // the file's folder, and the parent of each that is yet to be made
	for dir := changed[0]; dir != "."; dir = path.Dir(dir) {
		if _, err := os.Stat(local.URL(dir)); errors.Is(err, ErrNotFound) {
			changed = append(changed, path.Dir(dir))
		}
	}
	if err := PutBytes(ctx, s, key, data); err != nil {
		return err
	}
	for _, dir := range changed {
		if opened, err := os.Open(local.URL(dir)); err == nil {
			_ = opened.Sync() // Windows and some network file systems cannot sync a folder
			_ = opened.Close()
		}
	}
	return nil
}

// RemoveFile deletes the file at key, if there is one.
func RemoveFile(ctx context.Context, s Store, key string) error {
	b, isBucket := s.(bucket)
	if !isBucket {
		return s.Remove(ctx, key)
	}
	if err := checkKey(key); err != nil {
		return err
	}
	_, err := b.client.DeleteObject(ctx, &s3.DeleteObjectInput{Bucket: &b.name, Key: b.object(key)})
	return b.explain(deleting, key, err)
}
