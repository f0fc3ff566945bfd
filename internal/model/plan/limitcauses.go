package plan

// The causes that come from a limit on trucks.
const (
	CauseTrucks   Cause = "trucks"    // none of the trucks that may come can make the visit
	CausePinned   Cause = "pinned"    // the truck that an override names cannot make it
	CauseTruckOff Cause = "truck_off" // the trucks' closures for a part of the day leave no time
)
