// Package input reads a retailer's tables and settings, checks them, and hands
// them out one depot at a time.
//
// What leaves a table's meaning in doubt is an error. One doubtful customer or
// meter is a warning, and the rest is still planned.
//
// A file passes through the packages charset, table, wide and cell, which know
// nothing of a retailer's data, and schema, which names its columns. The files
// of this package, by job:
//
//   - Ways in: input.go, settings.go, describe.go (validate), readfrom.go and init.go. reader.go has the order of the steps.
//   - Finding the tables: files.go, tablefiles.go, deskrows.go, header.go and unread.go.
//   - Reading a row: scan.go, row*.go, sparecells.go, notation.go, units.go and directory.go. Faults go to logbook.go.
//   - Reading side by side: ahead.go opens files, blocks.go parses their parts, and blockrows.go judges those rows.
//   - The tables: customers.go with bank.go, hours.go, places.go, trucks.go and yards.go; meters.go; readings.go;
//     replacements.go with swaps.go; events.go (overrides); sightings.go; weather.go; closures*.go.
//     fardates.go looks at the dates of all.
//   - Planning in spite of faults: setaside*.go and rescue.go for rows, judge.go and repair.go for files and
//     tables, and keep.go for the next night. advice.go says whether that would help.
//
// Readings wait in package spool. Package parsed keeps them for the next night, and
// package lastgood keeps the copies to fall back on.
package input
