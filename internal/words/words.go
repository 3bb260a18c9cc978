// Package words writes numbers and lists for people to read, in one way for every message, table and page.
package words

import (
	"strings"
)

// Plural gives a noun its s, unless the count is 1.
func Plural(count int, noun string) string {
	if count != 1 {
		return noun + "s"
	}
	return noun
}

// Some joins the first names with commas, and counts the rest.
func Some(names []string, most int) string {
	if len(names) > most {
		return strings.Join(names[:most], ", ") + " and " + Count(len(names)-most) + " more"
	}
	return strings.Join(names, ", ")
}

// Sentence is Some with "and" before the last name. It never says "and 1 more",
// which is no shorter than the name.
func Sentence(names []string, most int) string {
	if last := len(names) - 1; last > 0 && last <= most {
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
	return Some(names, most)
}

// Between puts a text between two others, unless it is empty.
func Between(before, text, after string) string {
	if text == "" {
		return ""
	}
	return before + text + after
}

// Capital starts a text with a capital, where it starts with a plain letter.
func Capital(text string) string {
	if text != "" && text[0] >= 'a' && text[0] <= 'z' {
		return strings.ToUpper(text[:1]) + text[1:]
	}
	return text
}
