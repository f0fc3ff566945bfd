// Package report turns a day's plan into what people use: a page for the
// dispatcher with a sheet for each driver, and the stops as XLSX, CSV and GeoJSON.
package report

import (
	"fmt"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

// The names of the files.
const (
	PageName     = "report.html"
	WorkbookName = "plan.xlsx"
	CSVName      = "stops.csv"
	GeoJSONName  = "plan.geojson"
)

// Day is a plan with what is needed to explain it.
type Day struct {
	Plan      plan.Plan
	Depots    []retailer.Depot
	Customers []retailer.Customer
	Meters    []Meter
	Statuses  []plan.Status // in the order of Customers
	Language  string        // "en" or "ja"; empty is "en"
	Credits   []Credit
	// Links open a truck's day on a phone, and stand on its sheet as a QR code. They are not stored with the day.
	Links map[string]string `parquet:"-"`
}

// Credit names a source of the roads, which must stand beside the map.
type Credit struct{ Text, URL string }

// Meter is a meter that a driver can read at a stop.
type Meter struct {
	ID         string
	CustomerID string
	Smart      bool
	// Dial and PeakDailyM3 tell an index that cannot be right.
	Dial        retailer.Dial
	PeakDailyM3 float64
}

// File is one file of the report.
type File struct {
	Name string
	Data []byte
}

// Files returns the report of a day. The same day gives the same bytes.
func Files(day Day) ([]File, error) {
	language, err := words.Parse(day.Language)
	if err != nil {
		return nil, err
	}
	if len(day.Statuses) != len(day.Customers) {
		return nil, fmt.Errorf("the report got %d statuses for %d customers", len(day.Statuses), len(day.Customers))
	}
	v := newView(day)
	var files []File
	for _, format := range []struct {
		name  string
		write func(*view, words.Language) ([]byte, error)
	}{{PageName, page}, {WorkbookName, workbook}, {CSVName, stopsCSV}, {GeoJSONName, geoJSON}} {
		data, err := format.write(v, language)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", format.name, err)
		}
		files = append(files, File{format.name, data})
	}
	return files, nil
}
