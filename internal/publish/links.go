package publish

import (
	"context"
	"time"

	"github.com/lpgplan/lpgplan/internal/publish/driverlink"
	"github.com/lpgplan/lpgplan/internal/publish/report"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// DriverLinks returns the link of each truck of a day, for report.Day.Links.
func DriverLinks(ctx context.Context, links *driverlink.Links, day report.Day) (map[string]string, error) {
	byTruck := map[string]string{}
	for _, depot := range day.Depots {
		zone, err := time.LoadLocation(depot.Timezone)
		if err != nil {
			return nil, err
		}
		for _, truck := range depot.Trucks {
			if byTruck[truck.ID], err = links.URL(ctx, truck.ID, day.Plan.Date, zone); err != nil {
				return nil, err
			}
		}
	}
	return byTruck, nil
}

// linksFromEnv returns the links for the printed sheets, if the worker knows the desk's address and key.
// No failure here may cost the plan. The worker names a wrong address or key when it starts.
func linksFromEnv(ctx context.Context, out store.Store, day report.Day) (byTruck map[string]string) {
	if links, _ := driverlink.FromEnv(out); links != nil {
		byTruck, _ = DriverLinks(ctx, links, day)
	}
	return byTruck
}
