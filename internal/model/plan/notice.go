package plan

// NoticeKind says what a Notice is about, for programs and translation.
type NoticeKind string

// The kinds of notice.
const (
	NoticeFallingIndex   NoticeKind = "falling_index"   // a reading was set aside
	NoticeImplausible    NoticeKind = "implausible"     // a reading was far too high, and set aside
	NoticeNoReadings     NoticeKind = "no_readings"     // use is taken from peers
	NoticeNoReplacement  NoticeKind = "no_replacement"  // stock is a cautious guess
	NoticeSilentMeter    NoticeKind = "silent_meter"    // a meter is long overdue
	NoticeLeak           NoticeKind = "leak"            // use jumped and stayed high
	NoticeStuckMeter     NoticeKind = "stuck_meter"     // no use where some is expected
	NoticeUnrecordedSwap NoticeKind = "unrecorded_swap" // more gas was used than the site held
)

// Notice is something doubtful about one customer or meter.
type Notice struct {
	Kind       NoticeKind `json:"kind"`
	CustomerID string     `json:"customer_id"`
	MeterID    string     `json:"meter_id,omitempty"`
	// Text is a whole sentence that names the customer or meter.
	Text string `json:"text"`
}
