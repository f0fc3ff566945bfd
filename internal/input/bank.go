package input

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	notABank        notice.Kind = "not_a_bank"
	writeBank       notice.Kind = "write_bank"
	unknownSize     notice.Kind = "unknown_size"
	addSize         notice.Kind = "add_size"
	bankContradicts notice.Kind = "bank_contradicts"
	keepOneForm     notice.Kind = "keep_one_form"
)

var (
	kilograms     = quantity{low: 0, high: 10_000, small: true, units: []string{"kg", "キロ"}}
	cylinderCount = quantity{low: 1, high: mostCylinders, small: true, whole: true, units: []string{"本"}}
	countOrNone   = quantity{low: 0, high: mostCylinders, small: true, whole: true, units: []string{"本"}}
)

// mostCylinders is more than any site has in one bank.
const mostCylinders = 500

var (
	// lotForm matches 50x2, 50kg×2本, 50kg 2本, and 50kg, which is one cylinder.
	lotForm = regexp.MustCompile(`^(\d{1,5}(?:[.,]\d{1,3})?) ?(?:(?:kg|キロ)? ?[x×*✕] ?(\d{1,3}) ?本?|(?:kg|キロ) ?(?:(\d{1,3}) ?本)?)?$`)
	// lotSeparator stands between the sizes of a bank.
	lotSeparator = regexp.MustCompile(`[+;、]`)
)

// parseLots reads a bank such as 50x1+20x1. Its lots have only Kg and Count.
func parseLots(v cell.Value) (bank retailer.Bank, ok bool) {
	for _, part := range lotSeparator.Split(strings.ToLower(cell.Narrow(v.ID())), mostCylinders) {
		m := lotForm.FindStringSubmatch(strings.TrimSpace(part))
		if m == nil {
			return nil, false
		}
		// The form admits nothing but numbers.
		kg, _ := strconv.ParseFloat(strings.Replace(m[1], ",", ".", 1), 64)
		count, _ := strconv.Atoi(cmp.Or(m[2], m[3], "1"))
		if kg == 0 || count == 0 {
			return nil, false
		}
		at, found := slices.BinarySearchFunc(bank, kg, func(lot retailer.Lot, kg float64) int { return cmp.Compare(kg, lot.Kg) })
		if !found {
			bank = slices.Insert(bank, at, retailer.Lot{Kg: kg})
		}
		bank[at].Count += count
	}
	return bank, bank.Count() <= mostCylinders
}

// bankColumn returns the column in which the row writes out a whole bank, if it does.
// A size alone is no bank where the number stands beside it.
func bankColumn(w *row) (schema.Column, bool) {
	counts := func(c schema.Column) bool { return strings.ContainsAny(cell.Narrow(w.cell(c).Text), "xX×*✕+本") }
	if v := w.cell(schema.Bank); !v.Missing() {
		_, readable := parseLots(v)
		sizeAlone := readable && !counts(schema.Bank)
		if !sizeAlone || w.cell(schema.Cylinders).Missing() {
			return schema.Bank, true
		}
	}
	return schema.CylinderKg, counts(schema.CylinderKg)
}

// parseBank reads the cylinders that a customer's next visit brings, in either form.
func (r *reader) parseBank(w *row, c *customer) {
	reserve, _ := w.number(schema.ReserveCylinders, &countOrNone)
	c.ReserveCylinders = int(reserve)
	bank, column := customerBank(w, c.depot)
	if len(bank) == 0 {
		return
	}
	for i, lot := range bank {
		size, known := r.cylinderSize(lot.Kg)
		if !known {
			w.reject(column, unknownSize.With(nil), r.knownSizes())
			return
		}
		bank[i].GrossKg, bank[i].Large = size.GrossKg, size.Size == "large"
	}
	c.SetBank(bank)
}

// customerBank returns a customer's bank, or nil after a fault, and the column that gives its sizes.
// Where a row has both forms and they differ, a mixed bank counts, or else the one with less gas.
func customerBank(w *row, depot int) (retailer.Bank, schema.Column) {
	column, written := bankColumn(w)
	if !written {
		return plainBank(w), schema.CylinderKg
	}
	bank, readable := parseLots(w.cell(column))
	bothForms := column == schema.Bank && !w.cell(schema.CylinderKg).Missing() && !w.cell(schema.Cylinders).Missing()
	switch {
	case !readable && bothForms && w.leavesOut(column):
		return plainBank(w), schema.CylinderKg
	case !readable:
		w.reject(column, notABank.With(nil), writeBank.With(nil))
		return nil, column
	case !contradicts(w, bank):
		return bank, column
	}
	counted := column
	if bothForms && len(bank) == 1 {
		if plain := plainBank(w); plain.Kg() < bank.Kg() {
			bank, counted = plain, schema.CylinderKg
		}
	}
	w.doubt(depot, column, bankContradicts.With(nil), keepOneForm.With(notice.Fields{"bank": bank.String()}))
	return bank, counted
}

// plainBank returns the bank of cylinder_kg and cylinders. It is nil if there is no size.
func plainBank(w *row) retailer.Bank {
	w.require(schema.CylinderKg, schema.Cylinders)
	count, _ := w.number(schema.Cylinders, &cylinderCount)
	kg, ok := w.number(schema.CylinderKg, &kilograms)
	if !ok {
		return nil
	}
	return retailer.Bank{{Kg: kg, Count: int(count)}}
}

// contradicts reports whether cylinders or cylinder_kg, where filled in, say something other than the bank.
func contradicts(w *row, bank retailer.Bank) bool {
	count, counted := w.cell(schema.Cylinders).Number(cylinderCount.units...).Sure()
	kg, sized := w.cell(schema.CylinderKg).Number(kilograms.units...).Sure()
	otherCount := counted && count != float64(bank.Count())
	otherSize := sized && !slices.ContainsFunc(bank, func(lot retailer.Lot) bool { return lot.Kg == kg })
	return otherCount || otherSize
}

func (r *reader) cylinderSize(kg float64) (settings.Cylinder, bool) {
	i := slices.IndexFunc(r.set.Cylinders, func(size settings.Cylinder) bool { return size.Kg == kg })
	if i < 0 {
		return settings.Cylinder{}, false
	}
	return r.set.Cylinders[i], true
}

// knownSizes is the remedy for a size that the settings lack.
func (r *reader) knownSizes() notice.Notice {
	var sizes []string
	for _, size := range r.set.Cylinders {
		sizes = append(sizes, strconv.FormatFloat(size.Kg, 'f', -1, 64))
	}
	return addSize.With(notice.Fields{"sizes": strings.Join(sizes, ", ")})
}
