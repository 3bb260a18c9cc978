// Package terminal lays text out for a terminal.
package terminal

import (
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/mattn/go-runewidth"
)

// Columns aligns the first columns, which hold text, left and the others
// right. Unlike text/tabwriter, it knows that some scripts are twice as wide.
func Columns(w io.Writer, textColumns int, rows [][]string) {
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for i := range row {
			row[i] = Printable(row[i])
			widths[i] = max(widths[i], runewidth.StringWidth(row[i]))
		}
	}
	for _, row := range rows {
		for i := range row {
			if i < textColumns {
				row[i] = runewidth.FillRight(row[i], widths[i])
			} else {
				row[i] = runewidth.FillLeft(row[i], widths[i])
			}
		}
		fmt.Fprintln(w, strings.TrimRight("  "+strings.Join(row, "  "), " "))
	}
}

// Printable keeps a user's text from steering the terminal. It also writes a minus
// sign as the hyphen that people search for.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		if r == '−' {
			return '-'
		}
		return r
	}, text)
}

// PrintableLines is Printable for a text whose line breaks are meant.
func PrintableLines(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = Printable(line)
	}
	return strings.Join(lines, "\n")
}

var plainMarks = strings.NewReplacer("−", "-", "’", "'", "“", `"`, "”", `"`, "\u00a0", " ")

// Plain writes a page's prose with the marks of a keyboard. It is not for a path or a command, which must stay as they are.
func Plain(prose string) string { return plainMarks.Replace(prose) }

// Topic writes a text beside its heading, within 100 columns.
func Topic(w io.Writer, topic, text string) {
	const topicWidth, textWidth = 11, 88
	fmt.Fprintf(w, "%-*s%s\n", topicWidth, topic, Wrap(Printable(Plain(text)), textWidth, "\n"+strings.Repeat(" ", topicWidth)))
}

// Wrap breaks a text at spaces into lines of at most width bytes.
func Wrap(text string, width int, lineBreak string) string {
	var lines []string
	for len(text) > width && strings.Contains(text[:width], " ") {
		cut := strings.LastIndexByte(text[:width], ' ')
		lines, text = append(lines, text[:cut]), text[cut+1:]
	}
	return strings.Join(append(lines, text), lineBreak)
}
