package columnar

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

type series struct {
	Use      []retailer.Interval
	Readings []retailer.Reading
}

func randomSeries(rng *rand.Rand) (s series) {
	day := civil.NewDate(2024, 1, 1)
	for range rng.IntN(30) {
		figures := []float64{0, -1.5, 1e300, math.Inf(1), math.SmallestNonzeroFloat64, rng.NormFloat64(), 1234.5 + float64(rng.IntN(999))/1000 - 1234.5}
		m3, from := figures[rng.IntN(len(figures))], day.Add(rng.IntN(5)/4*(rng.IntN(60)-20))
		day = from.Add(1 + rng.IntN(5)/4*30)
		s.Use = append(s.Use, retailer.Interval{From: from, To: day, M3: m3})
		s.Readings = append(s.Readings, retailer.Reading{Date: from, Kind: retailer.ReadingKind(rng.IntN(9) / 7 * 2), M3: m3, Days: int16(rng.IntN(9) / 8 * 30)})
	}
	return s
}

func TestPackedSeriesAndThoseStoredAsListsComeBackExactly(t *testing.T) {
	type (
		interval retailer.Interval
		reading  retailer.Reading
		asLists  struct {
			Use      []interval
			Readings []reading
		}
	)
	rng := rand.New(rand.NewPCG(1, 2))
	want, lists := make([]series, 200), make([]asLists, 200)
	for i := range want {
		want[i] = randomSeries(rng)
		for k := range want[i].Use {
			lists[i].Use, lists[i].Readings = append(lists[i].Use, interval(want[i].Use[k])), append(lists[i].Readings, reading(want[i].Readings[k]))
		}
	}
	check := func(data []byte, err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		if got, err := Decode[series](data); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("the series came back otherwise: %v", err)
		}
	}
	check(Encode(want))
	check(Encode(lists))
}

func TestVarintsAreTheStandardLibrarys(t *testing.T) {
	for shift := range 64 {
		for _, n := range []int64{1<<shift - 1, 1 << shift, -1 << shift, -1<<shift - 1, 0x5a5a5a5a5a5a5a5a >> shift} {
			if got, want := appendVarint([]byte{7}, n), binary.AppendVarint([]byte{7}, n); !bytes.Equal(got, want) {
				t.Errorf("%d is %x, want %x", n, got, want)
			}
		}
	}
}
