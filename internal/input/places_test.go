package input

import (
	"fmt"
	"strings"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// byAddress has 007 with an address alone, and C with its own position.
func byAddress(address string) string {
	return "customer_id,address,lat,lon,cylinder_kg,cylinders\n007," + address + ",,,50,2\nB,,35.9,140,20,1\nC,南市浜町12-3,35.1,140,50,4\n"
}

func TestEachLayoutOfPlacesPlacesACustomer(t *testing.T) {
	for name, table := range map[string]string{
		"one column": "address,lat,lon\n北市緑ケ丘,35.8,140\n北市緑ケ丘二丁目,35.91,140.1\n合計,107.6,420.2\n",
		"three":      "city,town,koaza,lat,lon\n北市,緑ケ丘二丁目,,35.91,140.1\n北市,緑ケ丘,東,35.8,140\n",
		"national": "都道府県コード,都道府県名,都道府県名カナ,市区町村コード,市区町村名,市区町村名ローマ字,大字町丁目名,大字町丁目名カナ,小字・通称名,緯度,経度\n" +
			"01,北海道,ホッカイドウ,01101,北市,KITA SHI,緑ケ丘二丁目,ミドリガオカ 2,,43,141\n12,千葉県,チバケン,12212,北市,KITA SHI,緑ケ丘二丁目,ミドリガオカ 2,,35.91,140.1\n" +
			"12,千葉県,チバケン,12212,北市,KITA SHI,緑ケ丘三丁目,ミドリガオカ 3,,,\n",
	} {
		got := read(t, files{"customers.csv": byAddress("北市緑ヶ丘２－５－１"), "places.csv": table}, Options{})
		wantFaults(t, got.Warnings)
		if c := got.North.Customers[0]; c.ID != "007" || c.At != (geo.Point{Lat: 35.91, Lon: 140.1}) || c.Placing.Exactness != retailer.InNeighbourhood {
			t.Errorf("%s: %s is at %v, %+v", name, c.ID, c.At, c.Placing)
		}
	}
}

func TestACustomerIsPlacedBesideALaterOneAndGetsItsDepot(t *testing.T) {
	got := read(t, files{"customers.csv": byAddress("南市浜町12-9")}, Options{})
	want := retailer.Placing{Exactness: retailer.InNeighbourhood, Beside: "C", Match: "南市浜町12-3"}
	if c := got.South.Customers[0]; c.ID != "007" || c.At != got.South.Customers[1].At || c.Placing != want {
		t.Errorf("%s is at %v, %+v", c.ID, c.At, c.Placing)
	}
	if a, b := &got.South.Customers[0], &got.South.Customers[1]; retailer.WithinWalk(a, b, 100) || !retailer.WithinWalk(b, b, 100) {
		t.Error("parking is shared with a guessed position, or not with a given one")
	}
	var said strings.Builder
	if err := Describe(t.Context(), &said, folder(t, files{"customers.csv": byAddress("南市山町1")}), ""); err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{"1 customer (1 to the town)", `customer "C": "南市浜町12-3"`, "may be kilometres"} {
		if !strings.Contains(said.String(), text) {
			t.Errorf("validate lacks %q:\n%s", text, &said)
		}
	}
}

func TestAnAddressThatCannotBePlacedIsABadRow(t *testing.T) {
	lost := files{"customers.csv": byAddress("西市西町1")}
	wantErrors(t, lost, "matches neither a row of the places table")
	wantErrors(t, files{"customers.csv": byAddress("")}, "lat", "lon")
	wantErrors(t, files{"customers.csv": byAddress("本町1"), "places.csv": "address,lat,lon\n東市本町,35.9,140\n西市本町,35.8,140\n"}, "it may be 東市本町; 西市本町")
	wantErrors(t, files{"customers.csv": "customer_id,address,Y,X,cylinder_kg,cylinders\n007,北市,35,140,50,2\n"}, "{lat: HEADER}", "{lon: HEADER}")

	source := must(open(t, folder(t, lost), Options{SkipBadRows: true}))
	for _, depot := range []string{"north", "south"} { // nothing says whose it is
		if aside := source.SetAsideFor(depot); len(aside) == 1 && aside[0].CustomerID == "007" && aside[0].Unplanned {
			return
		}
	}
	t.Error("no depot names the customer as left out")
}

// BenchmarkNationalPlaces reads 280,000 places, of which a fifth are within reach, and places a customer.
func BenchmarkNationalPlaces(b *testing.B) {
	var table strings.Builder
	table.WriteString("都道府県名,市区町村名,大字町丁目名,緯度,経度\n")
	for i := range 280_000 {
		fmt.Fprintf(&table, "千葉県,%c川市,%c原%d丁目,%.6f,140\n", '伊'+rune(i/200), '伊'+rune(i%50), 1+i%200/50, 35.9+float64(i)/40_000)
	}
	data := folder(b, files{"customers.csv": byAddress("伊川市伊原2-5-1"), "places.csv": table.String()})
	for b.Loop() {
		must(open(b, data, Options{}))
	}
}

func TestCustomersNeedNoColumnsForTheirPosition(t *testing.T) {
	changes := files{
		"customers.csv": "customer_id,address,cylinder_kg,cylinders\n007,北市本町1,50,2\nB,北市本町2,20,1\nC,南市浜町3,50,4\n",
		"places.csv":    "address,lat,lon\n北市本町,35.9,140\n南市浜町,35.1,140\n",
	}
	for _, opt := range []Options{{}, {SkipBadRows: true, Keep: true}} {
		got := read(t, changes, opt)
		wantFaults(t, got.Warnings)
		wantSame(t, geo.Point{Lat: 35.9, Lon: 140}, got.North.Customers[1].At)
		wantSame(t, geo.Point{Lat: 35.1, Lon: 140}, got.South.Customers[0].At)
	}
}

func TestADoubtfulAddressIsToldToTheDepotThatServesIt(t *testing.T) {
	source := must(open(t, folder(t, files{
		"customers/a.csv": "customer_id,address,cylinder_kg,cylinders,trucks\nB,北市西町1,20,1,t2\n",
		"places.csv":      "address,lat,lon\n北市本町,35.9,140\n",
	}), Options{}))
	wantFaults(t, source.WarningsFor("north"))
	wantFaults(t, source.WarningsFor("south"), "北市西町1")
}

func TestALongPlaceKeepsItsTown(t *testing.T) {
	long := "Flat 2, 12 " + strings.Repeat("Great ", 12) + "North Road, "
	got := read(t, files{
		"customers.csv": byAddress(`"` + long + `Exmouth"`),
		"places.csv":    "address,lat,lon\n\"" + long + "Exmouth\",35.91,140\n\"" + long + "Exeter\",35.8,140\n",
	}, Options{})
	wantSame(t, geo.Point{Lat: 35.91, Lon: 140}, got.North.Customers[0].At)
}
