package report

import (
	"strings"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

func TestTheFillingPlantGetsEachDayAndTheSumsBySize(t *testing.T) {
	day := smallDay()
	day.Plan.Coming = nil
	for i := 1; i <= 10; i++ {
		day.Plan.Coming = append(day.Plan.Coming, plan.Workload{Date: tuesday.Add(i), Stops: 20, BySize: map[string]int{"50": 41},
			Range: plan.Spans{"50": {Expected: 41, Low: 33, High: 49}}, SoFar: plan.Spans{"50": {Expected: 41 * i, Low: 36 * i, High: 46 * i}}})
	}
	wantInOrder(t, visibleText(file(t, day, PageName)), "Coming days", "50 kg", "20 kg", "41", "33–49", "Next 5 working days", "205", "180–230", "Next 10 working days", "410")
	rows, err := openWorkbook(t, day).GetRows("Filling")
	if err != nil || len(rows) != 1+11*2 {
		t.Fatalf("%d rows, %v", len(rows), err)
	}
	wantRows(t, pick(rows[:6], "cylinder_kg", "expected", "low", "high", "sum_expected"), "50|6|6|6|", "20|2|2|2|", "50|41|33|49|41", "20|0|0|0|0", "50|41|33|49|82")
}

func TestAGuessedPositionIsSaidToBeOneAndGetsNoPin(t *testing.T) {
	day := smallDay()
	for i := range day.Customers {
		day.Customers[i].Placing.Exactness = retailer.InNeighbourhood
	}
	for _, name := range []string{PageName, CSVName} {
		text := string(file(t, day, name))
		if !strings.Contains(text, "Position approximate (neighbourhood)") || !strings.Contains(text, "map_action=map") || strings.Contains(text, "maps/search") {
			t.Errorf("%s takes the position for exact", name)
		}
	}
}
