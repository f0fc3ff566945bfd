package schema

// Places is a gazetteer, for customers with an address alone. Its address is
// in one column, or in several as in Geolonia's and the land ministry's files.
var Places = &Table{Name: "places", Required: []Column{Lat, Lon}, OneOf: []Column{Address, City, Town}, Optional: []Column{Prefecture, Koaza},
	also: map[Column]string{Address: "place 地名 street"}}
