package input

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/japanese"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/storage/columnar"
)

// exporter makes up exports of readings in many notations, with slips, and changes them from night to night.
type exporter struct {
	*rand.Rand
	asOf     civil.Date
	meters   []string // rows
	settings string
	exports  []*export
}

// export is one file.
type export struct {
	name, delimiter, lineEnd string
	header                   []string
	dateForm                 string
	decimals, width          int
	slipOneIn                int
	next                     civil.Date
	rows                     [][]string
}

var (
	exportedMeters = []string{"M1", "M2", "M3", "M4", "007", "12", "合計", "Ｍ5"}
	exportHeaders  = []string{
		"meter_id date index_m3", "meter_id date usage_m3", "meter_id date index_m3 usage_m3", "remark meter_id date index_m3 new_index_m3",
		"meter_id date time usage_m3", "meter_id date usage_m3 unit", "meter_id date days usage_m3", "date meter_id usage_kg",
	}
	slips = []string{"", "", "-", "n/a", "-3", "1e13", "99999999999999", "ERR", "1,234", "1.234", "1.234,5", "12 m3", "１２", "〃", "合計", "M9", "'007",
		"#REF!", "2024-13-01", "1924-11-01", "03/11/2024", "13/11/2024", "11/13/2024", "2024-11", `"a`, "\"b\nc\"", "x,y;z", "※ 単位 kg", "\xff", "\r"}
	inputSettings = []string{"", "", "m3_per_kg: 0.46\n", "timezone: Europe/Brussels\n", "input: {decimal_mark: comma}\n", "input: {decimal_mark: point, date_order: dmy}\n"}
)

func newExporter(seed uint64) *exporter {
	e := &exporter{Rand: rand.New(rand.NewPCG(seed, 0)), asOf: day("2024-11-10")}
	e.listMeters()
	e.addFile()
	e.addFile()
	return e
}

func oneOf[T any](e *exporter, choices ...T) T { return choices[e.IntN(len(choices))] }

func (e *exporter) listMeters() {
	e.meters = nil
	for i, id := range exportedMeters {
		if i < 2 || e.IntN(6) > 0 {
			e.meters = append(e.meters, id+","+oneOf(e, "007", "B", "C")+","+oneOf(e, "smart", "smart", "conventional"))
		}
	}
}

func (e *exporter) addFile() {
	x := &export{
		name:      fmt.Sprintf("readings/%d.%s", e.IntN(1000), oneOf(e, "csv", "csv", "csv", "csv", "csv", "txt", "parquet", "parquet", "xlsx")),
		delimiter: oneOf(e, ",", ",", ";", "\t"), lineEnd: oneOf(e, "\n", "\r\n"), header: strings.Fields(oneOf(e, exportHeaders...)),
		dateForm: oneOf(e, "2006-01-02", "2006-01-02", "2006/1/2", "02/01/2006", "2006-01-02T15:04:05Z", "2006年1月2日"),
		decimals: oneOf(e, 0, 1, 3, 3), width: oneOf(e, 0, 0, 7), slipOneIn: oneOf(e, 15, 100, 1<<30), next: day("2024-10-30").Add(e.IntN(10)),
	}
	e.exports = append(e.exports, x)
	for range 1 + e.IntN(14) {
		e.addDay(x)
	}
}

func (e *exporter) addDay(x *export) {
	for _, id := range exportedMeters {
		var row []string
		for _, column := range x.header {
			row = append(row, e.cell(x, column, id))
		}
		switch e.IntN(x.slipOneIn) {
		case 0, 1, 2:
			row[e.IntN(len(row))] = oneOf(e, slips...)
		case 3:
			row = oneOf(e, x.header, append(row, "5"), []string{"※ 単位 kg"}, []string{"合計", "", "", "5"}, nil)
		}
		x.rows = append(x.rows, row)
	}
	x.next++
}

func (e *exporter) cell(x *export, column, id string) string {
	switch column {
	case "meter_id":
		return id
	case "date":
		return x.next.Time().Format(x.dateForm)
	case "time":
		return oneOf(e, "", "6:00", "24:00")
	case "unit":
		return oneOf(e, "", "m3", "kg", "L", "pint")
	case "days":
		return oneOf(e, "", "1", "3")
	case "remark", "new_index_m3":
		return oneOf(e, "", "", "", "", "", "0", "-1")
	}
	figure := fmt.Sprintf("%0*.*f", x.width, x.decimals, e.Float64()*oneOf(e, 2.0, 2000))
	if x.delimiter == ";" {
		figure = strings.Replace(figure, ".", ",", 1)
	}
	return oneOf(e, figure, figure, figure, figure, figure, figure, "")
}

// change does what a day may do.
func (e *exporter) change() {
	e.asOf = e.asOf.Add(oneOf(e, 1, 1, 1, 0, -4))
	x := oneOf(e, e.exports...)
	switch row := x.rows[e.IntN(len(x.rows))]; e.IntN(8) {
	case 0:
		e.addFile()
	case 1:
		e.addDay(x)
	case 2: // a late correction that leaves the file's size as it was
		if len(row) > 0 {
			row[len(row)-1] = strings.NewReplacer("1", "2", "3", "4", "5", "6").Replace(row[len(row)-1])
		}
	case 3:
		x.rows = x.rows[len(x.rows)/8:]
	case 4:
		if len(e.exports) > 1 {
			e.exports = slices.DeleteFunc(e.exports, func(other *export) bool { return other == x })
		}
	case 5:
		e.listMeters()
	case 6:
		e.settings = oneOf(e, inputSettings...)
	case 7: // the same rows, with another meaning
		x.header = slices.Clone(x.header)
		x.header[len(x.header)-1] = oneOf(e, "index_m3", "usage_m3", "usage_kg", "")
	}
}

func (e *exporter) input() files {
	all := maps.Clone(tiny)
	all["lpgplan.yaml"] += e.settings
	all["meters.csv"] = "meter_id,customer_id,kind\n" + strings.Join(e.meters, "\n") + "\n"
	for _, x := range e.exports {
		all[x.name] = x.content()
	}
	return all
}

func (x *export) content() string {
	lines := slices.Concat([][]string{{"検針一覧"}, x.header}, x.rows)
	switch ending(x.name) {
	case ".parquet":
		return x.parquet()
	case ".xlsx":
		return workbookOf(lines)
	}
	var text strings.Builder
	for _, line := range lines {
		text.WriteString(strings.Join(line, x.delimiter) + x.lineEnd)
	}
	if legacy, err := japanese.ShiftJIS.NewEncoder().String(text.String()); err == nil && ending(x.name) == ".txt" {
		return legacy
	}
	return text.String()
}

// parquet has a row group for every twenty rows, and a row's last cell as its index.
func (x *export) parquet() string {
	type row struct {
		MeterID string `parquet:"meter_id"`
		Date    string
		IndexM3 *float64 `parquet:"index_m3"`
	}
	var file bytes.Buffer
	writer := must(columnar.NewWriter[row](&file))
	for group := range slices.Chunk(x.rows, 20) {
		rows := make([]row, len(group))
		for i, cells := range group {
			if len(cells) != len(x.header) {
				continue
			}
			rows[i] = row{MeterID: cells[slices.Index(x.header, "meter_id")], Date: cells[slices.Index(x.header, "date")]}
			if m3, err := strconv.ParseFloat(cells[len(cells)-1], 64); err == nil {
				rows[i].IndexM3 = &m3
			}
		}
		must(0, writer.Write(rows))
	}
	must(0, writer.Close())
	return file.String()
}

func workbookOf(lines [][]string) string {
	book := excelize.NewFile()
	for i, line := range lines {
		for k, text := range line {
			place := must(excelize.CoordinatesToCellName(k+1, i+1))
			must(0, book.SetCellDefault("Sheet1", place, strings.ToValidUTF8(text, "?")))
		}
	}
	content := must(book.WriteToBuffer()).String()
	return must(content, book.Close())
}
