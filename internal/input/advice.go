package input

import (
	"context"
	"errors"
	"slices"

	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

const (
	skipHint      notice.Kind = "input_skip_hint"
	skipRowsHint  notice.Kind = "input_skip_rows_hint"
	needsLastGood notice.Kind = "input_needs_last_good"
)

// Advise ends the faults of a strict reading with what --skip-bad-rows would do about them.
// With no last good input that depends on how much is left, so it reads the tables again to find out.
func Advise(ctx context.Context, err error, data store.Store, set settings.Settings, opt Options) error {
	bad, isFault := errors.AsType[*fault.Error](err)
	if !isFault || opt.SkipBadRows {
		return err
	}
	advice := skipHint
	if opt.LastGood == nil {
		source, again := Read(ctx, data, set, Options{Until: opt.Until, SkipBadRows: true})
		switch _, stillBad := errors.AsType[*fault.Error](again); {
		case stillBad:
			advice = needsLastGood
		case again != nil: // the storage has failed, and the faults stand without advice
			return err
		default:
			advice = skipRowsHint
			_ = source.Close()
		}
	}
	return &fault.Error{Faults: append(slices.Clone(bad.Faults), fault.Fault{}.Saying(advice.With(nil), notice.Notice{}))}
}
