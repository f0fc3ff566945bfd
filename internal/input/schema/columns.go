// Package schema names the input's tables and columns, and recognises the
// headers under which retailers keep them.
package schema

import "strings"

// Column is a column of one or more tables.
type Column uint8

// The columns, and their number.
const (
	CustomerID Column = iota
	Lat
	Lon
	CylinderKg
	Cylinders
	ReserveCylinders
	Name
	Address
	Note
	DepotID
	ServiceMin
	WindowStart
	WindowEnd
	ClosedDays
	ActiveFrom
	ActiveTo
	DryDayPriceMin
	MeterID
	Kind
	Digits
	Date
	IndexM3
	UsageM3
	NewIndexM3
	Done
	TempC
	Issued
	TruckID
	Action
	Bank
	Fitted
	Removed
	LeftKg
	Time
	Seen
	Until
	From
	Days
	UnitName
	MaxTempC
	MinTempC
	Prefecture
	City
	Town
	Koaza
	Windows
	Trucks
	UsualTruck
	FromTime
	ToTime
	NumColumns
)

// headers has each column's own name, then the others that it goes by, best first.
var headers = [NumColumns]string{
	CustomerID:       "customer_id 顧客コード 顧客ID 顧客番号 顧客No 顧客CD お客様コード お客様番号 お客さま番号 需要家コード 需要家番号 消費者コード 得意先コード customer_code customer_no customer_number",
	Lat:              "lat latitude 緯度",
	Lon:              "lon longitude lng long 経度",
	CylinderKg:       "cylinder_kg 容器容量 容器サイズ 容器kg ボンベ容量 ボンベサイズ 容量",
	Cylinders:        "cylinders 交換本数 容器本数 ボンベ本数 本数",
	ReserveCylinders: "reserve_cylinders 予備本数 予備容器本数 予備側本数",
	Name:             "name customer_name 顧客名 氏名 お客様名 需要家名 名前",
	Address:          "address 住所 所在地",
	Note:             "note notes 備考 メモ",
	DepotID:          "depot_id depot 拠点コード 拠点ID 営業所コード 配送センターコード 拠点",
	ServiceMin:       "service_min 作業時間 作業分",
	WindowStart:      "window_start 時間帯開始 配送時間帯開始 指定時間開始 配送開始時刻 開始時刻 開始時間",
	WindowEnd:        "window_end 時間帯終了 配送時間帯終了 指定時間終了 配送終了時刻 終了時刻 終了時間",
	ClosedDays:       "closed_days 定休日 休業曜日 配送不可曜日",
	ActiveFrom:       "active_from 供給開始日 開栓日 契約開始日",
	ActiveTo:         "active_to 供給終了日 閉栓日 契約終了日 解約日",
	DryDayPriceMin:   "dry_day_price_min ガス切れコスト",
	MeterID:          "meter_id メーター番号 メーターID メーターコード メーターNo メータ番号 メータID メータコード メータNo 計器番号 meter_no meter_number",
	Kind:             "kind meter_kind meter_type メーター種別 メータ種別 メーター種類 メーター区分 種別 種類",
	Digits:           "digits 桁数 指針桁数",
	Date:             "date",
	IndexM3:          "index_m3 今回指針 指針(今回) current_index 指針 指針値 検針値 meter_index",
	UsageM3:          "usage_m3 使用量 日使用量 ガス使用量 usage daily_usage consumption 消費量 " + periodUsage,
	NewIndexM3:       "new_index_m3 新指針 取付指針 新メーター指針 new_index",
	Done:             "done 完了 交換済 交換済み 実施",
	TempC:            "temp_c 平均気温 日平均気温 気温 temperature temp temperature_2m_mean temperature_2m temperature_mean mean_temperature mean_temp temp_mean avg_temp tavg",
	Issued:           "issued 発表日 予報発表日 予報日",
	TruckID:          "truck_id 車両コード 車両ID 車両番号 トラックID 号車 車両 truck",
	Action:           "action 指示 区分 対応",
	Bank:             "bank 容器構成 設置容器",
	Fitted:           "fitted 取付日 設置日 メーター取付日",
	Removed:          "removed 取外日 取外し日 撤去日 メーター取外日",
	LeftKg:           "left_kg 残ガス量 残ガス 残量",
	Time:             "time 時刻 完了時刻 交換時刻",
	Seen:             "seen 状況 確認内容",
	Until:            "until 終了日 最終日 まで",
	From:             "from since period_start start_date previous_date 前回検針日 開始日 使用開始日 期間開始 使用期間開始",
	Days:             "days period_days 使用日数 日数",
	UnitName:         "unit units uom 単位",
	MaxTempC:         "temp_max_c 最高気温 日最高気温 temperature_2m_max max_temp temp_max tmax",
	MinTempC:         "temp_min_c 最低気温 日最低気温 temperature_2m_min min_temp temp_min tmin",
	Prefecture:       "prefecture pref 都道府県名 都道府県",
	City:             "city municipality 市区町村名 市区町村 市町村名 市町村",
	Town:             "town 大字町丁目名 大字町丁目 町丁目名 町丁目 町域名 町域 町名 大字",
	Koaza:            "koaza 小字・通称名 小字名 小字",
	Windows:          "windows time_windows delivery_windows 配送可能時間帯 配送可能時間 訪問可能時間帯 訪問可能時間 受入時間帯",
	Trucks:           "trucks allowed_trucks 配送可能車両 進入可能車両 訪問可能車両 車両制限",
	UsualTruck:       "usual_truck preferred_truck 担当車両 担当号車 通常車両",
	FromTime:         "from_time start_time time_from 開始時刻 開始時間 休業開始時刻",
	ToTime:           "to_time end_time time_to until_time 終了時刻 終了時間 休業終了時刻",
}

// periodUsage are the headers of a usage since the reading before.
const periodUsage = "monthly_usage weekly_usage period_usage 今回使用量 当月使用量 月間使用量 月使用量 期間使用量 週間使用量"

// String returns the column's own name.
func (c Column) String() string {
	name, _, _ := strings.Cut(headers[c], " ")
	return name
}
