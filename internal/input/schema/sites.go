package schema

// The tables of sites and what happened at them. Visits is the completed driver
// sheet: replacements and readings in one.
var (
	Customers = &Table{Name: "customers", Required: []Column{CustomerID, Lat, Lon, CylinderKg, Cylinders},
		Optional: []Column{ReserveCylinders, Bank, Name, Address, Note, DepotID, ServiceMin, WindowStart, WindowEnd, ClosedDays, ActiveFrom, ActiveTo, DryDayPriceMin,
			Windows, Trucks, UsualTruck},
		Instead: map[Column]Column{CylinderKg: Bank, Cylinders: Bank, Lat: Address, Lon: Address}}
	Meters = &Table{Name: "meters", Required: []Column{MeterID, CustomerID, Kind}, Optional: []Column{Digits, Fitted, Removed},
		also: map[Column]string{CustomerID: "customer 顧客"}}
	Replacements = &Table{Name: "replacements", Required: []Column{CustomerID, Date}, Optional: []Column{Done, Time, CylinderKg, Cylinders, Bank, LeftKg, MeterID, IndexM3, TruckID},
		also: map[Column]string{Date: "交換日 容器交換日 交換年月日 配送日 replacement_date", CylinderKg: "容量kg", CustomerID: "customer 顧客"}}
	Visits = &Table{Name: "visits", Required: []Column{Date, CustomerID, MeterID, IndexM3, Done}, Optional: []Column{NewIndexM3, Time, CylinderKg, Cylinders, Bank, LeftKg, TruckID},
		also: map[Column]string{Date: "配送日 交換日", CylinderKg: "容量kg"}}
	Sightings = &Table{Name: "sightings", Required: []Column{CustomerID, Date, Seen}, Optional: []Column{Until},
		also: map[Column]string{Date: "確認日 受付日 連絡日", CustomerID: "customer 顧客", Until: "不在終了日"}}
)

// Tables lists every table.
var Tables = []*Table{Customers, Meters, Readings, Replacements, Visits, Sightings, Weather, Closures, Overrides, Places, Truth}
