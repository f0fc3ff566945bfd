package input

import (
	"context"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/notice"
)

const (
	wouldStopCompany notice.Kind = "input_would_stop_company"
	headAsID         notice.Kind = "input_head_as_id"
	idEmpty          notice.Kind = "input_id_empty"
	fillInID         notice.Kind = "input_fill_in_id"
	lookupFailed     notice.Kind = "input_lookup_failed"
	whenPassedOver   notice.Kind = "input_when_passed_over"
	headAsUntil      notice.Kind = "input_head_as_until"
	noIDTakenAsAll   notice.Kind = "input_no_idtaken_as_all"
	remarkNamesOne   notice.Kind = "input_remark_names_one"
)

// A closure that names nobody stops the whole company. So a row with no ID is
// refused if anything else in it suggests that it is somebody's own.

var (
	// namesSomeone matches a header under which customers or trucks are likely to stand.
	namesSomeone = regexp.MustCompile(`cust|kunde|depot|拠点|営業所|client|account|truck|vehicle|lorry|driver|meter|客|需要家|得意先|消費者|氏名|店名|車|トラック|運転|メータ`)
	// namesNobody matches the header of a remark, a row's number or a part of its date.
	namesNobody = regexp.MustCompile(`^(no|番号|連番|index|year|month|day|days|年|月|日|年度|日数)$|note|remark|reason|comment|descr|holiday|week|備考|メモ|理由|名称|摘要|曜日|祝日`)
	everybody   = strings.Fields("all everyone company 全社 全体 全員 全車 全顧客")
	// code finds what may be IDs in a text, as in "C1;C2" or C1のみ休業.
	code = regexp.MustCompile(`[A-Za-z]*[-_]?\d[\w-]*`)
)

// otherCell is a filled cell in none of the table's columns.
type otherCell struct {
	header string
	cell.Value
}

func (w *row) otherCells() (others []otherCell) {
	for i, v := range w.Cells[w.known:] {
		if !v.Missing() {
			others = append(others, otherCell{w.read.header[w.others[i]], v})
		}
	}
	for _, text := range w.All[min(len(w.All), len(w.read.header)):] {
		if v := cell.Of(text); !v.Missing() {
			others = append(others, otherCell{Value: v})
		}
	}
	return others
}

func (w *row) atOther(other otherCell) fault.Fault {
	return fault.Fault{File: w.read.name, Row: w.Number, Column: other.header, Value: other.String()}
}

// requireNobody refuses a closure of the whole company that seems to be somebody's own.
func (w *row) requireNobody(others []otherCell, sites map[string]bool) {
	for _, c := range []schema.Column{schema.CustomerID, schema.TruckID} {
		if strings.HasPrefix(w.cell(c).Text, "#") {
			w.reject(c, lookupFailed.With(nil), fillIn.With(nil))
		} else if strings.EqualFold(w.cell(c).Text, "n/a") {
			w.doubt(allDepots, c, noIDTakenAsAll.With(nil), fillInID.With(nil))
		}
	}
	for i, other := range others {
		// pandas numbers the rows in a first column with no header.
		if rowNumber := i == 0 && w.read.header[0] == "" && isCount(other.Value); rowNumber || !w.isSomeones(other, sites) {
			continue
		}
		if w.has(schema.CustomerID) && (w.has(schema.TruckID) || namesSomeone.MatchString(cell.Key(other.header))) {
			w.rejectAt(w.atOther(other), idEmpty.With(nil), fillInID.With(nil))
		} else {
			w.rejectAt(w.atOther(other), wouldStopCompany.With(nil), headAsID.With(nil))
		}
		return
	}
}

func isCount(v cell.Value) bool { return strings.Trim(v.ID(), "0123456789") == "" }

// isSomeones reports whether a cell beside a closure with no ID seems to name a customer,
// truck or depot. It warns of one that only mentions some.
func (w *row) isSomeones(other otherCell, sites map[string]bool) bool {
	header, value := cell.Key(other.header), cell.Key(other.ID())
	isWhen := other.Dates(w.calendar()).Orders() != 0 || strings.Contains(other.String(), ":")
	onlyDepot := len(w.reader.set.Depots) == 1 && value == cell.Key(w.reader.set.Depots[0].ID)
	switch {
	case isWhen && !sites[value] && !isCount(other.Value), slices.Contains(everybody, value), onlyDepot:
		return false
	case namesSomeone.MatchString(header):
		return true
	case isCount(other.Value) && (namesNobody.MatchString(header) || w.has(schema.CustomerID)):
		return false
	case sites[value]:
		return true
	case isWhen, header == "id":
		return false
	}
	codes := code.FindAllString(cell.Narrow(other.ID()), -1)
	isList := strings.Trim(code.ReplaceAllString(cell.Narrow(other.ID()), ""), " ,;/、・") == "" && !namesNobody.MatchString(header)
	if isList {
		return slices.ContainsFunc(codes, func(id string) bool { return sites[cell.Key(id)] || sites[shapeOf(id)] })
	}
	// A remark may name a customer for any reason.
	if slices.ContainsFunc(codes, func(id string) bool { return sites[cell.Key(id)] && !isCount(cell.Of(id)) }) {
		w.reader.warnOf(w.table, w.atOther(other), remarkNamesOne.With(nil), fillInID.With(nil))
	}
	return false
}

// shapeOf is the same for IDs that differ only in their digits. It is no cell.Key.
func shapeOf(id string) string { return strings.TrimRight(cell.Key(id), "0123456789") + "#" }

// doubtOtherCells warns, once for a sheet, of a last day or a time of day under a header that is not known.
func (w *row) doubtOtherCells(others []otherCell) {
	if w.table.atDesk { // its rows say when they were entered
		return
	}
	for _, other := range others {
		if w.bad || w.told[whenPassedOver] {
			return
		}
		date, isDate := other.Dates(w.calendar()).In(cell.AnyOrder)
		first, _ := w.peekDate(w.dates(schema.Date))
		_, isClock := other.Clock()
		isLastDay := isDate && date > first && !w.has(schema.Until)
		isHour := isClock && (strings.ContainsAny(other.Text, ":時") || other.Kind == cell.TimeOfDay || other.Float > 0 && other.Float < 1)
		if isLastDay || isHour {
			w.told[whenPassedOver] = true
			remedy := headAsUntil
			if !isLastDay {
				remedy = headAsHours
			}
			w.reader.warnOf(w.table, w.atOther(other), whenPassedOver.With(nil), remedy.With(nil))
		}
	}
}

// siteNames returns, as cell.Key gives them, the IDs and names of all who can be closed by themselves.
func (r *reader) siteNames(ctx context.Context) (map[string]bool, error) {
	if !r.tables[schema.Customers].scanned { // the calendar is read alone
		customers, err := readRepairing(ctx, r.data, r.set, Options{SkipBadRows: true, Until: r.opt.Until, LastGood: r.opt.LastGood}, (*reader).readSites)
		if err == nil {
			return customers.siteNames(ctx)
		}
		if _, isFault := errors.AsType[*fault.Error](err); !isFault {
			return nil, err
		}
	}
	names := map[string]bool{}
	for id, c := range r.customers.byID {
		names[cell.Key(id)], names[shapeOf(id)] = true, true
		if c != nil {
			names[cell.Key(c.Name)] = true
		}
	}
	for _, t := range r.set.Trucks {
		names[cell.Key(t.ID)] = true
	}
	for _, d := range r.set.Depots {
		names[cell.Key(d.ID)] = len(r.set.Depots) > 1
	}
	delete(names, "")
	return names, nil
}

func (r *reader) readSites(ctx context.Context) error {
	return r.run(ctx, r.findTables, r.readCustomers)
}
