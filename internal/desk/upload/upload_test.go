package upload

import (
	"bytes"
	"errors"
	"io"
	"mime/multipart"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/lpgplan/lpgplan/internal/input"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// drop sends files that each hold "new".
func drop(tray *Tray, names ...string) (*Batch, error) {
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	for _, name := range names {
		must(io.WriteString(must(form.CreateFormFile("file", name)), "new"))
	}
	must(0, form.Close())
	return tray.Receive("office", multipart.NewReader(&body, form.Boundary()))
}

// contents lists a store's files as KEY=TEXT.
func contents(t *testing.T, s store.Store, folder string) (all []string) {
	for _, e := range must(s.List(t.Context(), folder)) {
		if key := strings.TrimPrefix(folder+"/"+e.Name, "/"); e.Folder {
			all = append(all, contents(t, s, key)...)
		} else {
			all = append(all, key+"="+string(must(store.Get(t.Context(), s, key))))
		}
	}
	return all
}

func TestAFileGoesWhereItsNameSaysAndLosesNothing(t *testing.T) {
	for _, c := range []struct{ present, dropped, code, want string }{
		{"readings.csv", "readings.csv", "", "readings/readings-@-1.csv=new readings.csv=old"},
		{"readings.csv", "readings.csv", "whole:readings", "_replaced/@/readings.csv=old readings.csv=new"},
		{"検針.csv", "検針データ_2024年11月19日.xlsx", "", "検針/検針データ_2024年11月19日-@-1.xlsx=new 検針.csv=old"},
		{"customers.parquet", "Customers (2).CSV", "", "_replaced/@/customers.parquet=old customers.csv=new"},
		{"顧客マスタ.csv", "customers-20241119.csv", "", "_replaced/@/顧客マスタ.csv=old 顧客マスタ.csv=new"},
		{"gas.xlsx", "gas.xlsx", "", "_replaced/@/gas.xlsx=old gas.xlsx=new"},
		{"meters.csv", "2024-11-19-main-plan.xlsx", "", "meters.csv=old visits/2024-11-19-main-plan-@-1.xlsx=new"},
		{"meters.csv", "tonight.csv", "", "meters.csv=old"},
		{"meters.csv", `..\..\_x/../../_.csv`, "readings", "meters.csv=old readings/readings-@-1.csv=new"},
		{"meters.csv", "tonight.csv", "../elsewhere", "meters.csv=old"},
		{"meters.csv", "tonight.csv", "truth", "meters.csv=old"},
	} {
		var tray Tray
		t.Cleanup(tray.Clear)
		data := must(store.Open(t.Context(), t.TempDir()))
		must(0, store.PutBytes(t.Context(), data, c.present, []byte("old")))
		trial := must(must(drop(&tray, c.dropped)).Try(t.Context(), data, settings.Settings{}, strings.Fields(c.code), time.Now()))
		shown := contents(t, trial, "")
		if before := contents(t, data, ""); !slices.Equal(before, []string{c.present + "=old"}) {
			t.Errorf("%s: before it is accepted the input holds %v", c.dropped, before)
		}
		must(0, trial.Accept(t.Context()))
		after := contents(t, data, "")
		if got := strings.ReplaceAll(strings.Join(after, " "), trial.stamp, "@"); got != c.want {
			t.Errorf("%s gave %s, want %s", c.dropped, got, c.want)
		}
		if after = slices.DeleteFunc(after, func(file string) bool { return strings.HasPrefix(file, replacedFolder) }); !slices.Equal(shown, after) {
			t.Errorf("%s: the trial showed %v, and the input became %v", c.dropped, shown, after)
		}
	}
}

func TestAddedRowsHideNoWorksheet(t *testing.T) {
	data, book := must(store.Open(t.Context(), t.TempDir())), excelize.NewFile()
	must(0, book.SetSheetName("Sheet1", "検針"))
	must(0, book.SetSheetRow("検針", "A1", &[]string{"meter_id", "date", "index_m3"}))
	must(0, book.SetSheetRow("検針", "A2", &[]string{"m1", "2024-11-01", "5"}))
	must(0, store.PutBytes(t.Context(), data, "gas.xlsx", must(book.WriteToBuffer()).Bytes()))
	must(0, store.PutBytes(t.Context(), data, "readings.csv", []byte("meter_id,date,index_m3\n"))) // as init leaves it
	must(0, store.PutBytes(t.Context(), data, settings.FileName, []byte(settings.Template)))
	var tray Tray
	defer tray.Clear()
	batch := must(drop(&tray, "readings.csv"))
	must(0, os.WriteFile(batch.Files[0].path, []byte("meter_id,date,index_m3\nm1,2024-11-19,9\n"), 0o600))
	var said strings.Builder
	_ = input.Describe(t.Context(), &said, must(batch.Try(t.Context(), data, settings.Settings{}, nil, time.Now())), "") // the other tables are missing
	if !strings.Contains(said.String(), "3 files, readings.csv to readings_data/") {
		t.Errorf("validate says:\n%s", &said)
	}
}

func TestWhatIsNoExportIsRefused(t *testing.T) {
	var tray Tray
	defer tray.Clear()
	for _, names := range [][]string{{}, {"lpgplan.yaml"}, {"readings.csv", "page.html"}, slices.Repeat([]string{"a.csv"}, mostFiles+1)} {
		_, err := drop(&tray, names...)
		if _, isFault := errors.AsType[*fault.Error](err); !isFault {
			t.Errorf("%v gave %v", names, err)
		}
	}
	twice := must(drop(&tray, "customers.csv", "customers (1).xlsx"))
	if _, err := twice.Try(t.Context(), must(store.Open(t.Context(), t.TempDir())), settings.Settings{}, nil, time.Now()); err == nil {
		t.Error("two files may both become the customers")
	}
}

func TestTheTrayKeepsFewBatchesEachForItsOwner(t *testing.T) {
	var tray Tray
	defer tray.Clear()
	first := must(drop(&tray, "a.csv"))
	if tray.Find("office", first.ID) != first || tray.Find("other", first.ID) != nil {
		t.Error("a batch must be found by its owner alone")
	}
	for range mostBatches {
		must(drop(&tray, "a.csv"))
	}
	if _, err := os.Stat(first.folder); err == nil || len(tray.batches) != mostBatches {
		t.Errorf("%d batches are kept, and the first one's folder gives %v", len(tray.batches), err)
	}
}
