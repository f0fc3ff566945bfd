package input

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"syscall"

	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

const (
	settingsUnreadable notice.Kind = "input_settings_unreadable"
	checkConfig        notice.Kind = "input_check_config"
	noSuchFile         notice.Kind = "input_no_such_file"
	permissionDenied   notice.Kind = "input_permission_denied"
	isAFolder          notice.Kind = "input_is_afolder"
)

// ReadSettings reads the settings at config, a path or an s3:// URL. With no
// config it reads lpgplan.yaml beside the tables.
func ReadSettings(ctx context.Context, data store.Store, config string) (settings.Settings, error) {
	set, _, err := ReadSettingsText(ctx, data, config)
	return set, err
}

// ReadSettingsText is ReadSettings, and also returns the file as it stands.
func ReadSettingsText(ctx context.Context, data store.Store, config string) (settings.Settings, []byte, error) {
	name := config
	if config == "" {
		name = data.URL(settings.FileName)
	}
	text, err := settingsText(ctx, data, config)
	if problem := unreadable(err); !problem.IsZero() {
		return settings.Settings{}, nil, fault.New(fault.Fault{File: name}.Saying(settingsUnreadable.With(nil).Quoting("why", problem), checkConfig.With(nil)))
	}
	if err != nil {
		return settings.Settings{}, nil, fmt.Errorf("reading the settings: %w", err)
	}
	set, err := settings.Parse(path.Base(name), text)
	return set, text, err
}

func settingsText(ctx context.Context, data store.Store, config string) ([]byte, error) {
	file, err := openSettings(ctx, data, config)
	if err != nil {
		return nil, err
	}
	text, err := io.ReadAll(io.LimitReader(file, settings.MaxBytes+1))
	return text, errors.Join(err, file.Close())
}

func openSettings(ctx context.Context, data store.Store, config string) (io.ReadCloser, error) {
	switch {
	case config == "":
		return openBeside(ctx, data)
	case !strings.Contains(config, "://"):
		return os.Open(config)
	}
	folder, name := path.Split(config)
	if name == "" {
		return nil, syscall.EISDIR
	}
	place, err := store.Open(ctx, folder)
	if err != nil {
		return nil, err
	}
	return place.Open(ctx, name)
}

// openBeside opens the settings beside the tables, under their own name or one that differs by a slip.
func openBeside(ctx context.Context, data store.Store) (io.ReadCloser, error) {
	file, err := data.Open(ctx, settings.FileName)
	if !errors.Is(err, store.ErrNotFound) {
		return file, err
	}
	entries, listErr := data.List(ctx, "")
	if i := slices.IndexFunc(entries, isSettings); i >= 0 {
		return data.Open(ctx, entries[i].Name)
	}
	return nil, cmp.Or(listErr, err)
}

func isSettings(e store.Entry) bool {
	return slices.Contains([]string{settings.FileName, "lpgplan.yml", settings.FileName + ".txt"}, strings.ToLower(e.Name))
}

// unreadable words an error that only the user can cure, and is zero for any other.
func unreadable(err error) notice.Notice {
	switch {
	case errors.Is(err, store.ErrNotFound), errors.Is(err, syscall.ENOTDIR), errors.Is(err, syscall.ELOOP):
		return noSuchFile.With(nil)
	case errors.Is(err, fs.ErrPermission):
		return permissionDenied.With(nil)
	case errors.Is(err, syscall.EISDIR):
		return isAFolder.With(nil)
	}
	return notice.Notice{}
}
