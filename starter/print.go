package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"text/tabwriter"
	"unicode"

	"golang.org/x/term"
)

// mostListed is how many trips, customers or warnings a summary spells out.
const mostListed = 12

func printJSON[T any](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

// printable keeps a user's text from steering the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// printTable aligns lines whose cells are parted by tabs.
func printTable(w io.Writer, lines []string) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, line := range lines {
		fmt.Fprintln(table, printable(line))
	}
	return table.Flush()
}

func appendSome[T any](lines []string, items []T, line func(T) string) []string {
	for i, item := range items {
		if i == mostListed {
			return append(lines, fmt.Sprintf("  and %d more", len(items)-i))
		}
		lines = append(lines, line(item))
	}
	return lines
}

func isTerminal(w io.Writer) bool {
	file, isFile := w.(*os.File)
	return isFile && term.IsTerminal(int(file.Fd()))
}
