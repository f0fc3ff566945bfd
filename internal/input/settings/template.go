package settings

import _ "embed" // for Template

// Template is a valid settings file with every key explained, for a newcomer to edit.
//
//go:embed template.yaml
var Template string
