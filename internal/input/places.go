package input

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/address"
	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	addressNotFound   notice.Kind = "address_not_found"
	givePosition      notice.Kind = "address_give_position"
	addressAmbiguous  notice.Kind = "address_ambiguous"
	writeTown         notice.Kind = "address_write_town"
	addressTownAlone  notice.Kind = "address_town_alone"
	addressPartlyRead notice.Kind = "address_partly_read"
	checkAddress      notice.Kind = "address_check"
)

// places is what a customer with an address alone is placed by.
type places struct {
	reader *reader
	// rows are those of the places table within farKm of a depot: a national file has few of them.
	rows      []address.Known
	gazetteer *address.Gazetteer // made for the first customer that needs it
}

// read passes over a row with no position, of which published files have some.
func (p *places) read(ctx context.Context) error {
	r := p.reader
	return r.scan(ctx, schema.Places, func(w *row) error {
		name := placeName(w)
		if lacksPosition(w) || cell.IsTotal(name) {
			return nil
		}
		w.require(schema.Lat, schema.Lon)
		if at := parsePlace(w); !w.bad && r.withinReach(at) {
			p.rows = append(p.rows, address.Known{Address: name, At: at})
		}
		return nil
	})
}

// placeName joins the columns of a place. An address that starts with the others is whole by itself.
func placeName(w *row) string {
	text := func(c schema.Column) string {
		if w.cell(c).Missing() {
			return ""
		}
		return fmt.Sprintf("%.*s", address.MaxBytes, w.cell(c).String()) // a copy, which keeps no more of the file
	}
	whole, city := text(schema.Address), text(schema.City)
	if whole != "" && strings.Contains(whole, city) {
		return whole
	}
	return address.Join(text(schema.Prefecture), city, text(schema.Town), text(schema.Koaza), whole)
}

func lacksPosition(w *row) bool { return w.cell(schema.Lat).Missing() && w.cell(schema.Lon).Missing() }

func (r *reader) withinReach(at geo.Point) bool {
	return geo.Km(r.source.depots[r.yards.nearest(at)].At, at) <= farKm
}

// place gives a customer the position in its row, or else that of its address.
// It returns what is doubtful about that, for the depot that will serve the customer.
func (p *places) place(w *row, c *customer) (doubt, remedy notice.Notice) {
	if !lacksPosition(w) || w.cell(schema.Address).Missing() {
		w.require(schema.Lat, schema.Lon)
		c.At = parsePlace(w)
		return doubt, remedy
	}
	if p.gazetteer == nil {
		p.gazetteer, w.style.failure = p.newGazetteer(w.ctx)
	}
	found := p.gazetteer.Find(c.Address)
	c.At, c.Placing = found.At, found.Placing
	fields := notice.Fields{"customer": c.ID, "match": found.Match}
	switch {
	case len(found.Rivals) > 0:
		const mostNamed = 3
		fields["rivals"] = strings.Join(firstFew(found.Rivals, mostNamed), "; ")
		w.reject(schema.Address, addressAmbiguous.With(nil), writeTown.With(fields))
	case !found.Found():
		w.reject(schema.Address, addressNotFound.With(notice.Fields{"km": notice.Int(farKm)}), givePosition.With(fields))
	case found.Exactness == retailer.InTown:
		return addressTownAlone.With(nil), checkAddress.With(fields)
	case found.CutsName:
		return addressPartlyRead.With(nil), checkAddress.With(fields)
	}
	return doubt, remedy
}

// newGazetteer files the places, and the customers that have a position of their own. It reads
// ahead through the customers' files with a reader of its own, so that their faults are told once.
func (p *places) newGazetteer(ctx context.Context) (*address.Gazetteer, error) {
	r := p.reader
	ahead := &tableFiles{Table: schema.Customers}
	for _, f := range r.tables[schema.Customers].files {
		again := &inputFile{Entry: f.Entry, copied: f.copied}
		if f.copied { // the record of any other is still being made, on another goroutine
			again.record = f.record
		}
		ahead.files = append(ahead.files, again)
	}
	neighbours := map[string]address.Known{}
	err := newReader(r.data, r.set, Options{LastGood: r.opt.LastGood}).scanFiles(ctx, ahead, func(w *row) error {
		id := w.idIfAny(schema.CustomerID)
		delete(neighbours, id) // a later row corrects an earlier one
		if w.cell(schema.Lat).Missing() || w.cell(schema.Lon).Missing() {
			return nil
		}
		if at := parsePlace(w); id != "" && !w.bad && r.withinReach(at) {
			neighbours[id] = address.Known{Address: w.text(schema.Address), At: at, CustomerID: id}
		}
		return nil
	})
	var depots []geo.Point
	for _, d := range r.source.depots {
		depots = append(depots, d.At)
	}
	return address.NewGazetteer(slices.AppendSeq(p.rows, maps.Values(neighbours)), depots), err
}

// positionColumnsLacked returns lat and lon as missing from a sheet of customers whose addresses cannot
// stand in for them: it has one of the two, or there is nothing to find an address in.
func (r *reader) positionColumnsLacked(t *tableFiles, layout schema.Layout) (missing [][]schema.Column) {
	if t.Table != schema.Customers || !layout.Has(schema.Address) {
		return nil
	}
	for _, c := range []schema.Column{schema.Lat, schema.Lon} {
		if !layout.Has(c) {
			missing = append(missing, []schema.Column{c})
		}
	}
	if len(missing) == 2 && (r.has(schema.Places) || r.tables[schema.Places].rows > 0 || len(t.files) > 1) {
		return nil
	}
	return missing
}

// describePlaced says how many customers were placed by their address and how exactly, and lists the least exact.
func (r *reader) describePlaced(w io.Writer) {
	const mostListed = 50
	placed := slices.DeleteFunc(slices.Clone(r.sortedCustomers), func(c *customer) bool { return !c.PlacedByAddress() })
	if len(placed) == 0 {
		return
	}
	slices.SortStableFunc(placed, func(a, b *customer) int { return cmp.Compare(b.Placing.Exactness, a.Placing.Exactness) })
	counts := map[retailer.Exactness]int{}
	for _, c := range placed {
		counts[c.Placing.Exactness]++
	}
	var parts []string
	for _, e := range slices.Sorted(maps.Keys(counts)) {
		parts = append(parts, fmt.Sprintf("%d to the %s", counts[e], e))
	}
	fmt.Fprintf(w, "\nPlaced by address alone, and so approximate: %s (%s)\n", count(len(placed), "customer"), strings.Join(parts, ", "))
	fmt.Fprintln(w, "Customer\tExact to the\tlat, lon\tTaken from")
	for _, c := range placed[:min(len(placed), mostListed)] {
		from := "places"
		if c.Placing.Beside != "" {
			from = fmt.Sprintf("customer %q", c.Placing.Beside)
		}
		fmt.Fprintf(w, "%q\t%s\t%.5f, %.5f\t%s: %q\n", c.ID, c.Placing.Exactness, c.At.Lat, c.At.Lon, from, c.Placing.Match)
	}
	if more := len(placed) - mostListed; more > 0 {
		fmt.Fprintf(w, "and %d more, none less exact\n", more)
	}
}
